import { inputError } from '../base/diagnostic.js';
import { hex } from '../base/hex.js';
import type { Firmware, SourceSymbol } from '../firmware/firmware.js';
import { addressOf, BANK_SHIFT, BANKED_RAM, BYTE, cellOf, COMMON_RAM, POINTER_BITS } from '../isa/core.js';
import type { Device } from '../isa/device.js';
import { parsePin, type Pin, pinName } from '../isa/pins.js';
import { ACCUMULATOR, type Bits, type Location } from '../isa/registers.js';
import { bankOf, pointersTo } from './banks.js';

// What a name means, for every tool.

/** Bits of the machine, as the user names them. */
export interface Target extends Bits {
  /** For an address in banked RAM that names no bank. `location` is then in bank 0. */
  anyBank?: boolean;
}

const COUNTERS = ['PC', 'time', 'cycles', 'depth'] as const;

export type Meaning =
  | { target: Target; address?: number; bank?: number }
  | { value: number }
  | { pin: Pin }
  | { counter: (typeof COUNTERS)[number] };

function builtIns({ pins, registers }: Device): [string, Meaning][] {
  return [
    ['A', { target: { location: ACCUMULATOR, mask: BYTE } }],
    ...COUNTERS.map((counter): [string, Meaning] => [counter, { counter }]),
    ...pins.map((pin): [string, Meaning] => [pinName(pin), { pin }]),
    ...registers.flatMap(({ name, alias, space, address, location, fields }): [string, Meaning][] => {
      const whole = { target: { location, mask: BYTE }, address: space === 'file' ? address : undefined };
      const parts = fields.map(({ name, mask }): [string, Meaning] => [name, { target: { location, mask } }]);
      return [[name, whole], [alias, whole], ...parts];
    }),
  ];
}

/** The firmware's own symbols. The header's are left out: it knows a field only as a bit number. */
export function ownSymbols({ sourceMap, image }: Firmware): SourceSymbol[] {
  return [...(sourceMap?.symbols.values() ?? [])].filter((symbol) => isOwn(image.device, symbol));
}

function isOwn({ headerName }: Device, { place }: SourceSymbol): boolean {
  return !place.file.toLowerCase().includes(headerName);
}

export function knownNames(firmware: Firmware): string[] {
  const own = ownSymbols(firmware).map(({ name }) => name);
  return [...own, ...builtIns(firmware.image.device).map(([name]) => name)];
}

/** Names ignore case. The firmware's win, and a `$` in front asks for the built-in one. */
export function meaningOf(firmware: Firmware, name: string): Meaning | undefined {
  const { device } = firmware.image;
  const key = name.toUpperCase();
  const symbol = firmware.sourceMap?.symbols.get(key);
  if (symbol && isOwn(device, symbol) && !restatesHeader(device, key, symbol))
    return meaningOfSymbol(firmware, symbol);
  const pin = parsePin(key);
  const wanted = pin === undefined ? key.replace(/^\$/, '') : pinName(pin);
  return builtIns(device).find(([each]) => each.toUpperCase() === wanted)?.[1];
}

/** A header of the firmware's own may give a register its usual name and address, or a bit its name and number. */
function restatesHeader(
  { registers }: Device,
  key: string,
  { kind, value, bit, isRegister }: SourceSymbol,
): boolean {
  if (kind !== 'constant' || bit !== undefined) return false;
  return registers.some(
    ({ name, alias, address, fields }) =>
      ((name === key || alias === key) && value === address) ||
      (!isRegister && fields.some((field) => field.name === key && field.mask === 2 ** value)),
  );
}

function meaningOfSymbol(firmware: Firmware, symbol: SourceSymbol): Meaning {
  const { kind, value, bit, isRegister } = symbol;
  const { device } = firmware.image;
  if (kind !== 'constant' || value < 0 || value > BYTE) return { value };
  if (!isRegister && bit === undefined && !(value >= COMMON_RAM && pointersTo(firmware, symbol).length > 0))
    return { value };
  const bank = targetAt(device, value).anyBank ? bankOf(firmware, symbol) : undefined;
  const target = targetAt(device, value, bank);
  return bit === undefined
    ? { target, address: value, bank }
    : { target: { ...target, mask: 1 << (bit & 7) } };
}

/** An address from 0x40 up carries its bank in bits 7–6, as R4 does. */
export function targetAt({ banks }: Device, address: number, bank?: number): Target {
  if (address < 0 || address >= banks << BANK_SHIFT)
    throw inputError('bad-address', `there is no register at ${signedHex(address)}`);
  if (bank !== undefined && (bank < 0 || bank >= banks))
    throw inputError('bad-address', `there is no bank ${bank}`);
  const low = address & POINTER_BITS;
  const anyBank = bank === undefined && address === low && low >= BANKED_RAM;
  return { location: cellOf(low, bank ?? address >> BANK_SHIFT), mask: BYTE, anyBank };
}

export function locationsOf({ banks }: Device, { location, anyBank }: Target): Location[] {
  return anyBank ? Array.from({ length: banks }, (_, bank) => cellOf(location, bank)) : [location];
}

export function describeLocation(device: Device, location: Location): string {
  if (location === ACCUMULATOR) return 'A';
  const { address, bank } = addressOf(location);
  return device.registerAt(location)?.alias ?? `[${bank === undefined ? '' : `${bank}:`}${hex(address)}]`;
}

export function signedHex(value: number): string {
  return value < 0 ? `-${hex(-value)}` : hex(value, value > BYTE ? 4 : 2);
}
