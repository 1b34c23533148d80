import { type DataFile, errorAt } from '../../base/data-file.js';
import { didYouMean } from '../../base/suggest.js';
import type { Used } from '../part.js';
import type { VcdFile, VcdVariable } from './vcd-file.js';

/** The level of a signal that is unknown or not driven. */
export const FLOATING = -1;

const MAX_CHANGES = 2_000_000;
const SHOWN_NAMES = 12;
/** VHDL simulators write weak levels as L and H. */
const LEVELS: Record<string, number> = { 0: 0, 1: 1, l: 0, h: 1 };

/** One bit's changes. The times, in ticks, start at 0 and rise. */
export interface Track {
  times: number[];
  levels: number[];
}

/** A track for each of these names, which are the keys of `source`, and the time at which the file ends. */
export function readTracks(
  vcd: VcdFile,
  names: string[],
  source: DataFile,
  used: Used,
): { tracks: Track[]; end: number } {
  const byCode = new Map<string, { track: Track; fromRight: number }[]>();
  const tracks = names.map((name) => {
    const { code, fromRight } = findBit(vcd.variables, name, source);
    const track: Track = { times: [0], levels: [FLOATING] };
    byCode.set(code, [...(byCode.get(code) ?? []), { track, fromRight }]);
    return track;
  });
  let start: number | undefined;
  const end = vcd.readChanges((stamp, code, bits) => {
    // A capture may begin late. Its first levels then hold from zero.
    start ??= stamp;
    const time = stamp === start ? 0 : stamp;
    for (const { track, fromRight } of byCode.get(code) ?? []) {
      // A short vector is filled up from the left: with 0, or with its x or z.
      const bit = bits.at(-1 - fromRight) ?? (bits[0] === '1' ? '0' : bits[0]);
      used.changes += change(track, time, LEVELS[bit.toLowerCase()] ?? FLOATING);
    }
    if (used.changes > MAX_CHANGES)
      throw errorAt(source, [], 'limit', `the recordings of a board may have ${MAX_CHANGES} changes in all`);
  });
  return { tracks, end };
}

/** The index of the change that holds at this time. */
export function indexAt({ times }: Track, time: number): number {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Within one tick only the last level counts. Gives by how much the track has grown. */
function change({ times, levels }: Track, time: number, level: number): number {
  const before = times.length;
  if (times.at(-1) === time) times.length = levels.length = before - 1;
  if (levels.at(-1) !== level) {
    times.push(time);
    levels.push(level);
  }
  return times.length - before;
}

function findBit(
  variables: VcdVariable[],
  written: string,
  source: DataFile,
): { code: string; fromRight: number } {
  const refuse = (message: string, hint?: string): Error =>
    errorAt(source, [written], 'bad-signal', message, hint);
  const whole = named(variables, written);
  const [, stem, index] = (whole.length === 0 && /^(.+)\[(-?\d+)\]$/.exec(written)) || [];
  const found = stem === undefined ? whole : named(variables, stem);
  if (found.length === 0) {
    const names = variables.map(({ name }) => name);
    throw refuse(
      `the recording has no signal '${written}'`,
      didYouMean(written, names) ?? `it has ${listed(names)}`,
    );
  }
  const [{ name, code, isReal, width, range }] = found;
  if (found.some((other) => other.code !== code))
    throw refuse(
      `the recording has several signals named '${written}'`,
      `write one of ${listed(found.map(({ path }) => path))}`,
    );
  if (isReal) throw refuse(`'${written}' is no digital signal`);
  if (index === undefined && width === 1) return { code, fromRight: 0 };
  const [first, last] = range.toSorted((a, b) => a - b);
  const bit = Number(index);
  if (bit >= first && bit <= last) return { code, fromRight: Math.abs(bit - range[1]) };
  throw refuse(`'${name}' has the bits ${first} to ${last}`, `choose one, such as '${name}[${first}]'`);
}

/** By whole path, else by the end of one, else the same in any case. */
function named(variables: VcdVariable[], written: string): VcdVariable[] {
  const tail = `.${written}`;
  const tests: ((variable: VcdVariable) => boolean)[] = [
    ({ path }) => path === written,
    ({ path }) => path.endsWith(tail),
    ({ path }) => `.${path}`.toLowerCase().endsWith(tail.toLowerCase()),
  ];
  return variables.filter(tests.find((test) => variables.some(test)) ?? (() => false));
}

function listed(names: string[]): string {
  return names.slice(0, SHOWN_NAMES).join(', ') + (names.length > SHOWN_NAMES ? ' and more' : '') || 'none';
}
