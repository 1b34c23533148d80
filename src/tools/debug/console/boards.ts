import { knownNames } from '../../../analysis/names.js';
import { catchInput, type InputError } from '../../../base/diagnostic.js';
import type { Board } from '../../../board/board.js';
import type { Breakpoint } from '../breakpoint.js';
import type { DebugSession } from '../session.js';
import type { ConsoleContext } from './command.js';

// How the console speaks of a system. For a single board, none of this adds anything.

/** Such as ` on pad`. */
export function onBoard({ session }: ConsoleContext, { name }: Pick<Board, 'name'> = session.board): string {
  return session.hasPeers ? ` on ${name}` : '';
}

/** A log point's line, with its board. */
export function describeLogged({ hasPeers }: DebugSession, { board }: Breakpoint, text: string): string {
  return hasPeers ? `${board}: ${text}` : text;
}

/** For something that need not make sense on every board. If it does on none, this throws the first error. */
export function wherePossible<Each, Result>(
  all: Each[],
  work: (each: Each) => Result,
  onRefusal?: (each: Each, error: InputError) => void,
): Result[] {
  const refusals: [Each, InputError][] = [];
  const results = all.flatMap((each) =>
    catchInput(
      () => [work(each)],
      (error) => (refusals.push([each, error]), []),
    ),
  );
  if (results.length === 0 && refusals.length > 0) throw refusals[0][1];
  for (const refusal of refusals) onRefusal?.(...refusal);
  return results;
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
