import { existsSync } from 'node:fs';
import { inputError } from '../base/diagnostic.js';
import { readInput } from './files.js';

/** The raw bytes; undefined if the file does not exist yet. */
export function readEeprom(path: string, size: number): Uint8Array | undefined {
  if (!existsSync(path)) return undefined;
  const bytes = readInput(path);
  if (bytes.length === size) return bytes;
  throw inputError('bad-eeprom', `an EEPROM file has ${size} bytes, but this has ${bytes.length}`, {
    file: path,
  });
}
