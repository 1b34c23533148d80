import { inputError } from '../base/diagnostic.js';
import { nameOf } from '../base/file-system.js';
import { didYouMean } from '../base/suggest.js';
import { type Expansion, expansionsAt, type Firmware, type SourceLine } from './firmware.js';

/** The line that stands for an address. Before the first word of a macro that is its call; after it, its body. */
export interface SourceStatement {
  place: SourceLine;
  /** The macro expansions that hold the line, innermost first. */
  within: Expansion[];
  /** The expansion that the line makes, if it calls a macro. */
  makes?: Expansion;
}

/** Goes between ROM addresses and source lines, through macros and includes. */
export class SourceLines {
  private readonly statements: (SourceStatement | undefined)[];
  /** By file and line: the first address of each time that the line was assembled. */
  private readonly starts = new Map<string, Map<number, number[]>>();

  constructor(readonly firmware: Firmware) {
    const begun = new Set<Expansion>();
    this.statements = (firmware.sourceMap?.origins ?? []).map((origin, address) => {
      if (!origin) return undefined;
      const within = expansionsAt(firmware, address);
      const beginning = within.filter((expansion) => !begun.has(expansion));
      for (const place of [origin.place, ...beginning.map(({ call }) => call)]) this.addStart(place, address);
      for (const expansion of beginning) begun.add(expansion);
      const makes = beginning.at(-1);
      return { place: makes?.call ?? origin.place, within: within.slice(beginning.length), makes };
    });
  }

  statementAt(address: number): SourceStatement | undefined {
    return this.statements[address];
  }

  /** By line: where its code starts, once for each expansion of it. */
  startsIn(file: string): ReadonlyMap<number, number[]> {
    return this.starts.get(file) ?? new Map();
  }

  /** A line without code stands for the next one that has some. */
  addressesOf(file: string, line: number): number[] {
    const starts = this.startsIn(file);
    const next = [...starts.keys()].reduce(
      (best, each) => (each >= line && each < best ? each : best),
      Infinity,
    );
    const addresses = starts.get(next);
    if (!addresses) throw inputError('no-code', `there is no code at or after line ${line} of ${file}`);
    return addresses;
  }

  /** The source file whose path ends like this, in any case. */
  findFile(written: string): string {
    const files = [...(this.firmware.sourceMap?.files.keys() ?? [])];
    const tail = `/${written
      .replaceAll('\\', '/')
      .replace(/^(\.\.?\/)+/, '')
      .toLowerCase()}`;
    const matches = files.includes(written)
      ? [written]
      : files.filter((file) => `/${file.toLowerCase()}`.endsWith(tail));
    if (matches.length === 1) return matches[0];
    if (matches.length > 1) throw inputError('unknown-file', `'${written}' may be ${matches.join(' or ')}`);
    throw inputError(
      'unknown-file',
      `the firmware has no source '${written}'`,
      undefined,
      didYouMean(written, files.map(nameOf)),
    );
  }

  private addStart({ file, line }: SourceLine, address: number): void {
    const lines = this.starts.get(file) ?? new Map<number, number[]>();
    const addresses = lines.get(line) ?? [];
    this.starts.set(file, lines.set(line, addresses));
    addresses.push(address);
  }
}
