import { meaningOf, ownSymbols, signedHex } from '../../../analysis/names.js';
import { catchInput, inputError } from '../../../base/diagnostic.js';
import { formatDiagnostic } from '../../../base/format.js';
import { formatDuration } from '../../../base/time.js';
import type { Board } from '../../../board/board.js';
import { parseOwnExpression, splitPrefix } from '../../../board/expression.js';
import { describeAddress } from '../../../firmware/firmware.js';
import type { Breakpoint, Hit } from '../breakpoint.js';
import { lineWithCode } from '../lines.js';
import type { Stop } from '../session.js';
import { moveFocus, withPrefixes } from './boards.js';
import type { ConsoleContext } from './command.js';
import { showDisplays } from './printing.js';

const LINE = /^([^[]*):(\d+)$/;

/**
 * The boards that CODE is on, and what is left of it without a prefix. A file is looked for on the board in focus and
 * then on the others, and its line is on all that have code there. A file's name wins, since `main.asm` has no prefix.
 */
export function boardsWithCode({ session }: ConsoleContext, text: string): [boards: Board[], code: string] {
  const [, name, line] = LINE.exec(text) ?? [];
  const fileOf = (board: Board): string[] =>
    catchInput(
      () => [session.linesOf(board).findFile(name)],
      () => [],
    );
  const own = name && session.hasPeers ? fileOf(session.board) : [];
  const files = own.length > 0 || !name ? own : [...new Set(session.main.boards.flatMap(fileOf))];
  if (files.length > 1) throw inputError('unknown-file', `'${name}' may be ${files.join(' or ')}`);
  const [owner, rest] = splitPrefix(session.board, text);
  // A file that no board has keeps its name for the error.
  if (files.length === 0) return name && /^\w+:/.test(rest) ? [[session.board], text] : [[owner], rest];
  return [
    session.boardsWithLine((board) => fileOf(board).find((file) => file === files[0]), Number(line)),
    text,
  ];
}

/** Does something that takes no time with the board of CODE in focus. Of several, the one in focus wins. */
export function atCode<Result>(
  context: ConsoleContext,
  text: string,
  work: (code: string) => Result,
): Result {
  const { session } = context;
  const [boards, code] = boardsWithCode(context, text);
  return session.withFocus(boards.includes(session.board) ? session.board : boards[0], () => work(code));
}

/** Reads `FILE:LINE`, or `:LINE` of the current file. Gives the line with code that it stands for. */
export function lineIn({ session }: ConsoleContext, text: string): Breakpoint['place'] {
  const { board, lines } = session;
  const [, name, line] = LINE.exec(text) ?? [];
  if (!line) return undefined;
  const current = lines.statementAt(board.chip.cpu.state.pc)?.place.file;
  const file = name === '' && current ? current : lines.findFile(name);
  return { file, line: lineWithCode(lines, file, Number(line)) };
}

/** Reads a line, or an expression such as a label, on the board in focus. */
export function addressesIn(context: ConsoleContext, text: string): number[] {
  const { board, lines } = context.session;
  const place = lineIn(context, text);
  if (place) return lines.addressesOf(place.file, place.line);
  const meaning = meaningOf(board.firmware, text);
  if (meaning && 'target' in meaning)
    throw inputError('bad-address', `'${text}' is data, not code`, undefined, `try 'watch ${text}'`);
  if (!meaning && /^[a-z]+_[\da-f]{4}$/i.test(text)) {
    for (const [address, label] of context.renderer.labels)
      if (label.toLowerCase() === text.toLowerCase()) return [address];
  }
  const address = parseOwnExpression(board, text, 'address').value(board);
  if (address < 0 || address > board.chip.cpu.pcMask)
    throw inputError('bad-address', `there is no code at ${signedHex(address)}`);
  return [address];
}

export function labelsOf(context: ConsoleContext): string[] {
  return withPrefixes(context, ({ firmware }) =>
    firmware.sourceMap
      ? ownSymbols(firmware).flatMap(({ kind, name }) => (kind === 'label' ? name : []))
      : [...context.renderer.labels.values()],
  );
}

/** Such as `0x0042 in scan (main.asm:12)`, with the line that a step would show. */
export function describeCode({ session }: ConsoleContext, address: number): string {
  return describeAddress(session.board.firmware, address, session.lines.statementAt(address)?.place);
}

function codeText(context: ConsoleContext, address: number): string {
  const { session } = context;
  const statement = session.lines.statementAt(address);
  const text = statement?.place.lineText?.trim();
  if (!statement || !text) return context.renderer.render(address);
  // A macro's line shows its parameters, so say what they stand for.
  return statement.within.length > 0 && !statement.makes
    ? `${text}    → ${context.renderer.render(address)}`
    : text;
}

/** Where the board in focus is, and when. */
export function describePosition(context: ConsoleContext): string {
  const { board } = context.session;
  const { cpu, power } = board.chip;
  const mode = {
    normal: '',
    dualClock: ', slow clock',
    idle: ', idle',
    powerDown: ', asleep',
    off: ', no power',
  }[power.mode];
  return `${describeCode(context, cpu.state.pc)} at ${formatDuration(board.boundary)}${mode}`;
}

export function showPosition(context: ConsoleContext): void {
  const { board, hasPeers } = context.session;
  const { pc } = board.chip.cpu.state;
  context.write(`${hasPeers ? `${board.name}: ` : ''}${describePosition(context)}`);
  context.write(`=> ${codeText(context, pc)}`);
  showMacros(context, pc);
  showDisplays(context);
}

export function showMacros({ session, write }: ConsoleContext, address: number): void {
  for (const { macro, call } of session.lines.statementAt(address)?.within ?? [])
    write(`   in macro ${macro}, called at ${call.file}:${call.line}`);
}

export function nameOfBreakpoint({ trigger, log, id }: Breakpoint): string {
  return `${log ? 'Log point' : trigger.kind === 'data' ? 'Watchpoint' : 'Breakpoint'} ${id}`;
}

export function describeHit({ breakpoint, message }: Hit, namesBoard = false): string {
  return `${nameOfBreakpoint(breakpoint)}${namesBoard ? ` on ${breakpoint.board}` : ''}: ${message ?? breakpoint.text}`;
}

export function showInstruction(context: ConsoleContext, pc: number): void {
  context.write(`   by ${describeCode(context, pc)}: ${codeText(context, pc)}`);
}

export const STOP_REMARKS: Partial<Record<Stop['reason'], string>> = {
  start: 'This is the start of the history.',
  scenario: 'The scenario ends here.',
  still: 'Nothing more will happen unless you act on a part.',
};

/** `from` was in focus before the run. */
export function showStop(context: ConsoleContext, { reason, hits }: Stop, from: Board): void {
  const { session } = context;
  for (const hit of hits) {
    const { pc, breakpoint } = hit;
    context.write(describeHit(hit, session.hasPeers));
    if (pc !== undefined) session.withFocus(session.boardOf(breakpoint), () => showInstruction(context, pc));
  }
  moveFocus(context, session.board, from);
  const remark = STOP_REMARKS[reason];
  if (remark) context.write(remark);
  const failure = reason === 'scenario' && session.scenarioFailure;
  if (failure) formatDiagnostic(failure).split('\n').forEach(context.write);
  showPosition(context);
}
