import type { Board } from './board.js';
import { splitPrefix } from './expression.js';

/** The board of a value such as `pad.count`, `pad.[buffer + 1]` or `[pad.buffer + 1]`, and its name in that firmware. */
export function ownerOfValue(board: Board, text: string): [owner: Board, name: string] {
  const [, bracket = '', name = ''] = /^(\[\s*)?(.*)$/s.exec(text.trim()) ?? [];
  const [owner, rest] = splitPrefix(board, name);
  return rest === name ? [board, text] : [owner, bracket + rest];
}
