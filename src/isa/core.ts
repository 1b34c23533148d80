// What all chips of the family have in common.

/** The addresses of the registers that belong to the CPU itself. */
export const INDIRECT = 0;
export const PCL = 2;
export const STATUS = 3;
export const RSR = 4;

/** The flags, as masks of R3. */
export const CARRY = 0x01;
export const DIGIT_CARRY = 0x02;
export const ZERO = 0x04;
export const POWER = 0x08;
export const TIMEOUT = 0x10;
export const ARITHMETIC_FLAGS = ZERO | DIGIT_CARRY | CARRY;

/** Where the page begins in R3, and the bank in R4. */
export const PAGE_SHIFT = 5;
export const BANK_SHIFT = 6;
export const POINTER_BITS = 0x3f;

export const BYTE = 0xff;
export const WORD_MASK = 0x1fff;
export const BLANK_WORD = 0x1fff;
export const PAGE_WORDS = 1024;

export const COMMON_RAM = 0x10;
export const BANKED_RAM = 0x20;
export const BANK_BYTES = 32;

/** A cell is one physical byte of the register file: 0x00–0x1F, then the banks in turn. */
export function cellOf(address: number, bank: number): number {
  return address < BANKED_RAM ? address : address + bank * BANK_BYTES;
}

/** The inverse of `cellOf`. Cells that all banks share have no bank. */
export function addressOf(cell: number): { address: number; bank?: number } {
  if (cell < BANKED_RAM) return { address: cell };
  return { address: BANKED_RAM + (cell % BANK_BYTES), bank: Math.floor((cell - BANKED_RAM) / BANK_BYTES) };
}

/** Whether a peripheral stands behind this cell. */
export function isHardware(cell: number): boolean {
  return cell < COMMON_RAM && (cell > RSR || cell === 1);
}

export function pageOf(address: number): number {
  return Math.floor(address / PAGE_WORDS);
}

/** The same place in another page. */
export function inPage(page: number, address: number): number {
  return page * PAGE_WORDS + (address % PAGE_WORDS);
}
