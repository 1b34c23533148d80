import { formatDiagnostic } from '../../../base/format.js';
import { hex } from '../../../base/hex.js';
import { formatDuration, SECOND } from '../../../base/time.js';
import { warningDiagnostic } from '../../../board/describe.js';
import { callStack, routineName } from '../call-stack.js';
import { profile } from '../profile.js';
import { warningsByTime } from '../warnings.js';
import { type ConsoleCommand, type ConsoleContext, durationIn, tabulate } from './command.js';
import {
  addressesIn,
  atCode,
  describeCode,
  describePosition,
  labelsOf,
  showMacros,
  showPosition,
} from './places.js';

const BEFORE = 4;
const SHOWN = 12;

function addressOrPc(context: ConsoleContext, argument: string): number {
  return argument ? addressesIn(context, argument)[0] : context.session.board.chip.cpu.state.pc;
}

export function disassemble(context: ConsoleContext, argument: string, count = SHOWN): undefined {
  return atCode(context, argument, (code) => showCode(context, code, count));
}

function showCode(context: ConsoleContext, argument: string, count: number): undefined {
  const { session, renderer, write } = context;
  const { cpu } = session.board.chip;
  const first = Math.max(0, addressOrPc(context, argument) - (argument ? 0 : BEFORE));
  for (let address = first; address < Math.min(first + count, cpu.program.length); address++) {
    if (renderer.labels.has(address)) write(`${renderer.labels.get(address)}:`);
    const word = hex(cpu.program[address].word, 4).slice(2);
    write(
      `${address === cpu.state.pc ? '=>' : '  '} ${hex(address, 4)}  ${word}  ${renderer.render(address)}`,
    );
  }
}

function list(context: ConsoleContext, argument: string): undefined {
  const { board, lines } = context.session;
  const place = lines.statementAt(addressOrPc(context, argument))?.place;
  if (!place) return showCode(context, argument, SHOWN);
  const current = lines.statementAt(board.chip.cpu.state.pc)?.place;
  const first = Math.max(1, place.line - BEFORE);
  const texts = board.firmware.sourceMap?.files.get(place.file)?.trimEnd().split('\n') ?? [];
  context.write(`${place.file}:`);
  texts.slice(first - 1, first - 1 + SHOWN).forEach((text, index) => {
    const isCurrent = current?.file === place.file && current.line === first + index;
    context.write(`${isCurrent ? '=>' : '  '} ${`${first + index}`.padStart(4)}  ${text}`.trimEnd());
  });
  return undefined;
}

function listBoards(context: ConsoleContext): void {
  const { session } = context;
  const rows = session.main.boards.map((board) => [
    `${board === session.board ? '*' : ' '} ${board.name}`,
    board.chip.variant.model,
    session.withFocus(board, () => describePosition(context)),
  ]);
  tabulate(rows).forEach((line) => context.write(line));
}

export const CODE: ConsoleCommand[] = [
  {
    usage: 'board [NAME]',
    aliases: ['boards'],
    summary: 'List the boards, or put one in focus',
    words: ({ session }) => session.main.boards.map(({ name }) => name),
    run(context, name) {
      if (!name) return void listBoards(context);
      context.session.board = context.session.boardOf({ board: name });
      return void showPosition(context);
    },
  },
  {
    usage: 'where',
    summary: 'Show the time and the next instruction',
    run: (context) => void showPosition(context),
  },
  {
    usage: 'backtrace',
    aliases: ['bt', 'stack'],
    summary: 'Show the calls, macros and interrupt that lead here',
    run(context) {
      const { board } = context.session;
      callStack(board).forEach(({ address, entry }, level) => {
        context.write(`#${level} ${routineName(board.firmware, entry)} at ${describeCode(context, address)}`);
        showMacros(context, address);
      });
    },
  },
  {
    usage: 'list [CODE]',
    aliases: ['l'],
    summary: 'Show the source',
    words: labelsOf,
    run: (context, argument) => atCode(context, argument, (code) => list(context, code)),
  },
  {
    usage: 'disassemble [CODE]',
    aliases: ['dis'],
    summary: 'Show the instructions',
    words: labelsOf,
    run: disassemble,
  },
  {
    usage: 'warnings',
    summary: 'Show the warnings so far',
    run({ session: { board }, write }) {
      const texts = warningsByTime(board).map((each) =>
        formatDiagnostic(warningDiagnostic(each.board, each.warning)),
      );
      for (const line of (texts.join('\n') || 'There are no warnings.').split('\n')) write(line);
    },
  },
  {
    usage: 'profile [DURATION]',
    summary: 'Show the cycles that each routine took in the last second, or in this long',
    *run({ session, write }, argument) {
      const { now } = session.board;
      const from = Math.max(session.player.recording.start, now - (argument ? durationIn(argument) : SECOND));
      const routines = yield* profile(session, from);
      const cycles = routines.reduce((sum, { own }) => sum + own, 0);
      write(`${cycles} cycles from ${formatDuration(from)} to ${formatDuration(now)}`);
      if (cycles === 0) return;
      const rows = routines.map(({ name, calls, own, total, longest }) => [
        `${((100 * own) / cycles).toFixed(1)}%`,
        ...[own, total, calls, longest].map(String),
        name,
      ]);
      tabulate([['share', 'own', 'total', 'calls', 'longest', 'routine'], ...rows], 5).forEach((line) =>
        write(line),
      );
    },
  },
];
