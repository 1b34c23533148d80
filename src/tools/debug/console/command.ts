import type { Renderer } from '../../../analysis/disasm/render.js';
import { inputError } from '../../../base/diagnostic.js';
import type { Signal } from '../../../base/signal.js';
import { didYouMean } from '../../../base/suggest.js';
import type { Task } from '../../../base/task.js';
import { DURATION_HINT, parseDuration } from '../../../base/time.js';
import type { WriteFilter } from '../breakpoint.js';
import type { DebugSession, Stop } from '../session.js';

const WRITE_FILTERS = ['change', 'all'] as const;

/** What commands work on. */
export interface ConsoleContext {
  session: DebugSession;
  /** For the board in focus. */
  readonly renderer: Renderer;
  /** How long a run without a limit of its own may go on, in ticks. */
  patience: number;
  /** What `display` shows at each stop, by number: the arguments of a `print`. */
  readonly displays: Map<number, string>;
  /** After a command has moved the board. Undefined if it was given up. */
  readonly stopped: Signal<Stop | undefined>;
  write(line: string): void;
}

export interface ConsoleCommand {
  /** The name, then the arguments. Those in brackets may be left out. */
  usage: string;
  aliases?: string[];
  summary: string;
  /** Whether an empty line at the terminal does it again. */
  repeats?: boolean;
  /** Words that its arguments may hold. */
  words?(context: ConsoleContext): Iterable<string>;
  run(context: ConsoleContext, argument: string): Task | undefined;
}

export function nameOfCommand({ usage }: ConsoleCommand): string {
  return usage.split(' ')[0];
}

/** The first word, and the rest. */
export function splitWord(text: string): [word: string, rest: string] {
  const [word] = text.split(/\s/, 1);
  return [word, text.slice(word.length).trim()];
}

/** Takes `-change` or `-all`, or the start of either, from the front of an argument. */
export function splitWriteFilter(argument: string): [filter: WriteFilter | undefined, data: string] {
  const [word, rest] = splitWord(argument);
  if (!/^-+[a-z]+$/i.test(word)) return [undefined, argument];
  const filter = WRITE_FILTERS.find((each) => each.startsWith(word.replace(/^-+/, '').toLowerCase()));
  if (!filter) throw inputError('bad-argument', `unknown option '${word}'`, undefined, 'try -change or -all');
  return [filter, rest];
}

export function oneOf<Choice extends string>(word: string, choices: readonly Choice[], noun: string): Choice {
  const found = choices.find((choice) => choice.toLowerCase() === word.toLowerCase());
  if (found) return found;
  const hint = didYouMean(word, choices) ?? `try ${choices.join(', ')}`;
  throw inputError('bad-argument', `unknown ${noun} '${word}'`, undefined, hint);
}

export function durationIn(text: string): number {
  const ticks = parseDuration(text);
  if (ticks === undefined)
    throw inputError('bad-argument', `'${text}' is no duration`, undefined, DURATION_HINT);
  return ticks;
}

export function countIn(text: string): number {
  if (!/^([1-9]\d{0,8})?$/.test(text)) throw inputError('bad-argument', `'${text}' is no count`);
  return Number(text || 1);
}

/** Pads the columns of a table. */
export function tabulate(rows: string[][], rightAligned = 0): string[] {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column < rightAligned ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}
