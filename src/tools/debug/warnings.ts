import type { Board } from '../../board/board.js';
import type { LoggedWarning } from '../../sim/circuit/warning-log.js';

type BoardWarning = [board: Board, warning: LoggedWarning];

/** Those of all boards in the order of time, without the first `known` of each. */
export function warningsOf({ boards }: Board, known: number[] = []): BoardWarning[] {
  return boards
    .flatMap((board, index) =>
      board.circuit.warnings.entries.slice(known[index]).map((warning): BoardWarning => [board, warning]),
    )
    .sort(([, a], [, b]) => a.time - b.time);
}

/** Gives a function that gives those that are new since it was last called, or since now. */
export function followWarnings(board: Board): () => BoardWarning[] {
  const count = (): number[] => board.boards.map(({ circuit }) => circuit.warnings.entries.length);
  let known = count();
  return () => {
    const fresh = warningsOf(board, known);
    known = count();
    return fresh;
  };
}
