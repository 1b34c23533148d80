import type { LoggedWarning } from '../sim/circuit/warning-log.js';
import type { Board } from './board.js';

export interface BoardWarning {
  board: Board;
  warning: LoggedWarning;
}

/** Those of all boards, board by board, without the first `known` of each. */
export function warningsSoFar({ boards }: Board, known: number[] = []): BoardWarning[] {
  return boards.flatMap((board, index) =>
    board.circuit.warnings.entries.slice(known[index]).map((warning) => ({ board, warning })),
  );
}
