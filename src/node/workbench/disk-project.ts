import { createHash } from 'node:crypto';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { disassemble } from '../../analysis/disasm/disassemble.js';
import { catchInput, inputError } from '../../base/diagnostic.js';
import { extensionOf, type FileSystem } from '../../base/file-system.js';
import { decodeText } from '../../base/text.js';
import { projectFileOf } from '../../firmware/find-project.js';
import { IMAGE_READERS } from '../../firmware/image/formats.js';
import type { ProjectSettings } from '../../firmware/project-file.js';
import { packBytes, packOriginals, type TextFile, textsOf } from '../../tools/workbench/originals.js';
import { encodingFor, hasScenarioName, type Project, tolerate } from '../../tools/workbench/project.js';
import type { Flags } from '../../board/board-reader.js';
import { ProjectReader } from '../../tools/workbench/project-reader.js';
import type { DiskState, Save } from '../../tools/workbench/protocol.js';
import { SystemReader } from '../../tools/workbench/system-reader.js';
import { DISK, portablePath, readInput, refusal } from '../files.js';
import type { BoardFlags } from '../flags.js';
import { buildOptionsOf } from '../load-firmware.js';
import { OwnFiles } from './own-files.js';
import { CHANGED_ON_DISK, saveFile } from './save-file.js';

/** How far below the main file's folder scenarios are looked for. That folder may be a whole home directory. */
const SCENARIO_DEPTH = 2;
const WRITING_MILLISECONDS = 1000;

/** A firmware on disk as the workbench wants it: the files that its build, its board, its peers and its scenarios read. */
export class DiskProject {
  private readonly main: string;
  private readonly flags: Flags;
  private readonly own = new OwnFiles();
  /** By path: how each file and folder that was last looked at was then. */
  private readonly seen = new Map<string, string>();
  private readonly withheld = new Set<string>();
  private readonly includeDirs = new Set<string>();
  /** Whole paths. The page is given those of peers, and can write none. */
  private readonly images = new Set<string>();
  private peerFirmware = new Set<string>();
  private encodings = new Map<string, string | undefined>();
  private readonly files: FileSystem = {
    list: (folder) => DISK.list(this.note(folder)),
    read: (file) => this.read(file),
  };
  private readonly reader: SystemReader;
  /** The last that could be read. */
  private settings: ProjectSettings;
  /** Of firmware that is an image. */
  private disassembly: { path: string; text: string } | undefined;
  private top = '';
  private state: DiskState;
  private tag: string | undefined;

  /** Throws an InputError if a file is unusable. A source with errors is fine: mending them is what the page is for. */
  constructor(path: string, flags: BoardFlags) {
    const { chip, includeDirs, defines, codeOptions, encoding } = buildOptionsOf(flags);
    const board = flags.board && portablePath(flags.board);
    this.flags = { chip, includeDirs, defines, codeOptions, encoding, board };
    this.main = projectFileOf(portablePath(path), DISK) ?? portablePath(path);
    this.reader = new SystemReader(this.files, this.flags);
    this.settings = this.gather();
    this.state = this.describe();
  }

  /** Reads it again only if something has changed. Asking, unlike watching, also sees a file that an editor has replaced. */
  current(): { state: DiskState; tag: string } {
    const changed = [...this.seen].filter(([path, stamp]) => stampOf(path) !== stamp);
    if (changed.length > 0 && !changed.some(([path]) => isBeingWritten(path))) {
      // The page finds a fault in the settings for itself, and needs the files to mend it.
      tolerate(() => (this.settings = this.gather()));
      this.state = catchInput(
        () => this.describe(),
        ({ message }) => ({ id: this.state.id, error: message }),
      );
      this.tag = undefined;
    }
    return { state: this.state, tag: (this.tag ??= digest(JSON.stringify(this.state))) };
  }

