import { type FileSystem, memoryFiles } from '../asm/file-system.js';
import { buildFirmware as build } from '../asm/firmware.js';
import type { Firmware as BuiltFirmware } from '../asm/source-map.js';
import { type Diagnostic, InputError, inputError } from '../diagnostics/diagnostic.js';
import { checkEncoding } from '../diagnostics/text.js';
import { disassemble } from '../disasm/disassemble.js';
import { IMAGE_WRITERS } from '../image/formats.js';
import { parseOption } from '../image/options.js';

export interface BuildOptions {
  /** The files to read from, by path. Give this or `fs`. */
  files?: Record<string, string | Uint8Array>;
  /** Node's `fs` module, to read from the disk. */
  fs?: { readdirSync(folder: string): string[]; readFileSync(path: string): Uint8Array };
  /** As `-I`. */
  include?: string[];
  /** As `-D`. */
  define?: Record<string, string | number>;
  /** As `--option`, such as `{ frequency: 12 }`. */
  options?: Record<string, string | number>;
  /** As `--encoding`. */
  encoding?: string;
}

export interface Firmware {
  /** A copy of all 6144 words of the ROM. */
  readonly words: Uint16Array;
  /** What the assembler warned of. */
  readonly warnings: Diagnostic[];
  /** The value of a label or a constant, in any case. */
  symbol(name: string): number | undefined;
  toImage(format: 'cds' | 'hex' | 'bin'): Uint8Array;
  disassemble(): string;
}

const built = new WeakMap<Firmware, BuiltFirmware>();

/** Makes firmware from a source, a project or an image. Throws an InputError if it does not assemble or cannot be read. */
export function buildFirmware(path: string, options: BuildOptions): Firmware {
  const files = options.fs ? diskFiles(options.fs) : memoryFiles(options.files ?? {});
  const portable = (name: string): string => name.replaceAll('\\', '/');
  const settings = Object.entries(options.options ?? {}).map(([name, value]) =>
    parseOption(`${name}=${value}`),
  );
  const { ok, diagnostics, ...firmware } = build(portable(path), files.read(portable(path)), {
    files,
    includeDirs: options.include?.map(portable),
    defines: options.define,
    encoding: options.encoding && checkEncoding(options.encoding),
    codeOptions: Object.assign({}, ...settings),
  });
  if (!ok) throw new InputError(diagnostics);
  const facade: Firmware = {
    words: firmware.image.words.slice(),
    warnings: diagnostics,
    symbol: (name) => firmware.sourceMap?.symbols.get(name.toUpperCase())?.value,
    toImage(format) {
      const writer = IMAGE_WRITERS.get(`.${format}`);
      if (!writer)
        throw inputError('unknown-format', `cannot write '${format}'; the formats are cds, hex and bin`);
      return writer.write(firmware.image);
    },
    disassemble: () => disassemble(firmware),
  };
  built.set(facade, firmware);
  return facade;
}

/** @internal */
export function unwrap(firmware: Firmware): BuiltFirmware {
  const found = built.get(firmware);
  if (!found) throw new TypeError('firmware must come from buildFirmware');
  return found;
}

function diskFiles(fs: NonNullable<BuildOptions['fs']>): FileSystem {
  return {
    list(folder) {
      try {
        return fs.readdirSync(folder);
      } catch {
        return undefined;
      }
    },
    read(file) {
      try {
        return fs.readFileSync(file);
      } catch (error) {
        throw inputError('cannot-read', `cannot read it: ${(error as Error).message}`, { file });
      }
    },
  };
}
