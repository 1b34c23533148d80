import { addressOf, BYTE, COMMON_RAM } from './core.js';

/**
 * `file` is what ordinary instructions address. `extra` takes the place of some of it while the device's `extra` bit
 * is set. `control` is reached with IOR and IOW, or CONTR and CONTW.
 */
export type Space = 'file' | 'extra' | 'control';

/** One byte of the machine, as a number: a cell of the register file, an extra or a control register, or A. */
export type Location = number;
export const SPACES = { file: 0, extra: 0x200, control: 0x210 };
export const ACCUMULATOR: Location = 0x220;
const LATER_BANKS = 0x300;

/** Of a hardware register. Some chips have several banks of those at 0x05–0x0F, and of the control registers. */
export function locationOf(space: Space, address: number, bank = 0): Location {
  return bank === 0 ? SPACES[space] + address : LATER_BANKS + bank * 0x20 + (SPACES[space] & 0x10) + address;
}

/** The address by which ordinary instructions reach it, in some bank. Undefined for a control register. Not for A. */
export function fileAddressOf(location: Location): number | undefined {
  if (location < SPACES.extra) return addressOf(location).address;
  return location & 0x10 ? undefined : location & 0xf;
}

export function isRam(location: Location): boolean {
  return location >= COMMON_RAM && location < SPACES.extra;
}

/** Adjacent bits of one byte. */
export interface Bits {
  location: Location;
  mask: number;
}

export interface Field extends Bits {
  name: string;
  /** The lowest bit. */
  bit: number;
  width: number;
  summary: string;
}

interface Traits {
  /** For a register that shares its address with those of other banks. */
  bank?: number;
  /** Reading it has an effect, or it changes between events. A loop that polls it is then never skipped. */
  isVolatile?: boolean;
  /** The bits that ignore firmware's writes. */
  readOnly?: number;
  keptByWatchdog?: number;
}

export interface Register extends Bits, Traits {
  /** The specification's name. */
  name: string;
  /** The name that the built-in header gives it as well. */
  alias: string;
  space: Space;
  address: number;
  reset: number;
  summary: string;
  fields: readonly Field[];
}

export type FieldRow = [bit: number, summary: string, width?: number];

/** `names` is the name and the alias. Each field is also a member, so that code can write `IOCE.RUN`. */
export function defineRegister<Name extends string = never>(
  space: Space,
  address: number,
  names: string,
  summary: string,
  { reset = 0, ...traits }: Traits & { reset?: number } = {},
  rows = {} as Record<Name, FieldRow>,
): Register & Record<Name, Field> {
  const [name, alias = name] = names.split(' ');
  const location = locationOf(space, address, traits.bank);
  const fields = Object.entries<FieldRow>(rows).map(([field, [bit, text, width = 1]]): Field => {
    return { name: field, location, mask: ((1 << width) - 1) << bit, bit, width, summary: text };
  });
  const members = Object.fromEntries(fields.map((field) => [field.name, field])) as Record<Name, Field>;
  return { name, alias, space, address, location, mask: BYTE, reset, summary, fields, ...traits, ...members };
}

export function bitOf({ location }: Bits, bit: number): Bits {
  return { location, mask: 1 << bit };
}

/** The bits under a mask, moved down to bit 0. */
export function extract(value: number, mask: number): number {
  return (value & mask) >> (31 - Math.clz32(mask & -mask));
}

/** Such as `5–3`. */
export function describeBits({ bit, width }: Field): string {
  return width === 1 ? `${bit}` : `${bit + width - 1}–${bit}`;
}
