import { inputError } from '../diagnostics/diagnostic.js';
import { LIMITS } from './fault.js';
import type { SourceLine } from './source-map.js';

export interface Line {
  file: string;
  number: number;
  text: string;
  tokens: Token[];
  /** Where a `;` comment starts, counted from 0. */
  commentAt?: number;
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

export const NO_TOKENS: Token[] = [];

const SPACE = /[\s\u200b]+/y;
const WORD = /[\p{L}\p{N}_.$]+/uy;
const SIGN = /<<|>>|<=|>=|==|!=|&&|\|\||[-+*/%&|^~!<>=(),:@]/y;
const QUOTED = /"[^"]*"|'[^']*'/y;

export function textOf({ line, start, end }: Span): string {
  return line.text.slice(start, end);
}

export function placeAt({ line, start, end }: Span): SourceLine {
  return { file: line.file, line: line.number, column: start + 1, length: end - start, lineText: line.text };
}

export function spanOf(first: Span, last: Span): Span {
  return { line: first.line, start: first.start, end: last.end };
}

/** Cuts a file into lines of tokens, without the comments. `unclosed` is a block comment that never ends. */
export function lex(text: string, file: string): { lines: Line[]; unclosed?: Span } {
  let unclosed: Span | undefined;
  const texts = text.split('\n');
  if (texts.at(-1) === '') texts.pop();
  let tokens = 0;
  const lines = texts.map((lineText, index) => {
    const line: Line = { file, number: index + 1, text: lineText, tokens: NO_TOKENS };
    unclosed = lexLine(line, unclosed);
    if ((tokens += line.tokens.length) > LIMITS.tokens) {
      throw inputError('limit', `the file has more than ${LIMITS.tokens} words and signs`, { file });
    }
    return line;
  });
  return { lines, unclosed };
}

/** Takes and gives the start of the block comment that is open, if one is. */
function lexLine(line: Line, open: Span | undefined): Span | undefined {
  const { text } = line;
  const tokens: Token[] = [];
  let at = 0;
  while (at < text.length) {
    if (tokens.length > LIMITS.tokensInLine) {
      const message = `the line has more than ${LIMITS.tokensInLine} words and signs`;
      throw inputError('limit', message, { file: line.file, line: line.number });
    }
    if (open) {
      const close = text.indexOf('*/', at);
      if (close < 0) break;
      open = undefined;
      at = close + 2;
    } else if (text[at] === ' ' || text[at] === '\t') {
      at++;
    } else if (text[at] === ';') {
      line.commentAt = at;
      break;
    } else if (text.startsWith('//', at)) {
      break;
    } else if (text.startsWith('/*', at)) {
      open = { line, start: at, end: at + 2 };
      at += 2;
    } else {
      const token = tokenAt(line, at);
      if (token) tokens.push(token);
      at = token ? token.end : SPACE.lastIndex;
    }
  }
  // A copy has no spare room, which halves the memory of a long source.
  if (tokens.length > 0) line.tokens = tokens.slice();
  return open;
}

/** Gives undefined for white space, which then ends at `SPACE.lastIndex`. */
function tokenAt(line: Line, start: number): Token | undefined {
  const { text } = line;
  if (matches(WORD, text, start)) return token('word', line, start, WORD.lastIndex);
  if (matches(SIGN, text, start)) return token('sign', line, start, SIGN.lastIndex);
  if (matches(SPACE, text, start)) return undefined;
  if (matches(QUOTED, text, start))
    return token(text[start] === '"' ? 'string' : 'character', line, start, QUOTED.lastIndex);
  return token('bad', line, start, start + ((text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1));
}

function matches(pattern: RegExp, text: string, start: number): boolean {
  pattern.lastIndex = start;
  return pattern.test(text);
}

function token(kind: Token['kind'], line: Line, start: number, end: number): Token {
  const text = line.text.slice(start, end);
  return { line, start, end, kind, key: kind === 'sign' ? text : text.toUpperCase() };
}
