import { realpathSync } from 'node:fs';
import { basename, isAbsolute, resolve } from 'node:path';
import { catchInput, inputError, type Place } from '../../base/diagnostic.js';
import { decodeText } from '../../base/text.js';
import type { Board } from '../../board/board.js';
import { followLine } from '../../tools/debug/lines.js';
import { readInput } from '../files.js';
import type { Arguments } from './arguments.js';
import { type Client, type Location, pathOf } from './client.js';

type Source = Arguments<'setBreakpoints'>['source'];

interface Edit {
  before: string;
  after: string;
}

/** Goes between the files and lines of a build and the editor's, which may have been edited and saved since. */
export class Sources {
  private readonly texts: ReadonlyMap<string, string>;
  /** Those that are on no disk, such as the built-in header. A reference counts them from 1. */
  private readonly builtIn: string[];
  /** Each file as `textOnDisk` read it at the build, which may differ from a text in a named encoding. */
  private readonly saved = new Map<string, string | undefined>();

  constructor(
    private readonly client: Client,
    { boards }: Board,
  ) {
    this.texts = new Map(boards.flatMap(({ firmware }) => [...(firmware.sourceMap?.files ?? [])]));
    this.builtIn = [...this.texts.keys()].filter((file) => !isAbsolute(file));
    for (const file of this.texts.keys()) if (isAbsolute(file)) this.saved.set(file, textOnDisk(file));
  }

  fileOf(source: Source): string {
    const file = this.namesOf(source).at(0);
    if (file === undefined) throw inputError('unknown-file', 'this file is no source of the firmware');
    return file;
  }

  /** Gives its name in a board's firmware, if it is a source of that. */
  finderOf(source: Source): (board: Board) => string | undefined {
    const names = this.namesOf(source);
    return ({ firmware }) => names.find((name) => firmware.sourceMap?.files.has(name));
  }

  textOf(source: Source): string | undefined {
    return this.texts.get(this.fileOf(source));
  }

  /** The build's line for one of the editor's. */
  lineOf(file: string, line: number): number {
    const edit = this.editOf(file);
    const counted = line + this.client.lineShift;
    return edit ? followLine(edit.after, edit.before, counted) : counted;
  }

  /** Gives the editor's place for the build's. It reads each file once, so keep it for one answer only. */
  locator(): (place: Place | undefined) => Location | undefined {
    const { client } = this;
    const edits = new Map<string, Edit | undefined>();
    return (place) => {
      if (place?.line === undefined) return undefined;
      const { file } = place;
      if (!edits.has(file)) edits.set(file, this.editOf(file));
      const edit = edits.get(file);
      const line = edit ? followLine(edit.before, edit.after, place.line) : place.line;
      const name = basename(file);
      const source = isAbsolute(file)
        ? { name, path: client.nameOfPath(resolve(file)) }
        : { name, sourceReference: this.builtIn.indexOf(file) + 1, origin: 'built into em78' };
      return { source, line: line - client.lineShift, column: client.firstColumn };
    };
  }

  /** Its names in the build. There are several if boards reach it by different paths, and none if it is no source. */
  private namesOf({ path, sourceReference = 0 }: Source): string[] {
    const builtIn: string | undefined = this.builtIn[sourceReference - 1];
    if (builtIn !== undefined) return [builtIn];
    const wanted = path && realPath(pathOf(path));
    return [...this.saved.keys()].filter((each) => realPath(each) === wanted);
  }

  private editOf(file: string): Edit | undefined {
    const before = this.saved.get(file);
    const after = before && textOnDisk(file);
    return before && after && before !== after ? { before, after } : undefined;
  }
}

function textOnDisk(file: string): string | undefined {
  return catchInput(
    () => decodeText(readInput(file), file),
    () => undefined,
  );
}

/** Through links, and in the disk's own case. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}
