import { expect } from 'vitest';
import { assemble, type Settings } from './device.js';

export const HEADER = 'INCLUDE "em78m611e.inc"\n';

/** Assembles a source that must give no diagnostic. */
export function assembled(source: string | Uint8Array, options?: Settings) {
  const assembly = assemble(source, options);
  expect(assembly.diagnostics).toEqual([]);
  return assembly;
}

/** The words that a source places, in the order of their addresses. */
export function wordsOf(source: string | Uint8Array, options?: Settings) {
  const { words, placed } = assembled(source, options).image;
  return [...words].filter((_, address) => placed[address]);
}

/** Each diagnostic as `line:column code`. */
export function faultsOf(source: string, options?: Settings) {
  return assemble(source, options).diagnostics.map(
    ({ place, code }) => `${place?.line}:${place?.column} ${code}`,
  );
}
