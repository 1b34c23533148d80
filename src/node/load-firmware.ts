import { type Diagnostic, inputError } from '../base/diagnostic.js';
import { checkEncoding } from '../base/text.js';
import { DEFAULT_DEVICE } from '../devices/catalog.js';
import { assemble } from '../firmware/asm/assemble.js';
import { buildFile, type BuildSettings } from '../firmware/build.js';
import type { Firmware } from '../firmware/firmware.js';
import { parseOption } from '../isa/options.js';
import { FirmwareError } from './exit.js';
import { DISK, portablePath, readInput } from './files.js';
import type { FirmwareFlags } from './flags.js';
import { report } from './terminal.js';

/** Prints warnings. Throws a FirmwareError if it does not assemble, and an InputError if a file is unusable. */
export function loadFirmware(path: string, flags: FirmwareFlags): Firmware {
  const options = buildOptionsOf(flags);
  const { ok, diagnostics, ...firmware } = buildFile(portablePath(path), readInput(path), options);
  if (!ok) throw new FirmwareError(diagnostics);
  report(diagnostics);
  return firmware;
}

/** The files that an output must not replace. */
export function inputsOf(path: string, { sourceMap }: Firmware, boardPath = path): string[] {
  return [path, boardPath, ...(sourceMap?.files.keys() ?? [])];
}

/** Checks the flags, and turns them into options that build from the disk. */
export function buildOptionsOf({
  include = [],
  define = [],
  option = [],
  encoding,
}: FirmwareFlags): BuildSettings {
  const missing = include.find((folder) => !DISK.list(folder));
  if (missing !== undefined)
    throw inputError('cannot-read', '-I needs a folder that can be read', { file: missing });
  return {
    device: DEFAULT_DEVICE,
    files: DISK,
    includeDirs: include.map(portablePath),
    defines: parseDefines(define),
    encoding: encoding === undefined ? undefined : checkEncoding(encoding),
    codeOptions: Object.assign({}, ...option.map((setting) => parseOption(DEFAULT_DEVICE.options, setting))),
  };
}

/** A faulty flag is a fault of the call, not of the firmware. */
function parseDefines(settings: string[]): Record<string, string> {
  const definesOf = (some: string[]): Record<string, string> => Object.fromEntries(some.map(parseDefine));
  const faultOf = (some: string[]): Diagnostic | undefined =>
    assemble('', { device: DEFAULT_DEVICE, defines: definesOf(some) }).diagnostics.find(
      ({ severity }) => severity === 'error',
    );
  // Each assembly makes a whole ROM, so they are tried one by one only to name the faulty one.
  for (const setting of settings.length > 0 && faultOf(settings) ? settings : []) {
    const fault = faultOf([setting]);
    if (fault) throw inputError('bad-define', `-D ${setting}: ${fault.message}`, undefined, fault.hint);
  }
  return definesOf(settings);
}

function parseDefine(setting: string): [name: string, value: string] {
  const [name, ...rest] = setting.split('=');
  return [name.trim().toUpperCase(), rest.length > 0 ? rest.join('=') : '1'];
}
