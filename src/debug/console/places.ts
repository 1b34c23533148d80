import type { SourceLine } from '../../asm/source-map.js';
import { labelAt } from '../../board/whereabouts.js';
import { PC_MASK } from '../../isa/core-registers.js';
import { formatDuration } from '../../circuit/time.js';
import { inputError } from '../../diagnostics/diagnostic.js';
import { hex } from '../../diagnostics/hex.js';
import type { Hit } from '../breakpoint.js';
import { parseExpression } from '../expression.js';
import { meaningOf, ownSymbols, signedHex } from '../names.js';
import type { Stop } from '../session.js';
import type { Context } from './command.js';

/** Reads `FILE:LINE`, `:LINE` of the current file, or an expression such as a label. */
export function addressesIn(context: Context, text: string): number[] {
  const { board, lines } = context.session;
  const [, file, line] = /^([^[]*):(\d+)$/.exec(text) ?? [];
  if (line) {
    const current = lines.statementAt(board.chip.cpu.state.pc)?.place.file;
    return lines.addressesOf(file === '' && current ? current : lines.findFile(file), Number(line));
  }
  const meaning = meaningOf(board.firmware, text);
  if (meaning && 'target' in meaning)
    throw inputError('bad-address', `'${text}' is data, not code`, undefined, `try 'watch ${text}'`);
  if (!meaning && /^[a-z]+_[\da-f]{4}$/i.test(text)) {
    for (const [address, label] of context.renderer.labels)
      if (label.toLowerCase() === text.toLowerCase()) return [address];
  }
  const address = parseExpression(board.firmware, text).value(board);
  if (address < 0 || address > PC_MASK)
    throw inputError('bad-address', `there is no code at ${signedHex(address)}`);
  return [address];
}

export function labelsOf({ session, renderer }: Context): string[] {
  const { firmware } = session.board;
  if (!firmware.sourceMap) return [...renderer.labels.values()];
  return ownSymbols(firmware).flatMap(({ kind, name }) => (kind === 'label' ? name : []));
}

export function describeLine({ file, line }: SourceLine): string {
  return `${file}:${line}`;
}

/** Such as `0x0042 in scan (main.asm:12)`, with the line that a step would show. */
export function describeCode({ session }: Context, address: number): string {
  const label = labelAt(session.board.firmware, address);
  const place = session.lines.statementAt(address)?.place;
  return [hex(address, 4), label && `in ${label}`, place && `(${describeLine(place)})`]
    .filter(Boolean)
    .join(' ');
}

function codeText(context: Context, address: number): string {
  const { session } = context;
  const statement = session.lines.statementAt(address);
  const text = statement?.place.lineText?.trim();
  if (!statement || !text) return context.renderer.render(address);
  // A macro's line shows its parameters, so say what they stand for.
  return statement.within.length > 0 && !statement.makes
    ? `${text}    → ${context.renderer.render(address)}`
    : text;
}

export function showPosition(context: Context): void {
  const { board, lines } = context.session;
  const { cpu, power } = board.chip;
  const mode = { normal: '', dualClock: ', slow clock', powerDown: ', asleep', off: ', no power' }[
    power.mode
  ];
  const { pc } = cpu.state;
  context.write(`${describeCode(context, pc)} at ${formatDuration(board.boundary)}${mode}`);
  context.write(`=> ${codeText(context, pc)}`);
  for (const { macro, call } of lines.statementAt(pc)?.within ?? [])
    context.write(`   in macro ${macro}, called at ${describeLine(call)}`);
}

export function describeHit({ breakpoint, message }: Hit): string {
  const noun = breakpoint.trigger.kind === 'data' ? 'Watchpoint' : 'Breakpoint';
  return `${noun} ${breakpoint.id}: ${message ?? breakpoint.text}`;
}

export function showCulprit(context: Context, pc: number): void {
  context.write(`   by ${describeCode(context, pc)}: ${codeText(context, pc)}`);
}

export function showStop(context: Context, { reason, hits }: Stop): void {
  for (const hit of hits) {
    context.write(describeHit(hit));
    if (hit.pc !== undefined) showCulprit(context, hit.pc);
  }
  if (reason === 'start') context.write('This is the start of the history.');
  if (reason === 'still') context.write('Nothing more will happen unless you act on a part.');
  showPosition(context);
}
