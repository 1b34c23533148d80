import type { Board } from '../board/board.js';
import { BYTE } from '../isa/core-registers.js';
import { inputError } from '../diagnostics/diagnostic.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { BANKED_RAM, BANK_BYTES, BANKS, cellOf } from '../isa/memory.js';
import { fieldReader, findRegister, REGISTERS } from '../isa/registers.js';

/**
 * A way to read `A`, a register, a field, a symbol or an address, without side effects. As in R4, bits 7–6 of an
 * address give its bank.
 */
export function namedValue({ chip, firmware }: Board, name: string): () => number {
  const upper = name.trim().toUpperCase();
  if (upper === 'A') return () => chip.cpu.state.a & BYTE;
  if (findRegister(upper)) return () => chip.peekRegister(upper) ?? 0;
  const owner = REGISTERS.find(({ fields }) => fields.some((field) => field.name === upper));
  if (owner) {
    const read = fieldReader(upper);
    return () => read(chip.peekRegister(owner.name) ?? 0);
  }

  const symbols = firmware.sourceMap?.symbols;
  const symbol = symbols?.get(upper);
  const address =
    symbol?.kind === 'constant' ? symbol.value : /^(\d+|0X[\dA-F]+)$/.test(upper) ? Number(upper) : undefined;
  if (address === undefined || address < 0 || address >= BANKS * (BANKED_RAM + BANK_BYTES)) {
    const names = [
      ...REGISTERS.flatMap((register) => [register.name, register.alias]),
      ...[...(symbols?.values() ?? [])].map((each) => each.name),
    ];
    const hint = address === undefined && !symbol ? didYouMean(name, names) : undefined;
    throw inputError('unknown-value', `'${name}' is no register, variable or RAM address`, undefined, hint);
  }
  const cell = cellOf(address & 0x3f, address >> 6);
  const bit = symbol?.bit;
  return () => (bit === undefined ? chip.cpu.peek(cell) : (chip.cpu.peek(cell) >> bit) & 1);
}
