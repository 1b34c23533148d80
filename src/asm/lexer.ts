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
  const lines = texts.map((lineText, index) => {
    const line: Line = { file, number: index + 1, text: lineText, tokens: [] };
    unclosed = lexLine(line, unclosed);
    return line;
  });
  return { lines, unclosed };
}

/** Takes and gives the start of the block comment that is open, if one is. */
function lexLine(line: Line, open: Span | undefined): Span | undefined {
  const { text } = line;
  let at = 0;
  while (at < text.length) {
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
      at = lexToken(line, at);
    }
  }
  return open;
}

function lexToken(line: Line, start: number): number {
  const { text } = line;
  const add = (kind: Token['kind'], end: number): number => {
    line.tokens.push({ line, start, end, kind, key: text.slice(start, end).toUpperCase() });
    return end;
  };
  const matches = (pattern: RegExp): boolean => {
    pattern.lastIndex = start;
    return pattern.test(text);
  };
  if (matches(WORD)) return add('word', WORD.lastIndex);
  if (matches(SIGN)) return add('sign', SIGN.lastIndex);
  if (matches(QUOTED)) return add(text[start] === '"' ? 'string' : 'character', QUOTED.lastIndex);
  if (matches(SPACE)) return SPACE.lastIndex;
  return add('bad', start + ((text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1));
}
