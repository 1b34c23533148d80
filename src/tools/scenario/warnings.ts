import * as z from 'zod';
import type { Diagnostic, Place } from '../../base/diagnostic.js';
import { formatDuration } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { type BoardWarning, warningsSoFar } from '../../board/warnings.js';
import { placeOf } from '../../firmware/firmware.js';
import { WARNINGS } from '../../sim/warnings.js';

const CODES = Object.keys(WARNINGS);

export const warningName = z.union([
  z.string().regex(new RegExp(`^.+\\.(${CODES.join('|')})$`), { abort: true }),
  z.enum(CODES),
]);

/** A code with a prefix is for that board, and one without is for all. */
export interface WarningFilter {
  board: Board | undefined;
  code: string;
}

export function warningFilter(main: Board, name: string): WarningFilter {
  const dot = name.lastIndexOf('.');
  return { board: dot < 0 ? undefined : main.boardNamed(name.slice(0, dot)), code: name.slice(dot + 1) };
}

export function passes(filter: WarningFilter, { board, warning }: BoardWarning): boolean {
  return filter.code === warning.code && (filter.board ?? board) === board;
}

export function nameOfWarning({ board, warning }: BoardWarning): string {
  return board.prefix + warning.code;
}

export function unexpectedWarning(
  main: Board,
  expected: WarningFilter[],
  place: Place | undefined,
): Diagnostic | undefined {
  const warnings = warningsSoFar(main).filter((each) => !expected.some((filter) => passes(filter, each)));
  if (warnings.length === 0) return undefined;
  const names = [...new Set(warnings.map(nameOfWarning))];
  return {
    severity: 'error',
    code: 'unexpected-warning',
    message: `expected no warning, but there was ${names.join(', ')}`,
    place,
    hint: `if that is meant, add \`allow: [${names[0]}]\` to the scenario`,
    notes: warnings.map(({ board, warning: { code, message, pc, time } }) => ({
      message: `${board.prefix && `on ${board.name} `}at ${formatDuration(time)}: ${message} [${code}]`,
      place: placeOf(board.firmware, pc),
    })),
  };
}
