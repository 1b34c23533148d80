import { MILLISECOND } from '../../base/time.js';
import type { Board, Input } from '../../board/board.js';

const FEW = 3;
const MOST_WORKED = 20;
const HOLD = 100 * MILLISECOND;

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

/** A few of each part's, for tests in which one key is as good as another. */
export function someStimuliOf(board: Board): Stimulus[] {
  const all = stimuliOf(board);
  return board.config.parts.flatMap(({ name }) =>
    spread(
      all.filter(({ input }) => input.part === name),
      FEW,
    ),
  );
}

/** Works some of the board's parts, one after another. */
export function workParts(board: Board): void {
  for (const { input, undo } of spread(someStimuliOf(board), MOST_WORKED)) {
    for (const each of undo ? [input, undo] : [input]) {
      board.act(each);
      board.runFor(HOLD);
    }
  }
}

/** At most `count` of the items, evenly spaced. */
export function spread<T>(items: T[], count: number): T[] {
  const taken = Math.min(count, items.length);
  return Array.from(
    { length: taken },
    (_, index) => items[Math.round((index * (items.length - 1)) / Math.max(1, taken - 1))],
  );
}

/** The names of the board's parts of one type. */
export function partsOf({ config }: Board, { type }: { type: string }): string[] {
  return config.parts.flatMap(({ name, kind }) => (kind.type === type ? name : []));
}
