import { inputError, type Place } from '../../base/diagnostic.js';
import type { Device } from '../../isa/device.js';
import type { CodeOption, CodeOptions } from '../../isa/options.js';
import type { Image } from './image.js';

/** One bit of the code options, as ELAN's files name it. */
export interface VendorOption {
  name: string;
  value: string;
  place?: Place;
}

export function parseVendorOption(entry: string): VendorOption {
  const colon = entry.lastIndexOf(':');
  return { name: entry.slice(0, Math.max(colon, 0)), value: entry.slice(colon + 1) };
}

/** A chip's variants add letters to the name. */
export function checkChip(device: Device, name: string, what: string, place: Place): void {
  if (name.toUpperCase().startsWith(device.name)) return;
  throw inputError(
    'other-chip',
    `the ${what} is for the ${name.slice(0, 40)}, not the ${device.name}`,
    place,
  );
}

/** Sets the options that the list names, and keeps what a `.cds` written from the image should repeat. */
export function applyVendorOptions(
  image: Image,
  list: VendorOption[],
  from: 'cds' | 'aop' | 'project',
): void {
  const { device } = image;
  const bits = bitsOf(device, image.options);
  for (const { name, value, place } of list) {
    if (!bits.has(keyOf(name))) continue;
    if (value !== '0' && value !== '1') {
      throw inputError('bad-option', `code option '${name}' must be 0 or 1, not '${value}'`, place);
    }
    bits.set(keyOf(name), Number(value));
  }
  image.options = optionsOf(device, bits);
  if (from === 'cds') image.vendorOptions = list.map(({ name, value }) => ({ name, value }));
  if (from !== 'project') return;
  // A project has one RESERVED key for three entries, so it says nothing about them.
  image.vendorOptions = device.cdsOptions.map(parseVendorOption).map(({ name, value }) => {
    const entry = list.findLast((other) => keyOf(other.name) === keyOf(name) && /^\d$/.test(other.value));
    return { name, value: entry && name !== 'RESERVED' ? entry.value : value };
  });
}

export function cdsOptions({ device, options, ...image }: Image): VendorOption[] {
  const standard = device.cdsOptions.map(parseVendorOption);
  const { vendorOptions = standard } = image;
  const bits = bitsOf(device, options);
  const listed = new Set(vendorOptions.map(({ name }) => keyOf(name)));
  const missing = standard.filter(({ name }) => bits.has(keyOf(name)) && !listed.has(keyOf(name)));
  const read = optionsOf(device, new Map([...bits, ...vendorOptions.map(bitEntry)]));
  // The file's own bits stay where they still mean the same, as the direction of an endpoint that is off does.
  const isUnchanged = JSON.stringify([...bitsOf(device, read)]) === JSON.stringify([...bits]);
  return [...vendorOptions, ...missing].map(({ name, value }) => {
    const keeps = isUnchanged && listed.has(keyOf(name));
    return { name, value: keeps ? value : `${bits.get(keyOf(name)) ?? value}` };
  });
}

function bitEntry({ name, value }: VendorOption): [string, number] {
  return [keyOf(name), Number(value)];
}

/** `.cds` and `.aop` files differ in case, and in spaces and underscores. */
function keyOf(name: string): string {
  return name.toUpperCase().replace(/[\s_]+/g, ' ');
}

export function cdsHolds({ bits }: CodeOption, device: Device): boolean {
  return device.cdsOptions.some((entry) => keyOf(parseVendorOption(entry).name) === bits[0]);
}

function bitsOf(device: Device, options: CodeOptions): Map<string, number> {
  return new Map(
    device.options.flatMap(({ key, bits, values }) =>
      bits.map((name, bit) => [name, (values.lastIndexOf(options[key]) >> bit) & 1] as const),
    ),
  );
}

function optionsOf(device: Device, set: Map<string, number>): CodeOptions {
  const numberIn = (bits: string[]): number =>
    bits.reduce((sum, name, bit) => sum + (Number(set.get(name) === 1) << bit), 0);
  return Object.fromEntries(device.options.map(({ key, bits, values }) => [key, values[numberIn(bits)]]));
}
