import type { SourceLine } from '../firmware.js';

export interface Line {
  file: string;
  number: number;
  text: string;
  tokens: Token[];
  /** The comments that may set a code option. A block comment comes without its delimiters. */
  optionComments?: OptionComment[];
}

/** A stretch of one line. */
export interface Span {
  line: Line;
  start: number;
  end: number;
}

export interface Token extends Span {
  /** A word is a name or a number. What is `bad` becomes an error only if its line is assembled. */
  kind: 'word' | 'string' | 'character' | 'sign' | 'bad';
  /** In upper case, since the language ignores case. */
  key: string;
}

export function textOf({ line, start, end }: Span): string {
  return line.text.slice(start, end);
}

export function placeAt({ line, start, end }: Span): SourceLine {
  return { file: line.file, line: line.number, column: start + 1, length: end - start, lineText: line.text };
}

export function spanOf(first: Span, last: Span): Span {
  return { line: first.line, start: first.start, end: last.end };
}

/** A line comment with its sign, or what a block comment holds on one line. */
export interface OptionComment extends Span {
  isBlock: boolean;
}
