import { meaningOf } from '../analysis/names.js';
import { inputError } from '../base/diagnostic.js';
import type { Board } from './board.js';

/** The board of a value such as `pad.count` or `[pad.buffer + 1]`, and its name in that board's firmware. */
export function ownerOfValue(board: Board, text: string): [owner: Board, name: string] {
  const [, bracket = '', name = ''] = /^(\[\s*)?(.*)$/s.exec(text.trim()) ?? [];
  const [owner, rest] = board.ownerOf(name);
  if (rest === name) return [board, text];
  // A symbol may have a dot in it, and so does a bit of a variable.
  const symbol = /^[\p{L}\p{N}_$.]*/u.exec(name)?.[0] ?? '';
  if ([symbol, symbol.replace(/\.[0-7]$/, '')].some((each) => meaningOf(board.firmware, each))) {
    const hint = `write ${board.name}.${symbol} for the firmware's, or give the board another name`;
    const message = `'${symbol}' may be the firmware's own name, or one of the board '${owner.name}'`;
    throw inputError('unknown-value', message, undefined, hint);
  }
  return [owner, bracket + rest];
}
