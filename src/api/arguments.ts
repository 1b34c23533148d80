import { inputError } from '../base/diagnostic.js';
import { DURATION_HINT, NEVER, parseExactDuration, SECOND } from '../base/time.js';

/** Text such as `250ms`, or a number of seconds. */
export type Duration = string | number;

const KINDS = {
  text: (value: unknown): boolean => typeof value === 'string',
  'text or bytes': (value: unknown): boolean => typeof value === 'string' || ArrayBuffer.isView(value),
  'text or a number': (value: unknown): boolean => typeof value === 'string' || typeof value === 'number',
  'a level or volts': (value: unknown): boolean => typeof value === 'boolean' || Number.isFinite(value),
  'a number': (value: unknown): boolean => typeof value === 'number' && !Number.isNaN(value),
  'a list': Array.isArray,
  'an object': (value: unknown): boolean => typeof value === 'object' && value !== null,
  'a function': (value: unknown): boolean => typeof value === 'function',
};

/**
 * Gives the argument back. Types do not hold a caller in JavaScript to anything.
 * @internal
 */
export function checked<T>(value: T, kind: keyof typeof KINDS, what: string): T {
  if (KINDS[kind](value)) return value;
  throw inputError('bad-argument', `${what} ${value === undefined ? 'is missing; it ' : ''}must be ${kind}`);
}

/**
 * With the fraction of a tick.
 * @internal
 */
export function ticksOf(duration: Duration): number {
  checked(duration, 'text or a number', 'the duration');
  const ticks = typeof duration === 'number' ? duration * SECOND : parseExactDuration(duration);
  if (ticks !== undefined && ticks >= 0 && ticks <= NEVER) return ticks;
  throw inputError('bad-duration', `'${duration}' is no duration`, undefined, DURATION_HINT);
}

/**
 * Checks a record of files by path.
 * @internal
 */
export function checkedFiles(
  files: Record<string, string | Uint8Array>,
): Record<string, string | Uint8Array> {
  return Object.fromEntries(
    Object.entries(checked(files, 'an object', '`files`')).map(([path, content]) => [
      path,
      textOrBytes(content, `the content of '${path}'`),
    ]),
  );
}

/**
 * Takes any view of a buffer, such as a DataView, for its bytes.
 * @internal
 */
export function textOrBytes(content: string | ArrayBufferView, what: string): string | Uint8Array {
  checked(content, 'text or bytes', what);
  return typeof content === 'string'
    ? content
    : new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
}