  /** Throws an InputError if nothing was written. */
  save(save: Save): void {
    const { state } = this.current();
    const place = { file: save.path };
    if (save.id !== state.id) throw inputError('not-own-file', 'em78 web now serves another project', place);
    if (save.folder !== this.inProject(dirname(this.main)))
      throw inputError(CHANGED_ON_DISK, "the project's folders have changed on disk", place, 'save again');
    const target = resolve(this.top, save.path);
    if (target === this.disassembly?.path)
      throw refusal('write', save.path, 'it is the disassembly of an image; download the project to keep it');
    if (!this.own.mayWrite(target)) {
      const hint = "a new file must be a source or a YAML file in the project's folders";
      throw inputError('not-own-file', "it is not one of the project's files", place, hint);
    }
    // A file that is not served can be made, but not replaced.
    const base = this.own.paths.has(target) ? save.base : undefined;
    saveFile(target, { ...save, base }, encodingFor(target, this.settings.encoding, this.encodings));
    this.own.close();
    this.own.add(target);
    this.seen.set(target, 'saved');
  }

  private read(file: string): Uint8Array {
    this.note(file);
    if (!this.own.mayRead(resolve(file)) && !this.images.has(resolve(file))) {
      this.withheld.add(
        `${basename(file)} is no source in the project's folders. Start em78 web again to take it in.`,
      );
      throw refusal('read', file, "it is not one of the project's files");
    }
    const bytes = readInput(file);
    (IMAGE_READERS.has(extensionOf(file)) ? this.images : this.own).add(resolve(file));
    return bytes;
  }

  private note(path: string): string {
    if (!this.seen.has(path)) this.seen.set(path, stampOf(path));
    return path;
  }

  /** Builds everything, only to learn which files that reads. */
  private gather(): ProjectSettings {
    const { reader } = this;
    this.seen.clear();
    this.withheld.clear();
    this.own.addFolder(resolve(dirname(this.main)));
    const settings = reader.settingsOf(this.main);
    const build = reader.build(settings);
    this.addFolders(settings);
    if (settings.board !== undefined) decodeText(this.read(settings.board), settings.board);
    tolerate(() => reader.board(settings.board));
    this.gatherPeers(settings);
    const isImage = IMAGE_READERS.has(extensionOf(settings.firmware));
    this.disassembly = isImage
      ? {
          path: resolve(settings.firmware.replace(/\.\w+$/, '.asm')),
          text: disassemble(build),
        }
      : undefined;
    if (!isImage) this.gatherScenarios(settings);
    return settings;
  }

  /** Reading the board ends at its first error, and the page needs the files behind that too. */
  private gatherPeers(main: ProjectSettings): void {
    const { reader } = this;
    const peers = reader.peersOf(main);
    this.peerFirmware = new Set(peers.map(({ settings }) => resolve(settings.firmware)));
    for (const { settings } of peers) {
      this.addFolders(settings);
      tolerate(() => reader.build(settings));
      tolerate(() => reader.board(settings.board));
    }
    this.encodings = new Map([...reader.otherEncodings(main)].map(([path, given]) => [resolve(path), given]));
  }

  /** Those of other firmware are left out. One that cannot be read is served, so that the page shows its fault. */
  private gatherScenarios(own: ProjectSettings): void {
    const looker = new ProjectReader(
      { ...this.files, read: (file) => readInput(this.note(file)) },
      this.flags,
    );
    const sources = new Set(this.own.paths);
    const built = new Set([JSON.stringify(own)]);
    for (const file of this.scenariosIn(dirname(this.main), SCENARIO_DEPTH)) {
      const firmware = tolerate(() => looker.suite(file).settings.firmware);
      if (firmware !== undefined && !sources.has(resolve(firmware))) continue;
      tolerate(() => {
        const { settings, board } = this.reader.suite(file);
        this.addFolders(settings);
        tolerate(board);
        if (!built.has(JSON.stringify(settings))) this.reader.build(settings);
        built.add(JSON.stringify(settings));
      });
    }
  }

