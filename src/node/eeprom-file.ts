import { existsSync } from 'node:fs';
import { EEPROM_BYTES } from '../chip/peripherals/eeprom.js';
import { inputError } from '../diagnostics/diagnostic.js';
import { readInput } from './files.js';

/** The four raw bytes; undefined if the file does not exist yet. */
export function readEeprom(path: string): Uint8Array | undefined {
  if (!existsSync(path)) return undefined;
  const bytes = readInput(path);
  if (bytes.length === EEPROM_BYTES) return bytes;
  throw inputError('bad-eeprom', `an EEPROM file has ${EEPROM_BYTES} bytes, but this has ${bytes.length}`, {
    file: path,
  });
}
