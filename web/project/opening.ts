import { disassemble } from '../../src/analysis/disasm/disassemble.js';
import { InputError, inputError } from '../../src/base/diagnostic.js';
import { extensionOf, folderOf, joinPath, nameOf } from '../../src/base/file-system.js';
import { decodeText } from '../../src/base/text.js';
import { ANY_CHIP, DEVICES } from '../../src/devices/catalog.js';
import { buildFile } from '../../src/firmware/build.js';
import { IMAGE_READERS } from '../../src/firmware/image/formats.js';
import type { ProjectSettings } from '../../src/firmware/project-file.js';
import {
  type Originals,
  packBytes,
  packOriginals,
  type TextFile,
  textsOf,
} from '../../src/tools/workbench/originals.js';
import { encodingFor, type Project, TEXT_EXTENSIONS, tolerate } from '../../src/tools/workbench/project.js';
import { SystemReader } from '../../src/tools/workbench/system-reader.js';
import { boardText, canBeMain, freeName, includesOf, isProjectFile, isYaml } from './project.js';
import { buildProject, filesIn, settingsOf } from './reading.js';
import { isVendorProject, rootSourceOf } from './root-source.js';
import { type Entry, readZip } from './zip.js';

/** A file that the user gave, with its path in the folder that they gave. */
export interface GivenFile {
  path: string;
  file: Blob;
}

/** A whole project, or files to add to the one that is open. `skipped` says why others were left out. */
export type Opened = ({ project: Project } | { files: Record<string, string> }) & {
  originals: Originals;
  skipped: string[];
};

const MAX_BYTES = 16 << 20;
const MAX_FILES = 1000;
/** How many of a folder's firmwares are asked for their peers. */
const MOST_CANDIDATES = 50;

/** Sources win over images, since a folder of sources usually holds what was built from them too. */
export async function openFiles(given: GivenFile[], current?: Project): Promise<Opened> {
  const entries = (await Promise.all(given.map(entriesOf))).flat().flatMap((entry) => {
    const path = joinPath('.', entry.path.replace(/^(\.*\/)+/, ''));
    return /(^|\/)(\.|__MACOSX)/.test(path) ? [] : { ...entry, path };
  });
  const skipped: string[] = [];
  const found = await readTexts(entries, skipped);
  const isLoneProjectFile = entries.length === 1 && isProjectFile(entries[0].path);
  const isAdded =
    current !== undefined && found.length > 0 && (isLoneProjectFile || completes(current, textsOf(found)));
  const folders = [...new Set(entries.map(({ path }) => (/\.[^/]*$/.test(path) ? folderOf(path) : path)))];
  const all = { ...Object.fromEntries(entries.map(({ path }) => [path, ''])), ...textsOf(found) };
  const reader = new SystemReader(filesIn(all, folders), {}, undefined, folders);
  const main = isAdded ? undefined : chooseMain(textsOf(found), reader);
  // A fault in a project file is shown once the page has it open.
  const settings = main === undefined ? undefined : tolerate(() => reader.settingsOf(main));
  const encodings = settings && reader.otherEncodings(settings);
  // Only now is the encoding known.
  const encoding = (main === undefined ? current && tolerate(() => settingsOf(current)) : settings)?.encoding;
  const texts = found.map(({ path, bytes }) => ({
    path,
    bytes,
    text: decodeText(bytes, path, encodingFor(path, encoding, encodings)),
  }));
  const [files, rest] = [textsOf(texts), { originals: packOriginals(texts), skipped }];
  if (isAdded) return { files, ...rest };
  const images = settings && (await peerImages(reader, settings, entries));
  const namesImage = settings !== undefined && IMAGE_READERS.has(extensionOf(settings.firmware));
  if (main !== undefined && !namesImage) {
    const own = isProjectFile(main) && { firmware: settings?.firmware, folders };
    return { project: { ...projectOf(main, files, settings?.board), ...own, ...images }, ...rest };
  }

  const image = [...IMAGE_READERS.keys()]
    .flatMap((extension) => entries.filter(({ path }) => extensionOf(path) === extension))
    .find(({ path }) => !settings || path === settings.firmware);
  if (image) {
    const source = freeName((name) => Object.hasOwn(files, name), image.path.replace(/\.\w+$/, ''), '.asm');
    const build = buildFile(image.path, await bytesOf(image), { ...ANY_CHIP, ...settings });
    const project = projectOf(source, { ...files, [source]: disassemble(build) }, settings?.board);
    return {
      project: { ...project, name: nameOf(image.path), chip: settings?.chip, ...images },
      ...rest,
    };
  }
  if (texts.length > 0) return { files, ...rest };
  const hint =
    'it opens sources (.asm, .dt), projects (em78.yaml, .apj, .cpj), images (.cds, .aop, .hex, .bin), folders and ZIP files';
  if (skipped.length > 0) throw inputError('cannot-read', skipped[0]);
  throw inputError(
    'unknown-format',
    'the workbench finds no firmware here',
    given[0] && { file: given[0].path },
    hint,
  );
}

async function peerImages(
  reader: SystemReader,
  main: ProjectSettings,
  entries: Entry[],
): Promise<Pick<Project, 'images'>> {
  const named = reader.peersOf(main).map(({ settings }) => settings.firmware);
  const images = entries.filter(({ path }) => named.includes(path) && IMAGE_READERS.has(extensionOf(path)));
  const packed = await Promise.all(
    images.map(async (entry) => [entry.path, packBytes(await bytesOf(entry))]),
  );
  return packed.length > 0 ? { images: Object.fromEntries(packed) } : {};
}