  private scenariosIn(folder: string, depth: number): string[] {
    if (!this.files.list(folder)) return [];
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = portablePath(join(folder, entry.name));
      if (entry.name.startsWith('.') || entry.name === 'node_modules') return [];
      if (entry.isDirectory()) return depth > 0 ? this.scenariosIn(path, depth - 1) : [];
      return hasScenarioName(path) ? path : [];
    });
  }

  private addFolders({ includeDirs = [] }: ProjectSettings): void {
    for (const folder of includeDirs.map((each) => resolve(each))) {
      this.includeDirs.add(folder);
      this.own.addFolder(folder);
    }
  }

  /** A file stays in the project when nothing names it any more, since the page may hold edits to it. */
  private describe(): DiskState {
    const { settings, disassembly } = this;
    const read = (path: string): TextFile => {
      const bytes = readInput(this.note(path));
      return {
        path,
        bytes,
        text: decodeText(bytes, path, encodingFor(path, settings.encoding, this.encodings)),
      };
    };
    if (disassembly) readInput(this.note(settings.firmware));
    else read(this.main);
    const main = disassembly?.path ?? resolve(this.main);
    const board = resolve(settings.board ?? join(dirname(this.main), 'board.yaml'));
    const images = [...this.images].filter(
      (path) =>
        (path !== resolve(settings.firmware) || this.peerFirmware.has(path)) && existsSync(this.note(path)),
    );
    const paths = [main, resolve(this.main), ...this.own.paths, ...images];
    this.top = commonFolder([...paths.map((path) => dirname(path)), ...this.includeDirs]);
    const files = [...this.own.paths]
      .filter((path) => existsSync(this.note(path)))
      .flatMap((path) =>
        catchInput(
          () => read(path),
          ({ message }) => (this.withheld.add(message), []),
        ),
      )
      .map((file) => ({ ...file, path: this.inProject(file.path) }));
    const texts = textsOf(files);
    // The page builds the disassembly, so it cannot go by a project file that names the image.
    const { chip, includeDirs, defines, codeOptions, encoding } = disassembly ? settings : this.flags;
    const name = basename(this.main);
    const project: Project = {
      name: /^(main\.|em78\.ya?ml$)/i.test(name) ? basename(dirname(resolve(this.main))) : name,
      main: this.inProject(main),
      firmware: disassembly ? undefined : this.inProject(settings.firmware),
      board: this.inProject(board),
      isBoardGiven: this.flags.board !== undefined,
      files: disassembly ? { ...texts, [this.inProject(main)]: disassembly.text } : texts,
      images:
        images.length > 0
          ? Object.fromEntries(images.map((path) => [this.inProject(path), packBytes(readInput(path))]))
          : undefined,
      folders: [...this.includeDirs].map((folder) => this.inProject(folder)),
      top: portablePath(this.top),
      includeDirs: includeDirs?.map((folder) => this.inProject(folder)),
      ...{ chip, defines, codeOptions, encoding },
    };
    const location = { path: resolve(this.main), folder: this.inProject(dirname(this.main)) };
    return {
      id: digest(location.path),
      project,
      location,
      originals: packOriginals(files),
      withheld: [...this.withheld],
    };
  }

  private inProject(path: string): string {
    return portablePath(relative(this.top, path)) || '.';
  }
}

/** Many editors empty a file before they write it. */
function isBeingWritten(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size === 0 && Math.abs(Date.now() - stats.mtimeMs) < WRITING_MILLISECONDS;
  } catch {
    return false;
  }
}

function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return [ino, size, mtimeMs, ctimeMs].join();
  } catch {
    return 'missing';
  }
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

function commonFolder(folders: string[]): string {
  let top = folders[0];
  const isOutside = (folder: string): boolean =>
    /^\.\.($|[\\/])/.test(relative(top, folder)) || isAbsolute(relative(top, folder));
  while (folders.some(isOutside) && dirname(top) !== top) top = dirname(top);
  return top;
}
