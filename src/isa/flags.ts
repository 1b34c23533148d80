/** The flags, as masks of R3. */
export const CARRY = 0x01;
export const DIGIT_CARRY = 0x02;
export const ZERO = 0x04;
export const POWER = 0x08;
export const TIMEOUT = 0x10;
export const ARITHMETIC_FLAGS = ZERO | DIGIT_CARRY | CARRY;
