/** A pin is a number: eight for each port, starting with P50, on every chip. So port 5 has the index 0. */
export type Pin = number;

const FIRST_PORT = 5;
/** Ports 5 to F. */
export const MOST_PORTS = 11;

export function pinName(pin: Pin): string {
  return `P${(FIRST_PORT + (pin >> 3)).toString(16).toUpperCase()}${pin & 7}`;
}

/** Takes `P92`, `p92` and `P9.2`, whether or not a chip has that pin. */
export function parsePin(text: string): Pin | undefined {
  const [, port, bit] = /^P([5-9A-F])\.?([0-7])$/i.exec(text.trim()) ?? [];
  return port ? (parseInt(port, 16) - FIRST_PORT) * 8 + Number(bit) : undefined;
}

/** Spells out the ranges in a list such as `P50-P57 VDD P62`. */
export function legsOf(list: string): string[] {
  return list.split(' ').flatMap((item) => {
    const [first, last] = item.split('-').map(parsePin);
    if (first === undefined || last === undefined) return [item];
    return Array.from({ length: last - first + 1 }, (_, index) => pinName(first + index));
  });
}

export function pinsOf(list: string): Pin[] {
  return legsOf(list).flatMap((name) => parsePin(name) ?? []);
}

/** The bits of one port that are among these pins. */
export function portMask(pins: readonly Pin[], port: number): number {
  return pins.reduce((mask, pin) => (pin >> 3 === port ? mask | (1 << (pin & 7)) : mask), 0);
}

/** Such as `P50–P57, P70–P72 and P74`. */
export function describePins(pins: readonly Pin[]): string {
  const follows = (pin: Pin): boolean => (pin & 7) !== 0 && pins.includes(pin) && pins.includes(pin - 1);
  return pins
    .map((pin) => (follows(pin) ? (follows(pin + 1) ? '' : `–${pinName(pin)}`) : `, ${pinName(pin)}`))
    .join('')
    .slice(2)
    .replace(/, (?!.*,)/, ' and ');
}
