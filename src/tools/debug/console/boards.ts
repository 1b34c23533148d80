import { knownNames } from '../../../analysis/names.js';
import type { Board } from '../../../board/board.js';
import type { ConsoleContext } from './command.js';

// How the console speaks of a system. For a single board, none of this adds anything.

/** Such as ` on pad`. */
export function onBoard({ session }: ConsoleContext, { name }: Pick<Board, 'name'> = session.board): string {
  return session.hasPeers ? ` on ${name}` : '';
}

export function moveFocus({ session, write }: ConsoleContext, board: Board, from = session.board): void {
  session.board = board;
  if (board !== from) write(`The focus moves to ${board.name}.`);
}

/** The words of the board in focus, and those of every board behind its prefix. */
export function withPrefixes(context: ConsoleContext, wordsOf: (board: Board) => string[]): string[] {
  const { session } = context;
  const prefixed = (session.hasPeers ? session.main.boards : []).flatMap((board) =>
    session.withFocus(board, () => wordsOf(board)).map((word) => `${board.name}.${word}`),
  );
  return [...wordsOf(session.board), ...prefixed];
}

export function namesOf(context: ConsoleContext): string[] {
  return withPrefixes(context, ({ firmware }) => knownNames(firmware));
}
