export const ROM_WORDS = 6144;
export const PAGE_WORDS = 1024;
/** The program counter has 13 bits. Addresses past the ROM read as blank. */
export const ADDRESS_SPACE = 8192;
export const WORD_MASK = 0x1fff;
export const BLANK_WORD = 0x1fff;
export const RESET_VECTOR = 0;
export const INTERRUPT_VECTOR = 1;
export const STACK_DEPTH = 8;

export const COMMON_RAM = 0x10;
export const BANKED_RAM = 0x20;
export const BANK_BYTES = 32;
export const BANKS = 4;

/** A cell is one physical byte of the register file: 0x00–0x1F, then the four banks in turn. */
export const CELLS = BANKED_RAM + BANKS * BANK_BYTES;

export function cellOf(address: number, bank: number): number {
  return address < BANKED_RAM ? address : address + bank * BANK_BYTES;
}

/** The inverse of `cellOf`. Cells that all banks share have no bank. */
export function addressOf(cell: number): { address: number; bank?: number } {
  if (cell < BANKED_RAM) return { address: cell };
  return { address: BANKED_RAM + (cell % BANK_BYTES), bank: Math.floor((cell - BANKED_RAM) / BANK_BYTES) };
}

export function pageOf(address: number): number {
  return Math.floor(address / PAGE_WORDS);
}

/** The same place in another page. */
export function inPage(page: number, address: number): number {
  return page * PAGE_WORDS + (address % PAGE_WORDS);
}
