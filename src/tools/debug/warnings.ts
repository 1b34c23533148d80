import type { Board } from '../../board/board.js';
import { type BoardWarning, warningsSoFar } from '../../board/warnings.js';

/** Those of all boards, without the first `known` of each. */
export function warningsByTime(board: Board, known?: number[]): BoardWarning[] {
  return warningsSoFar(board, known).sort((a, b) => a.warning.time - b.warning.time);
}

/** Gives a function that gives those that are new since it was last called, or since now. */
export function followWarnings(board: Board): () => BoardWarning[] {
  const count = (): number[] => board.boards.map(({ circuit }) => circuit.warnings.entries.length);
  let known = count();
  return () => {
    const fresh = warningsByTime(board, known);
    known = count();
    return fresh;
  };
}
