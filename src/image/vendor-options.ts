import { inputError, type Place } from '../diagnostics/diagnostic.js';
import type { Image } from './image.js';
import type { CodeOptions } from './options.js';

export const CHIP_NAME = 'EM78M611E';

/** One bit of the code options, as ELAN's files name it. */
export interface VendorOption {
  name: string;
  value: string;
  place?: Place;
}

const STARTUP_TIMES = [0.5, 2, 8, 16] as const;

/** The list of a `.cds` file. The values matter only for the entries whose meaning is not known. */
const CDS_OPTIONS: VendorOption[] = [
  ...['Frequency:1', 'OST 0:1', 'OST 1:0', '/R.S.:0', '/AD Hold:1', 'ADEN:1', 'EEpromEN:1', 'IC Type:0'],
  ...['RESERVED:1', 'Package 0:1', 'Package 1:1', 'RESERVED:0', 'RESERVED:1', 'EP2 Enable:1', 'EP2 DIR:1'],
  ...['EP2 Maxsize 0:1', 'EP2 Maxsize 1:1', 'EP2 Maxsize 2:1'],
].map(parseVendorOption);

export function parseVendorOption(entry: string): VendorOption {
  const colon = entry.lastIndexOf(':');
  return { name: entry.slice(0, Math.max(colon, 0)), value: entry.slice(colon + 1) };
}

/** The parts with and without the ADC add letters to the name. */
export function checkChip(name: string, what: string, place: Place): void {
  if (name.toUpperCase().startsWith(CHIP_NAME)) return;
  throw inputError('other-chip', `the ${what} is for the ${name.slice(0, 40)}, not the ${CHIP_NAME}`, place);
}

/** Sets the options that the list names, and keeps what a `.cds` written from the image should repeat. */
export function applyVendorOptions(
  image: Image,
  list: VendorOption[],
  from: 'cds' | 'aop' | 'project',
): void {
  const bits = bitsOf(image.options);
  for (const { name, value, place } of list) {
    if (!bits.has(keyOf(name))) continue;
    if (value !== '0' && value !== '1') {
      throw inputError('bad-option', `code option '${name}' must be 0 or 1, not '${value}'`, place);
    }
    bits.set(keyOf(name), Number(value));
  }
  image.options = optionsOf(bits);
  if (from === 'cds') image.vendorOptions = list.map(({ name, value }) => ({ name, value }));
  if (from !== 'project') return;
  // A project has one RESERVED key for three entries, so it says nothing about them.
  image.vendorOptions = CDS_OPTIONS.map(({ name, value }) => {
    const entry = list.findLast((other) => keyOf(other.name) === keyOf(name) && /^\d$/.test(other.value));
    return { name, value: entry && name !== 'RESERVED' ? entry.value : value };
  });
}

export function cdsOptions({ options, vendorOptions = CDS_OPTIONS }: Image): VendorOption[] {
  const bits = bitsOf(options);
  const listed = new Set(vendorOptions.map(({ name }) => keyOf(name)));
  const missing = CDS_OPTIONS.filter(({ name }) => bits.has(keyOf(name)) && !listed.has(keyOf(name)));
  const read = optionsOf(new Map([...bits, ...vendorOptions.map(bitEntry)]));
  // The file's own bits stay where they still mean the same, as the direction of an endpoint that is off does.
  const isUnchanged = JSON.stringify([...bitsOf(read)]) === JSON.stringify([...bits]);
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

function bitsOf(options: CodeOptions): Map<string, number> {
  const field = (name: string, value: number, width: number): [string, number][] =>
    Array.from({ length: width }, (_, bit) => [`${name} ${bit}`, (value >> bit) & 1]);
  return new Map([
    ['/PROTECT', Number(!options.protect)],
    ['FREQUENCY', Number(options.frequency === 6)],
    ...field('OST', STARTUP_TIMES.indexOf(options.startup), 2),
    ...field('ID', options.userId, 9),
    ...field('PACKAGE', options.package === 44 ? 3 : 1, 2),
    ['/R.S.', Number(!options.usbPullUp)],
    ['/AD HOLD', Number(!options.adcHalt)],
    ['EP2 ENABLE', Number(options.ep2 !== 'off')],
    ['EP2 DIR', Number(options.ep2 !== 'out')],
    ...field('EP2 MAXSIZE', options.ep2Size - 1, 3),
  ]);
}

function optionsOf(bits: Map<string, number>): CodeOptions {
  const isSet = (name: string): boolean => bits.get(name) === 1;
  const field = (name: string, width: number): number =>
    Array.from({ length: width }, (_, bit) => Number(isSet(`${name} ${bit}`)) << bit).reduce((a, b) => a + b);
  const direction = isSet('EP2 DIR') ? 'in' : 'out';
  return {
    frequency: isSet('FREQUENCY') ? 6 : 12,
    startup: STARTUP_TIMES[field('OST', 2)],
    protect: !isSet('/PROTECT'),
    userId: field('ID', 9),
    package: isSet('PACKAGE 1') ? 44 : 40,
    usbPullUp: !isSet('/R.S.'),
    adcHalt: !isSet('/AD HOLD'),
    ep2: isSet('EP2 ENABLE') ? direction : 'off',
    ep2Size: field('EP2 MAXSIZE', 3) + 1,
  };
}
