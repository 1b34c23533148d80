import type { Place } from '../diagnostics/diagnostic.js';
import type { Image } from '../image/image.js';

export interface SourceLine extends Place {
  line: number;
}

/** One call of a macro. All the words that it made share this object. */
export interface Expansion {
  macro: string;
  call: SourceLine;
  /** The expansion that holds the call, if a macro made it. */
  parent?: Expansion;
}

/** Where a ROM word came from. */
export interface WordOrigin {
  /** The instruction's own line, which may be in a macro's body. */
  place: SourceLine;
  expansion?: Expansion;
  /**
   * For JMP and CALL, the whole address that the source named, of which the word keeps 10 bits.
   * Missing where the source may have left out the page, as in `CALL far % 0x400`.
   */
  target?: number;
}

export interface SourceSymbol {
  /** As spelt where it is defined. */
  name: string;
  kind: 'label' | 'constant';
  value: number;
  /** For `name == register.bit`; `value` is then the register. */
  bit?: number;
  /** True if some instruction uses it as a register address, so it names a variable or a register. */
  isRegister: boolean;
  place: SourceLine;
}

export interface SourceMap {
  /** By ROM address. */
  origins: (WordOrigin | undefined)[];
  /** By upper-case name. */
  symbols: Map<string, SourceSymbol>;
  /** The decoded text of each file that was read, by the name that places use. */
  files: Map<string, string>;
  /** Every line in the order of reading, with included files in place. */
  lines: ListedLine[];
}

/** A line of a file, with the words that it made. */
export interface ListedLine {
  place: SourceLine;
  addresses: number[];
  /** False in a macro's definition and in a branch that was not taken. */
  isActive: boolean;
}

/** An image, with its sources if it was built from some. */
export interface Firmware {
  image: Image;
  sourceMap?: SourceMap;
}

/** The line that a reader means by "where": the instruction's own, or the outermost macro call that made it. */
function statementOf(origin: WordOrigin): SourceLine {
  let expansion = origin.expansion;
  while (expansion?.parent) expansion = expansion.parent;
  return expansion?.call ?? origin.place;
}

export function placeOf(firmware: Firmware, address: number): SourceLine | undefined {
  const origin = firmware.sourceMap?.origins[address];
  return origin && statementOf(origin);
}
