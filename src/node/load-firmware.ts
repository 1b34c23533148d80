import { FirmwareError, inputError } from '../base/diagnostic.js';
import { folderOf } from '../base/file-system.js';
import { checkEncoding } from '../base/text.js';
import { ANY_CHIP, DEFAULT_DEVICE, DEVICES } from '../devices/catalog.js';
import { buildFile, type BuildSettings } from '../firmware/build.js';
import { chipNamed } from '../firmware/chips.js';
import { projectFileIn, projectFileOf } from '../firmware/find-project.js';
import type { Firmware } from '../firmware/firmware.js';
import { faultyDefine, parseAnyOption, withDefaults } from '../firmware/settings.js';
import { DISK, portablePath, readInput } from './files.js';
import type { BoardFlags, FirmwareFlags, Target } from './flags.js';
import { report } from './terminal.js';

/** What a command's FIRMWARE stands for, which may be a project file or its folder. */
export async function resolveTarget<Flags extends BoardFlags>(
  path: string,
  flags: Flags,
): Promise<Target<Flags>> {
  const isProject = projectFileOf(portablePath(path), DISK) !== undefined;
  if (!isProject && !projectFileIn(folderOf(portablePath(path)), DISK)) return { path, flags };
  // The YAML parser takes longer to load than a build takes.
  const { applyProject, noteUnusedProject } = await import('./load-project.js');
  if (!isProject) noteUnusedProject(path);
  return applyProject(path, flags);
}

/**
 * Builds a `Target`, and prints warnings.
 * Throws a FirmwareError if it does not assemble, and an InputError if a file is unusable.
 */
export function loadFirmware(path: string, flags: FirmwareFlags): Firmware {
  const options = buildOptionsOf(flags);
  const { ok, diagnostics, ...firmware } = buildFile(portablePath(path), readInput(path), options);
  if (!ok) throw new FirmwareError(diagnostics);
  report(diagnostics);
  return { ...firmware, projectFile: flags.project?.file };
}

/** The files that an output must not replace. */
export function inputsOf(
  path: string,
  { sourceMap, projectFile = path }: Firmware,
  boardPath = path,
): string[] {
  return [path, projectFile, boardPath, ...(sourceMap?.files.keys() ?? [])];
}

/** Checks the flags, and turns them into options that build from the disk. */
export function buildOptionsOf(flags: FirmwareFlags): BuildSettings {
  const { include = [], define = [], option = [], encoding, chip, project } = flags;
  const missing = include.find((folder) => !DISK.list(folder));
  if (missing !== undefined)
    throw inputError('cannot-read', '-I needs a folder that can be read', { file: missing });
  const named = chip ?? project?.chip;
  const devices = named === undefined ? DEVICES : [chipNamed(DEVICES, named).device];
  const settings: BuildSettings = {
    ...ANY_CHIP,
    chip,
    files: DISK,
    includeDirs: include.map(portablePath),
    defines: parseDefines(define),
    encoding: encoding === undefined ? undefined : checkEncoding(encoding),
    codeOptions: Object.assign({}, ...option.map((setting) => parseAnyOption(devices, setting))),
  };
  return withDefaults(settings, project);
}

function parseDefines(settings: string[]): Record<string, string> {
  const defines = settings.map(parseDefine);
  const found = faultyDefine(DEFAULT_DEVICE, defines);
  if (!found) return Object.fromEntries(defines);
  const { message, hint } = found.fault;
  throw inputError('bad-define', `-D ${settings[found.index]}: ${message}`, undefined, hint);
}

function parseDefine(setting: string): [name: string, value: string] {
  const [name, ...rest] = setting.split('=');
  return [name.trim().toUpperCase(), rest.length > 0 ? rest.join('=') : '1'];
}
