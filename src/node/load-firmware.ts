import { type BuildOptions, buildFirmware } from '../asm/firmware.js';
import type { Firmware } from '../asm/source-map.js';
import { inputError } from '../diagnostics/diagnostic.js';
import { checkEncoding } from '../diagnostics/text.js';
import { parseOption } from '../image/options.js';
import { assemble } from '../asm/assemble.js';
import { FirmwareError } from './exit.js';
import { DISK, portablePath, readInput } from './files.js';
import type { FirmwareFlags } from './flags.js';
import { report } from './terminal.js';

/** Prints warnings. Throws a FirmwareError if it does not assemble, and an InputError if a file is unusable. */
export function loadFirmware(path: string, flags: FirmwareFlags): Firmware {
  const options = buildOptionsOf(flags);
  const { ok, diagnostics, ...firmware } = buildFirmware(portablePath(path), readInput(path), options);
  if (!ok) throw new FirmwareError(diagnostics);
  report(diagnostics);
  return firmware;
}

/** Checks the flags, and turns them into options that build from the disk. */
export function buildOptionsOf({
  include = [],
  define = [],
  option = [],
  encoding,
}: FirmwareFlags): BuildOptions {
  const missing = include.find((folder) => !DISK.list(folder));
  if (missing !== undefined)
    throw inputError('cannot-read', '-I needs a folder that can be read', { file: missing });
  return {
    files: DISK,
    includeDirs: include.map(portablePath),
    defines: Object.fromEntries(define.map(parseDefine)),
    encoding: encoding === undefined ? undefined : checkEncoding(encoding),
    codeOptions: Object.assign({}, ...option.map((setting) => parseOption(setting))),
  };
}

function parseDefine(setting: string): [name: string, value: string] {
  const [name, ...rest] = setting.split('=');
  const entry: [string, string] = [name.trim().toUpperCase(), rest.length > 0 ? rest.join('=') : '1'];
  // A faulty flag is a fault of the call, not of the firmware.
  const [fault] = assemble('', { defines: Object.fromEntries([entry]) }).diagnostics;
  if (fault?.severity === 'error')
    throw inputError('bad-define', `-D ${setting}: ${fault.message}`, undefined, fault.hint);
  return entry;
}
