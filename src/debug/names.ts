import type { Firmware, SourceSymbol } from '../asm/source-map.js';
import type { Board } from '../board/board.js';
import { BANK_SHIFT, BYTE, POINTER_BITS } from '../isa/core-registers.js';
import { MICROSECOND } from '../circuit/time.js';
import { inputError } from '../diagnostics/diagnostic.js';
import { hex } from '../diagnostics/hex.js';
import { HEADER_NAME } from '../isa/header.js';
import { BANKED_RAM, BANKS, cellOf } from '../isa/memory.js';
import { parsePin, pinName, PINS } from '../isa/pins.js';
import { maskOf, REGISTERS } from '../isa/registers.js';
import { bankOf } from './banks.js';
import { ACCUMULATOR, spotOf, type Target } from './spot.js';

export type Reading = (board: Board) => number;

/** What a name stands for: bits of the machine, a number, or something that is worked out. */
export type Meaning =
  { target: Target; address?: number; bank?: number } | { value: number } | { read: Reading };

const READINGS: [string, Reading][] = [
  ['PC', ({ chip }) => chip.cpu.state.pc],
  ['time', ({ now }) => Math.floor(now / MICROSECOND)],
  ['cycles', ({ chip }) => chip.cpu.clock.cycles],
  ['depth', ({ chip }) => chip.cpu.state.stackDepth],
  ...PINS.map((pin): [string, Reading] => [pinName(pin), ({ circuit }) => Number(circuit.nets.isHigh(pin))]),
];

const BUILT_IN: [string, Meaning][] = [
  ['A', { target: { spot: ACCUMULATOR, mask: BYTE } }],
  ...READINGS.map(([name, read]): [string, Meaning] => [name, { read }]),
  ...REGISTERS.flatMap((register): [string, Meaning][] => {
    const spot = spotOf(register);
    const address = register.space === 'file' ? register.address : undefined;
    const whole = { target: { spot, mask: BYTE }, address };
    return [
      [register.name, whole],
      [register.alias, whole],
      ...register.fields.map(({ name }): [string, Meaning] => [
        name,
        { target: { spot, mask: maskOf(name) } },
      ]),
    ];
  }),
];
const BUILT_IN_BY_KEY = new Map(BUILT_IN.map(([name, meaning]) => [name.toUpperCase(), meaning]));

/** The firmware's own symbols. The header's are left out: it knows a field only as a bit number. */
export function ownSymbols({ sourceMap }: Firmware): SourceSymbol[] {
  return [...(sourceMap?.symbols.values() ?? [])].filter(isOwn);
}

function isOwn({ place }: SourceSymbol): boolean {
  return !place.file.toLowerCase().includes(HEADER_NAME);
}

export function knownNames(firmware: Firmware): string[] {
  return [...ownSymbols(firmware).map(({ name }) => name), ...BUILT_IN.map(([name]) => name)];
}

/** Names ignore case. The firmware's win, and a `$` in front asks for the built-in one. */
export function meaningOf(firmware: Firmware, name: string): Meaning | undefined {
  const key = name.toUpperCase();
  const symbol = firmware.sourceMap?.symbols.get(key);
  if (symbol && isOwn(symbol)) return meaningOfSymbol(firmware, symbol);
  const pin = parsePin(key);
  return BUILT_IN_BY_KEY.get(pin === undefined ? key.replace(/^\$/, '') : pinName(pin));
}

function meaningOfSymbol(firmware: Firmware, { name, kind, value, bit, isRegister }: SourceSymbol): Meaning {
  const isVariable = kind === 'constant' && (isRegister || bit !== undefined) && value >= 0 && value <= BYTE;
  if (!isVariable) return { value };
  const bank = targetAt(value).anyBank ? bankOf(firmware, name) : undefined;
  const target = targetAt(value, bank);
  return bit === undefined
    ? { target, address: value, bank }
    : { target: { ...target, mask: 1 << (bit & 7) } };
}

/** An address from 0x40 up carries its bank in bits 7–6, as R4 does. */
export function targetAt(address: number, bank?: number): Target {
  if (address < 0 || address > BYTE)
    throw inputError('bad-address', `there is no register at ${signedHex(address)}`);
  if (bank !== undefined && (bank < 0 || bank >= BANKS))
    throw inputError('bad-address', `there is no bank ${bank}`);
  const low = address & POINTER_BITS;
  const anyBank = bank === undefined && address === low && low >= BANKED_RAM;
  return { spot: cellOf(low, bank ?? address >> BANK_SHIFT), mask: BYTE, anyBank };
}

export function signedHex(value: number): string {
  return value < 0 ? `-${hex(-value)}` : hex(value, value > BYTE ? 4 : 2);
}
