import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { disassemble } from '../../analysis/disasm/disassemble.js';
import { catchInput, InputError } from '../../base/diagnostic.js';
import { extensionOf, type FileSystem } from '../../base/file-system.js';
import { decodeText } from '../../base/text.js';
import { readYaml } from '../../base/yaml-file.js';
import { parseBoard } from '../../board/board-config.js';
import { buildFile, type BuildSettings } from '../../firmware/build.js';
import { IMAGE_READERS } from '../../firmware/image/formats.js';
import type { Project } from '../../firmware/project.js';
import { DISK, portablePath, readInput } from '../files.js';
import type { BoardFlags } from '../flags.js';
import { boardPathFor } from '../load-board.js';
import { buildOptionsOf } from '../load-firmware.js';

/** A firmware on disk as the workbench wants it: the files that its build reads, its board's, and nothing else. */
export class DiskProject {
  private readonly options: BuildSettings;
  /** By path: how each file and folder that the last build looked at was then. */
  private readonly seen = new Map<string, string>();
  private json: string;

  /** Throws an InputError if a file is unusable. A source with errors is fine: mending them is what the page is for. */
  constructor(
    private readonly path: string,
    private readonly flags: BoardFlags,
  ) {
    this.options = buildOptionsOf(flags);
    this.json = this.read();
  }

  /** Reads it again only if something has changed. Asking, unlike watching, also sees a file that an editor has replaced. */
  current(): { json: string; tag: string } {
    if ([...this.seen].some(([path, stamp]) => stampOf(path) !== stamp)) {
      try {
        this.json = this.read();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.json = JSON.stringify({ error: error.message });
      }
    }
    return { json: this.json, tag: `"${digest(this.json)}"` };
  }

  private read(): string {
    const { path, flags, options, seen } = this;
    const texts = new Map<string, string>();
    const note = (file: string): string => (seen.set(file, stampOf(file)), file);
    const files: FileSystem = {
      list: (folder) => DISK.list(note(folder)),
      read(file) {
        const text = decodeText(readInput(note(file)), file, options.encoding);
        texts.set(resolve(file), text);
        return text;
      },
    };
    seen.clear();
    note(dirname(path));
    const isImage = IMAGE_READERS.has(extensionOf(path));
    const content = isImage ? readInput(note(path)) : files.read(path);
    const build = buildFile(portablePath(path), content, { ...options, files });
    const main = resolve(isImage ? path.replace(/\.\w+$/, '.asm') : path);
    if (isImage) texts.set(main, disassemble(build));
    const boardPath = boardPathFor(path, flags.board);
    if (boardPath) {
      const text = decodeText(readInput(note(boardPath)), boardPath);
      texts.set(resolve(boardPath), text);
      // Only to gather the files that its parts name: the page shows what is wrong with it.
      catchInput(
        () => parseBoard(readYaml(text, boardPath), files),
        () => undefined,
      );
    }

    const includeDirs = (flags.include ?? []).map((folder) => resolve(folder));
    const top = commonFolder([...[...texts.keys()].map((file) => dirname(file)), ...includeDirs]);
    const inProject = (file: string): string => portablePath(relative(top, file)) || '.';
    const project: Project = {
      name: /^main\./i.test(basename(path)) ? basename(dirname(main)) : basename(path),
      main: inProject(main),
      board: inProject(boardPath ?? join(dirname(main), 'board.yaml')),
      files: Object.fromEntries([...texts].map(([file, text]) => [inProject(file), text])),
      // The top folder comes last, for files that a source names by their whole path.
      includeDirs: [...includeDirs.map(inProject), '.'],
      defines: options.defines,
      codeOptions: options.codeOptions,
    };
    return JSON.stringify({ id: digest(resolve(path)), project });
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
