import * as z from 'zod';
import { bytesToHex, hexToBytes } from '../../base/hex.js';
import { byte, parsed } from '../../parts/fields.js';

const ANY = '??';

/** Bytes to compare with, of which some may be left open. */
export type BytePattern = (number | typeof ANY)[];

function parsePattern(text: string): BytePattern | undefined {
  const pattern: BytePattern = [];
  for (const [index, piece] of text.split(ANY).entries()) {
    const bytes = hexToBytes(piece);
    if (!bytes) return undefined;
    if (index > 0) pattern.push(ANY);
    for (const each of bytes) pattern.push(each);
  }
  return pattern;
}

export const bytePattern = z.union(
  [
    parsed(parsePattern, (text) => `'${text}' is not pairs of hex digits, with ${ANY} for any byte`),
    z.array(z.union([z.literal(ANY), byte])),
  ],
  { error: "write bytes as hex in quotes, such as '01 ?? ff', or as a list, such as [1, '??', 0xFF]" },
);

export function matches(pattern: BytePattern, bytes: readonly number[]): boolean {
  return (
    pattern.length === bytes.length && pattern.every((each, index) => each === ANY || each === bytes[index])
  );
}

export function formatPattern(pattern: Iterable<BytePattern[number]>): string {
  return Array.from(pattern, (each) => (each === ANY ? ANY : bytesToHex([each]))).join(' ');
}
