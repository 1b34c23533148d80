import { type Diagnostic, inputError } from '../base/diagnostic.js';
import { extensionOf, folderOf, memoryFiles, nameOf } from '../base/file-system.js';
import { textOf } from '../base/text.js';
import { optionName, parseOption, spellOption } from '../isa/options.js';
import { chipOfProject, parseApj, parseCpj } from './apj.js';
import { assemble, type AssembleOptions, type Assembly } from './asm/assemble.js';
import { chipNamed, type NamedChip } from './chips.js';
import { FileFinder, fileNameOf } from './file-finder.js';
import type { Firmware } from './firmware.js';
import { IMAGE_READERS } from './image/formats.js';
import { applyVendorOptions } from './image/vendor-options.js';
import { chipOfCds, chipOfSource, unusedChipComments, vendorChip } from './own-chip.js';
import type { Settings } from './settings.js';

/** Its `device` is for firmware that names no chip. */
export interface BuildSettings extends Omit<AssembleOptions, 'file'>, Settings {
  /** The file is a source, whatever its extension. */
  isSource?: boolean;
}

export interface Build extends Firmware {
  diagnostics: Diagnostic[];
  /** False if a source does not assemble. */
  ok: boolean;
}

/** With the chip that the user named, if any. */
type Request = BuildSettings & Required<Pick<BuildSettings, 'devices'>> & { named?: NamedChip };

const SOURCE_EXTENSIONS = ['.asm', '.dt'];
const PROJECT_EXTENSIONS = ['.apj', '.cpj'];

/**
 * Makes firmware from a source, a project or an image, as the extension of `file` says.
 * Throws an InputError if the file is unusable; faults in a source are diagnostics.
 */
export function buildFile(file: string, content: Uint8Array | string, options: BuildSettings): Build {
  const { device, devices = [device], chip } = options;
  const named = chip === undefined ? undefined : chipNamed(devices, chip);
  const build = buildByExtension(file, content, { ...options, devices, named });
  if (named?.model) build.image.model = named.model;
  for (const [key, value] of Object.entries(options.codeOptions ?? {})) {
    const setting = `${optionName(key)}=${spellOption(value)}`;
    Object.assign(
      build.image.options,
      parseOption(build.image.device.options, setting, options.optionPlaces?.[key]),
    );
  }
  const given = build.image.device.options.filter(({ key }) => options.codeOptions?.[key] !== undefined);
  for (const { option, ...warning } of build.image.warnings ?? [])
    if (!given.some(({ key }) => key === option)) build.diagnostics.push(warning);
  if (build.ok && !build.image.placed.includes(1)) {
    build.diagnostics.push({
      severity: 'warning',
      code: 'no-code',
      message: 'the firmware has no code',
      place: { file },
    });
  }
  return build;
}

function buildByExtension(file: string, content: Uint8Array | string, request: Request): Build {
  const extension = extensionOf(file);
  if (request.isSource || SOURCE_EXTENSIONS.includes(extension))
    return buildSource(file, textOf(content, file, request.encoding), request);
  if (PROJECT_EXTENSIONS.includes(extension))
    return buildProject(file, textOf(content, file, request.encoding), request);
  const read = IMAGE_READERS.get(extension);
  if (!read) {
    const hint = `the name must end in ${[...SOURCE_EXTENSIONS, ...PROJECT_EXTENSIONS, ...IMAGE_READERS.keys()].join(', ')}`;
    throw inputError('unknown-format', 'cannot tell what kind of firmware this is', { file }, hint);
  }
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  const isVendors = extension === '.cds' || extension === '.aop';
  const { device: own, warning } = isVendors && !request.named ? chipOfCds(bytes, file, request.devices) : {};
  const device = request.named?.device ?? own ?? request.device;
  return { image: read(bytes, file, device), diagnostics: warning ? [warning] : [], ok: true };
}

function buildSource(file: string, text: string, request: Request): Assembly {
  const { device = request.device, model } = request.named ?? chipOfSource(text, file, request.devices) ?? {};
  const assembly = assemble(text, { ...request, device, file });
  if (model) assembly.image.model = model;
  assembly.diagnostics.unshift(...unusedChipComments(assembly.sourceMap.files, device));
  return assembly;
}

function buildProject(file: string, text: string, request: Request): Build {
  const device = request.named?.device ?? vendorChip(request.devices, 'project', chipOfProject(text, file));
  const isC = extensionOf(file) === '.cpj';
  const project = (isC ? parseCpj : parseApj)(text, file, device);
  const { files = memoryFiles({}), includeDirs = [] } = request;
  const folders = [folderOf(file), ...includeDirs];
  const finder = new FileFinder(files);
  const root = finder.find(project.source, folders);
  if (root === undefined) {
    const message = `cannot find the source '${fileNameOf(project.source)}' in '${folders.join("', '")}'`;
    const hint = isC ? 'eUIDE writes it when it builds the project' : finder.suggest(project.source, folders);
    throw inputError('source-not-found', message, project.sourcePlace, hint);
  }
  const source = textOf(files.read(root), root, request.encoding);
  const assembly = buildSource(root, source, { ...request, named: { device }, includeDirs: folders });
  applyVendorOptions(assembly.image, project.options, 'project');
  assembly.image.model = project.model;
  if (isC) {
    const message = `em78 compiles no C: this is ${nameOf(root)}, as eUIDE last built it`;
    assembly.diagnostics.push({ severity: 'note', code: 'c-project', message, place: { file } });
  }
  return assembly;
}
