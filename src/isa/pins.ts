/** A pin is a number: eight for each port, starting with P50. Port indexes run from 0 (port 5) to 4 (port 9). */
export type Pin = number;

export const FIRST_PORT = 5;
export const PORT_COUNT = 5;
/** The bits of each port that have a pin: there is no P73 and no P97. */
export const PORT_PINS: readonly number[] = [0xff, 0xff, 0xf7, 0xff, 0x7f];

export const PINS: readonly Pin[] = Array.from({ length: PORT_COUNT * 8 }, (_, pin) => pin).filter(
  (pin) => PORT_PINS[pin >> 3] & (1 << (pin & 7)),
);

export function pinName(pin: Pin): string {
  return `P${FIRST_PORT + (pin >> 3)}${pin & 7}`;
}

const BY_NAME = new Map(PINS.map((pin) => [pinName(pin), pin]));

/** Takes `P92`, `p92` and `P9.2`. */
export function parsePin(text: string): Pin | undefined {
  const name = text
    .trim()
    .toUpperCase()
    .replace(/^(P\d)\.(\d)$/, '$1$2');
  return BY_NAME.get(name);
}

/** For names that the code spells, where a miss is a bug. */
export function pinNamed(name: string): Pin {
  const pin = parsePin(name);
  if (pin === undefined) throw new Error(`no pin ${name}`);
  return pin;
}

function legs(list: string): string[] {
  return list.split(' ').flatMap((item) => {
    const [first, last] = item.split('-');
    if (!last) return [item];
    return PINS.slice(PINS.indexOf(pinNamed(first)), PINS.indexOf(pinNamed(last)) + 1).map(pinName);
  });
}

/** Each package's legs from number 1 upward, supply and resonator included. */
export const PACKAGES = {
  qfp44: legs('P91-P96 VNN P50-P57 P80-P87 P60-P67 P72 P71 P70 P77 P76 VDD OSCI OSCO VSS V3.3 P74 P75 P90'),
  dip40: legs('VSS V3.3 P74 P75 P90-P94 VNN P50-P57 P80-P87 P60-P67 P72 P71 P70 VDD OSCI OSCO'),
  pin24: legs('OSCO VSS V3.3 P74 P75 P92-P94 VNN P54-P57 P60-P66 P77 P76 VDD OSCI'),
  pin20: legs('P56 P57 P60-P62 P77 P76 VDD OSCI OSCO VSS V3.3 P74 P75 P92-P94 VNN P54 P55'),
};

export type PackageName = keyof typeof PACKAGES;

export function packageHas(packageName: PackageName, pin: Pin): boolean {
  return PACKAGES[packageName].includes(pinName(pin));
}