async function entriesOf({ path, file }: GivenFile): Promise<Entry[]> {
  const read = async (): Promise<Uint8Array> => {
    const buffer = await file.arrayBuffer().catch(() => undefined);
    if (!buffer) throw inputError('cannot-read', 'cannot read it', { file: path });
    return new Uint8Array(buffer);
  };
  const entry = { path, size: file.size, read };
  // An archive inside a folder is somebody's backup.
  return extensionOf(path) === '.zip' && !path.includes('/') ? readZip(await bytesOf(entry), path) : [entry];
}

function bytesOf({ path, size, read }: Entry): Promise<Uint8Array> {
  if (size > MAX_BYTES)
    throw inputError('cannot-read', `it is larger than ${MAX_BYTES >> 20} MiB`, { file: path });
  return read();
}

/** Those with a known extension, and whatever else they include. */
async function readTexts(entries: Entry[], skipped: string[]): Promise<TextFile[]> {
  // A folder may hold long traces, so a recording is taken only if it comes alone or a board file names it.
  const recordings = entries.filter(({ path }) => extensionOf(path) === '.vcd');
  const isText = ({ path }: Entry): boolean => TEXT_EXTENSIONS.includes(extensionOf(path));
  const wanted = new Set(recordings.length === entries.length ? entries : entries.filter(isText));
  const texts: TextFile[] = [];
  let size = 0;
  for (const entry of wanted) {
    size += Math.min(entry.size, MAX_BYTES);
    if (wanted.size > MAX_FILES || size > 2 * MAX_BYTES)
      throw inputError('limit', `a project may have ${MAX_FILES} sources and ${MAX_BYTES >> 19} MiB at most`);
    try {
      const bytes = await bytesOf(entry);
      const text = decodeText(bytes, entry.path);
      texts.push({ path: entry.path, text, bytes });
      const included = includedNames(text);
      for (const other of entries) if (included.has(nameOf(other.path).toLowerCase())) wanted.add(other);
      const yaml = isYaml(entry.path) ? text.toLowerCase() : '';
      for (const other of recordings) if (yaml.includes(nameOf(other.path).toLowerCase())) wanted.add(other);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      skipped.push(error.message);
    }
  }
  return texts;
}

function includedNames(text: string): Set<string> {
  return new Set(includesOf(text).map((path) => nameOf(path).toLowerCase()));
}

/** Whether these files bring an include that the project lacks, without being another copy of the project. */
function completes(project: Project, files: Record<string, string>): boolean {
  const namesIn = (some: object): string[] => Object.keys(some).map((path) => nameOf(path).toLowerCase());
  const [own, brought] = [namesIn(project.files), namesIn(files)];
  const wanted = includedNames(Object.values(project.files).join('\n'));
  for (const { headerName } of DEVICES) wanted.delete(headerName);
  if ([project.main, project.firmware].some((path) => path && brought.includes(nameOf(path).toLowerCase())))
    return false;
  return brought.some((name) => wanted.has(name) && !own.includes(name));
}

/**
 * An `em78.yaml`, else an ELAN project, the default chip's first, else a source that nothing includes; `main` and the top
 * folder first. A peer gives way to the firmware whose board names it.
 */
function chooseMain(files: Record<string, string>, reader: SystemReader): string | undefined {
  const included = includedNames(Object.values(files).join('\n'));
  const rankOfVendors = (path: string): number =>
    rootSourceOf(path, files, DEVICES.slice(0, 1)) ? 0 : rootSourceOf(path, files) ? 500 : 5000;
  const rank = (path: string): number =>
    (isProjectFile(path) ? -1000 : isVendorProject(path) ? rankOfVendors(path) : 1000) +
    (included.has(nameOf(path).toLowerCase()) ? 1000 : 0) +
    (/^main\./i.test(nameOf(path)) ? 0 : 100) +
    path.split('/').length;
  const ranked = Object.keys(files)
    .filter(canBeMain)
    .sort()
    .sort((a, b) => rank(a) - rank(b));
  if (!Object.entries(files).some(([path, text]) => isYaml(path) && text.includes('peers')))
    return ranked.at(0);
  const boards = ranked.slice(0, MOST_CANDIDATES).map((path) => {
    const settings = tolerate(() => reader.settingsOf(path));
    const peers = settings ? reader.peersOf(settings).map((peer) => peer.settings.firmware) : [];
    return { path, firmware: settings?.firmware ?? path, peers };
  });
  const isPeer = (firmware: string): boolean => boards.some(({ peers }) => peers.includes(firmware));
  const owner = boards.find(({ firmware, peers }) => peers.includes(boards[0].firmware) && !isPeer(firmware));
  return owner?.path ?? ranked.at(0);
}

/** Without a board file, the firmware gets a USB host to talk to, if its chip can. */
function projectOf(main: string, files: Record<string, string>, found?: string): Project {
  const folder = folderOf(main);
  const board = found ?? joinPath(folder, 'board.yaml');
  const project = {
    name: folder !== '.' ? nameOf(folder) : isProjectFile(main) ? 'Project' : main,
    main,
    board,
    files: { [board]: boardText('usb-host'), ...files },
  };
  const device = Object.hasOwn(files, board) ? undefined : tolerate(() => buildProject(project).image.device);
  if (device && !device.usb) project.files[board] = boardText(undefined);
  return project;
}
