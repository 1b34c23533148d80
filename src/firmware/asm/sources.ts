import { InputError } from '../../base/diagnostic.js';
import { type FileSystem, folderOf } from '../../base/file-system.js';
import { textOf } from '../../base/text.js';
import type { Device } from '../../isa/device.js';
import { FileFinder, fileNameOf } from '../file-finder.js';
import { headerText } from '../header.js';
import { FatalFault, Fault, quote } from './fault.js';
import { lex, type SourceSize, tryToAdd } from './lexer.js';
import type { Span } from './span.js';
import { parseStatement, type Statement } from './statement.js';

export interface SourceFile {
  name: string;
  text: string;
  statements: Statement[];
  /** A block comment that never ends. */
  unclosed?: Span;
}

/** By file name. It lets one assembly after another parse only the files that have changed. */
export type ParseCache = Map<
  string,
  { content: string | Uint8Array; encoding?: string; file: SourceFile; size: SourceSize }
>;

function isSame(a: string | Uint8Array, b: string | Uint8Array): boolean {
  if (typeof a === 'string' || typeof b === 'string') return a === b;
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

/** Finds, decodes and parses the files of one assembly, each once. */
export class Sources {
  private readonly parsed = new Map<string, SourceFile>();
  private readonly found = new Map<string, SourceFile | Fault>();
  private readonly finder: FileFinder;
  private readonly size: SourceSize = { characters: 0, lines: 0, tokens: 0 };

  constructor(
    readonly device: Device,
    readonly devices: readonly Device[],
    private readonly files: FileSystem,
    /** Searched after the folder of the file that holds the INCLUDE. */
    private readonly folders: string[],
    private readonly encoding?: string,
    private readonly cache?: ParseCache,
  ) {
    this.finder = new FileFinder(files);
  }

  /** Throws an InputError if the content is no text, or too much. */
  add(name: string, content: string | Uint8Array): SourceFile {
    const { encoding, size } = this;
    const known = this.cache?.get(name);
    if (
      known &&
      known.encoding === encoding &&
      isSame(known.content, content) &&
      tryToAdd(size, known.size)
    ) {
      this.parsed.set(name, known.file);
      return known.file;
    }
    const text = textOf(content, name, encoding);
    const { tokens } = size;
    const file = this.parse(name, text);
    const own = { characters: text.length, lines: file.statements.length, tokens: size.tokens - tokens };
    this.cache?.set(name, { content, encoding, file, size: own });
    this.parsed.set(name, file);
    return file;
  }

  /** For text that no INCLUDE can name. */
  parse(name: string, text: string): SourceFile {
    const { lines, unclosed } = lex(text, name, this.size);
    return { name, text, statements: lines.map(parseStatement), unclosed };
  }

  include(written: string, span: Span): SourceFile {
    const key = `${span.line.file}\n${span.line.number}`;
    const result = this.found.get(key) ?? this.open(written, span);
    this.found.set(key, result);
    if (result instanceof Fault) throw result;
    return result;
  }

  private open(written: string, span: Span): SourceFile | Fault {
    const folders = [...new Set([folderOf(span.line.file), ...this.folders])];
    const path = this.finder.find(written, folders);
    if (path === undefined) {
      if (!this.device.hasHeader || fileNameOf(written).toLowerCase() !== this.device.headerName)
        return this.missing(written, span, folders);
      return (
        this.parsed.get(this.device.headerName) ?? this.add(this.device.headerName, headerText(this.device))
      );
    }
    try {
      return this.parsed.get(path) ?? this.add(path, this.files.read(path));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return new FatalFault(error.diagnostics[0].code, error.message, span);
    }
  }

  private missing(written: string, span: Span, folders: string[]): Fault {
    const hint = (): string => this.hintFor(fileNameOf(written), folders);
    const notes = [{ message: `looked in ${folders.map((folder) => `'${folder}'`).join(', ')}` }];
    return new Fault('include-not-found', `cannot find ${quote(fileNameOf(written))}`, span, { hint, notes });
  }

  private hintFor(name: string, folders: string[]): string {
    const byFlag = 'name the folder that holds it with -I';
    const owner = this.devices.find(({ headerName }) => headerName === name.toLowerCase());
    if (owner && !owner.hasHeader) return `em78 has no built-in header for the ${owner.name}`;
    if (owner) return `it is the built-in header of the ${owner.name}: name that chip with --chip`;
    // ELAN's headers differ in their macros, so a namesake would assemble without an error, to other words.
    if (/^em78.*(?<!\.inc)$/i.test(name))
      return `${byFlag}; a header with a similar name may give other words`;
    return (
      this.finder.suggest(name, folders, this.device.hasHeader ? [this.device.headerName] : []) ?? byFlag
    );
  }
}
