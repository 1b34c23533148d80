import fc from 'fast-check';
import { InputError } from '../../src/base/diagnostic.js';
import { imageOfWords } from './device.js';

/** A valid file with a few bytes changed, and sometimes cut. Half of the changes fall near its end. */
export function damaged(original: Uint8Array) {
  const last = original.length - 1;
  const position = fc.oneof(fc.nat(last), fc.integer({ min: Math.max(0, last - 240), max: last }), fc.nat(3));
  const changes = fc.array(fc.tuple(position, fc.nat(255)), { maxLength: 4 });
  return fc.tuple(changes, fc.option(position, { freq: 2 })).map(([edits, cut]) => {
    const bytes = Uint8Array.from(original);
    for (const [at, byte] of edits) bytes[at] = byte;
    return bytes.subarray(0, cut ?? undefined);
  });
}

/** The result, or undefined for a refusal. Any other exception is a bug. */
export function unlessRefused<T>(work: () => T) {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Short programs that branch, call, change pages and take interrupts far more than random words do. */
export const tangledImages = fc
  .array(
    fc.oneof(
      fc.nat(0x1fff),
      fc.tuple(fc.constantFrom(0x1000, 0x1400), fc.nat(40)).map(([opcode, target]) => opcode + target),
      fc
        .tuple(fc.nat(0x3f), fc.constantFrom(0, 2, 3, 4, 13, 14, 15, 0x10, 0x20))
        .map(([op, r]) => op * 64 + r),
      fc.constantFrom(0x0f, 0x10, 0x11, 0x12, 0x13, 0x20, 0x1801, 0x1c41, 0x1fff),
    ),
    { maxLength: 60, size: 'max' },
  )
  .map(imageOfWords);
