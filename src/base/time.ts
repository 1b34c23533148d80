/**
 * Time is a whole number of 96 MHz ticks, which every clock of the chip and of USB divides. It passes 2^31 after
 * 22 seconds, so it must never go through a bitwise operator.
 */
export const SECOND = 96_000_000;
export const MILLISECOND = 96_000;
export const MICROSECOND = 96;

/** Later than anything. Unlike Infinity, it survives JSON. */
export const NEVER = Number.MAX_SAFE_INTEGER;

/**
 * For fields that are to hold times and are used all day. V8 keeps a field as a small integer until it outgrows that,
 * and then throws away all the code that it has optimised, so they are made wide from the start.
 */
export function widenForTime<Key extends string>(owner: Record<Key, number>, ...keys: Key[]): void {
  for (const key of keys) {
    const value = owner[key];
    owner[key] = NEVER;
    owner[key] = value;
  }
}

const UNITS = new Map([
  ['ns', MICROSECOND / 1000],
  ['us', MICROSECOND],
  ['ms', MILLISECOND],
  ['s', SECOND],
  ['min', 60 * SECOND],
  ['h', 3600 * SECOND],
]);
/** Leaves room to add durations without losing exactness. */
const LONGEST = NEVER / 16;

export const DURATION_HINT = 'write a number and a unit, such as 250ms, 1.5 s or 200us';

/** Reads `250ms`, `1.5 s` or `200µs`, to the nearest tick. Gives undefined for anything else. */
export function parseDuration(text: string): number | undefined {
  const ticks = parseExactDuration(text);
  return ticks && Math.round(ticks);
}

/** With the fraction of a tick, for adding up. */
export function parseExactDuration(text: string): number | undefined {
  const plain = text.normalize('NFKC').trim().toLowerCase().replace('μ', 'u');
  const match = /^(\d+(?:\.\d*)?|\.\d+)\s*([a-z]+)$/.exec(plain);
  const unit = match && UNITS.get(match[2]);
  if (!unit) return plain === '0' ? 0 : undefined;
  const ticks = Number(match[1]) * unit;
  return ticks <= LONGEST ? ticks : undefined;
}

export function formatDuration(ticks: number): string {
  const round = (unit: number, digits: number): number => Number((ticks / unit).toFixed(digits));
  if (ticks >= SECOND) return `${round(SECOND, 6)} s`;
  if (ticks >= MILLISECOND) return `${round(MILLISECOND, 3)} ms`;
  return `${round(MICROSECOND, 2)} µs`;
}

export function toSeconds(ticks: number): number {
  return ticks / SECOND;
}
