/** The addresses of the registers that belong to the CPU itself. */
export const INDIRECT = 0;
export const PCL = 2;
export const STATUS = 3;
export const RSR = 4;

export const PAGE_BITS = 0xe0;
/** From R3's page bits to bits 12–10 of an address. */
export const PAGE_SHIFT = 5;
export const POINTER_BITS = 0x3f;
export const BANK_SHIFT = 6;
export const PC_MASK = 0x1fff;

/**
 * A, R3 and RAM hold their value in the low byte. The high byte marks the bits that come from RAM that firmware
 * never wrote, so an ordinary store clears the marks for free and one comparison tells whether there are any.
 */
export const BYTE = 0xff;
export const UNWRITTEN = 0xff00;

export const NO_SAVED_A = -1;
