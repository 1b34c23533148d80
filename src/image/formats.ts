import { readBin, writeBin } from './bin.js';
import { readCds, writeCds } from './cds.js';
import type { Image } from './image.js';
import { readIntelHex, writeIntelHex } from './intel-hex.js';
import { DEFAULT_OPTIONS, OPTION_SPELLINGS, type CodeOptions } from './options.js';

/** By extension. Each throws an InputError that names `file`. */
export const IMAGE_READERS = new Map<string, (bytes: Uint8Array, file: string) => Image>([
  ['.cds', (bytes, file) => readCds(bytes, file, 'cds')],
  ['.aop', (bytes, file) => readCds(bytes, file, 'aop')],
  ['.hex', readIntelHex],
  ['.bin', readBin],
]);

export interface ImageWriter {
  write(image: Image): Uint8Array;
  /** Whether the format has room for a code option. */
  holds(option: keyof CodeOptions): boolean;
}

export const IMAGE_WRITERS = new Map<string, ImageWriter>([
  ['.cds', { write: writeCds, holds: (option) => option !== 'protect' && option !== 'userId' }],
  ['.hex', { write: writeIntelHex, holds: () => false }],
  ['.bin', { write: writeBin, holds: () => false }],
]);

/** The options that differ from the defaults, each with its `NAME=VALUE`. */
export function changedOptions(options: CodeOptions): { key: keyof CodeOptions; setting: string }[] {
  return [...OPTION_SPELLINGS]
    .filter(([, { key }]) => options[key] !== DEFAULT_OPTIONS[key])
    .map(([name, { key }]) => {
      const value = options[key];
      return { key, setting: `${name}=${typeof value === 'boolean' ? (value ? 'on' : 'off') : value}` };
    });
}
