import type { Board, Input } from '../../board/board.js';
import { KeyMatrix } from '../../parts/keyboard/key-matrix.js';

/** What a user can do to the board, one thing at a time, and what undoes it. */
export interface Stimulus {
  input: Input;
  undo?: Input;
}

export function stimuliOf(board: Board): Stimulus[] {
  return board.config.parts.flatMap(({ name: part, kind }): Stimulus[] => {
    const found = board.part(part);
    const tap = (value?: string): Stimulus => ({
      input: { part, action: 'press', value },
      undo: { part, action: 'release', value },
    });
    const each = (action: string, ...values: number[]): Stimulus[] =>
      values.map((value) => ({ input: { part, action, value } }));
    if (found instanceof KeyMatrix) return found.keys.map(({ name }) => tap(name));
    if (kind.type === 'button') return [tap()];
    if (kind.type === 'encoder') return each('turn', 8, -8);
    return kind.type === 'potentiometer' ? each('set', 0, 1) : [];
  });
}

export function describeInput({ part, action, value }: Input): string {
  return [part, action, value].filter((word) => word !== undefined).join(' ');
}
