import type { Board, Input } from '../../board/board.js';

/** What a user can do to the board, one thing at a time, and what undoes it. */
export interface Stimulus {
  input: Input;
  undo?: Input;
}

export function stimuliOf(board: Board): Stimulus[] {
  return board.config.parts.flatMap(({ name: part, kind, fields }) =>
    (kind.stimuli?.(fields) ?? []).map(({ action, value, undo }) => ({
      input: { part, action, value },
      undo: undo === undefined ? undefined : { part, action: undo, value },
    })),
  );
}

export function describeInput({ part, action, value }: Input): string {
  return [part, action, value].filter((word) => word !== undefined).join(' ');
}
