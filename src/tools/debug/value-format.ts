import { signedHex } from '../../analysis/names.js';
import { describeFields } from '../../analysis/variables.js';
import { inputError } from '../../base/diagnostic.js';
import type { Board } from '../../board/board.js';
import {
  asSigned,
  type BoardExpression,
  limitsOf,
  parseExpression,
  parseOwnExpression,
  splitPrefix,
} from '../../board/expression.js';
import { BYTE } from '../../isa/core.js';

/** By gdb's letters. `mask` tells of bits of the machine; any other value has 32. */
const FORMATS = {
  x: (value: number) => signedHex(value),
  d: (value: number, mask?: number) => `${mask === BYTE ? asSigned(value) : value}`,
  u: (value: number) => `${value < 0 ? value >>> 0 : value}`,
  t: (value: number, mask = BYTE) =>
    `0b${(value >>> 0).toString(2).padStart(limitsOf(mask).max.toString(2).length, '0')}`,
  c: (value: number) =>
    value >= 0x20 && value < 0x7f ? `'${String.fromCharCode(value)}'` : signedHex(value),
};

export type ValueFormat = keyof typeof FORMATS;

export function formatValue(value: number, format: ValueFormat, mask?: number): string {
  return FORMATS[format](value, mask);
}

export function parseFormat(letter: string): ValueFormat {
  const format = letter.toLowerCase();
  if (Object.hasOwn(FORMATS, format)) return format as ValueFormat;
  const hint = 'try x for hex, d for signed, u for unsigned, t for binary or c for a character';
  throw inputError('bad-argument', `unknown format '${letter}'`, undefined, hint);
}

/** An expression, and how to show it. */
export interface Printable {
  /** Without its format. */
  text: string;
  /** The board to ask `expression` of: another than the one in focus, if it is nothing but a term of that one. */
  board: Board;
  expression: BoardExpression;
  format(): string;
  /** Also names the bits that are set, if it is a register and no format was written. */
  describe(): string;
}

/** Reads `EXPR` or `/FORMAT EXPR`. Without a format, bits and counts are decimal, and all else is hex. */
export function parsePrintable(focus: Board, argument: string, isWithinRun = false): Printable {
  const [, letter, text] = /^(?:\/([a-z]*)\s*)?(.*)$/is.exec(argument) ?? [];
  const written = letter === undefined ? undefined : parseFormat(letter);
  const whole = isWithinRun ? parseOwnExpression(focus, text, 'run') : parseExpression(focus, text);
  const { board, expression } = whole.elsewhere ?? { board: focus, expression: whole };
  const [, own] = splitPrefix(focus, text);
  const { value, target, mask } = expression;
  const isCount = /^\$?(time|cycles|depth)$/i.test(own) && !target;
  const isBit = mask !== undefined && (mask & (mask - 1)) === 0;
  const chosen = written ?? (isCount || isBit ? 'd' : 'x');
  const format = (): string => formatValue(value(board), chosen, mask);
  const describe = (): string => {
    const isNamed = !written && target && mask === BYTE && !own.startsWith('[');
    const register = isNamed ? board.device.registerAt(target(board).location) : undefined;
    return `${format()}  ${register ? describeFields(register, value(board)) : ''}`.trimEnd();
  };
  return { text, board, expression, format, describe };
}
