import { stringify } from 'yaml';
import * as z from 'zod';
import { type DataFile, errorAt, firstVersion, type Path, validate } from '../base/data-file.js';
import { catchInput, inputError } from '../base/diagnostic.js';
import { type FileSystem, pathBeside } from '../base/file-system.js';
import { checkEncoding, textOf } from '../base/text.js';
import { readYaml } from '../base/yaml-file.js';
import type { Device } from '../isa/device.js';
import { optionName, spellOption } from '../isa/options.js';
import { chipNamed } from './chips.js';
import { projectFileIn, projectFileOf } from './find-project.js';
import { faultyDefine, optionsIn, type Settings } from './settings.js';

const value = z.union([z.string(), z.number(), z.boolean()], 'expected a number, text, true or false');
const path = z.string().min(1);

export const projectFields = z.strictObject({
  version: firstVersion,
  firmware: path.default('main.asm').describe('A source, an `.apj` or an image'),
  chip: z.string().optional().describe('As with `--chip`; an `.apj` or a `.cds` names its own'),
  include: z.array(path).default([]).describe('Folders to look for includes in, as with `-I`'),
  define: z.record(z.string(), value).default({}).describe('Symbols, as with `-D`'),
  options: z.record(z.string(), value).default({}).describe('Code options, as with `--option`'),
  encoding: z.string().optional().describe('Of the sources, as with `--encoding`'),
  board: path
    .optional()
    .describe('The board file; the default is `board.yaml` beside this file or the firmware'),
});

/** What an `em78.yaml` says. */
export interface ProjectSettings extends Settings {
  firmware: string;
  board?: string;
}

/** Its paths start where its own `file` does. */
export interface ProjectFile extends ProjectSettings {
  file: string;
}

/** Throws an InputError at the field that is wrong, or that names a file or a folder that is not there. */
export function readProjectFile(file: string, files: FileSystem, devices: readonly Device[]): ProjectFile {
  const source = yamlIn(file, files);
  if (isOtherFormat(source)) {
    const message = 'cannot tell what kind of firmware this is: it looks like a board or a scenario file';
    throw inputError('unknown-format', message, { file });
  }
  for (const { code, message, place, hint } of source.warnings ?? [])
    throw inputError(code, message, place, hint);
  const fields = validate(projectFields, source);
  const { chip, encoding, board } = fields;
  const at = <T>(field: Path, work: () => T): T =>
    catchInput(work, ({ diagnostics: [{ code, message, hint, place }] }) => {
      const subject = place ? `${String(field[0])}: ${place.file}: ` : '';
      throw errorAt(source, field, code, subject + message, hint);
    });
  const beside = (written: string): string => pathBeside(file, written);
  const readable = (field: string, written: string): string =>
    at([field], () => (files.read(beside(written)), beside(written)));

  const named = chip === undefined ? undefined : at(['chip'], () => chipNamed(devices, chip).device);
  const firmware = readable('firmware', fields.firmware);
  if (projectFileOf(firmware, files))
    throw errorAt(source, ['firmware'], 'bad-field', 'firmware: expected a source, an .apj or an image');
  const includeDirs = fields.include.map(beside);
  const missing = includeDirs.findIndex((folder) => !files.list(folder));
  if (missing >= 0) {
    const message = `include: there is no folder '${includeDirs[missing]}' that can be read`;
    throw errorAt(source, ['include', missing], 'cannot-read', message);
  }
  refuseTwice(source, 'options', 'bad-option', fields.options);
  const options = optionsIn(source, fields.options, named ? [named] : devices);
  return {
    file,
    firmware,
    chip,
    includeDirs,
    defines: definesOf(fields.define, source, named ?? devices[0]),
    ...options,
    encoding: encoding === undefined ? undefined : at(['encoding'], () => checkEncoding(encoding)),
    board: board === undefined ? undefined : readable('board', board),
  };
}

/** The project file of a folder, unless that name is taken by a board or a scenario file. */
export function ownProjectFile(folder: string, files: FileSystem): string | undefined {
  const file = projectFileIn(folder, files);
  return file && !isOtherFormat(yamlIn(file, files)) ? file : undefined;
}

/** The text of an `em78.yaml`. The paths must be relative to where it will be. */
export function writeProjectFile(settings: ProjectSettings): string {
  const { firmware, chip, includeDirs = [], defines = {}, codeOptions = {}, encoding, board } = settings;
  const options = Object.entries(codeOptions).map(([key, setting]) => [
    optionName(key),
    typeof setting === 'boolean' ? spellOption(setting) : setting,
  ]);
  const unlessEmpty = (table: object): object | undefined =>
    Object.keys(table).length > 0 ? table : undefined;
  return stringify({
    version: 1,
    firmware,
    chip,
    include: unlessEmpty(includeDirs),
    define: unlessEmpty(defines),
    options: unlessEmpty(Object.fromEntries(options)),
    encoding,
    board,
  });
}

function yamlIn(file: string, files: FileSystem): DataFile {
  const content = files.read(file);
  const source = readYaml(textOf(content, file), file);
  return { ...source, data: source.data ?? {} };
}

function isOtherFormat({ data }: DataFile): boolean {
  return typeof data === 'object' && data !== null && ('scenarios' in data || 'parts' in data);
}

function refuseTwice(source: DataFile, field: string, code: string, table: object): void {
  const seen = new Set<string>();
  for (const name of Object.keys(table)) {
    const message = `${field}: '${name}' is there twice; names ignore case`;
    if (seen.has(name.toUpperCase())) throw inputError(code, message, source.placeOf([field, name], 'key'));
    seen.add(name.toUpperCase());
  }
}

function definesOf(
  written: Record<string, z.output<typeof value>>,
  source: DataFile,
  device: Device,
): Settings['defines'] {
  const defines = Object.entries(written).map(([name, setting]): [string, string | number] => [
    name,
    typeof setting === 'boolean' ? Number(setting) : setting,
  ]);
  const refuse = (name: string, message: string, hint?: string): Error =>
    inputError('bad-define', `define: ${message}`, source.placeOf(['define', name], 'key'), hint);
  refuseTwice(source, 'define', 'bad-define', written);
  // The assembler would take 1.5 for bit 5 of register 1.
  for (const [name, setting] of defines)
    if (typeof setting === 'number' && !Number.isInteger(setting))
      throw refuse(name, `${setting} is no whole number`, 'put the bit of a register in quotes');
  const found = faultyDefine(device, defines);
  if (found) throw refuse(defines[found.index][0], found.fault.message, found.fault.hint);
  return Object.fromEntries(defines);
}
