import type { Task } from '../../../base/task.js';
import { formatDuration, NEVER } from '../../../base/time.js';
import type { Stride } from '../goals.js';
import type { Stop } from '../session.js';
import { followWarnings } from '../warnings.js';
import { describeLogged, moveFocus, onBoard } from './boards.js';
import { type ConsoleCommand, type ConsoleContext, countIn, durationIn } from './command.js';
import { addressesIn, atCode, labelsOf, showPosition, showStop } from './places.js';

/** Also tells of the warnings that are new, and of where the board is if the run is given up. */
function* move(context: ConsoleContext, task: Task<Stop>): Task {
  const { session } = context;
  const from = session.board;
  const newWarnings = followWarnings(session.main);
  const stopLogging = session.logged.listen(({ breakpoint, text }) =>
    context.write(describeLogged(session, breakpoint, text)),
  );
  let stop: Stop | undefined;
  try {
    stop = yield* task;
  } finally {
    stopLogging();
    for (const {
      board,
      warning: { code, message, time },
    } of newWarnings())
      context.write(`Warning${onBoard(context, board)} at ${formatDuration(time)}: ${message} [${code}]`);
    if (stop) showStop(context, stop, from);
    else showPosition(context);
    context.stopped.emit(stop);
  }
}

/** For runs that might never end. */
function* patiently(context: ConsoleContext, run: (limit: number) => Task<Stop>): Task<Stop> {
  const { patience, session } = context;
  const stop = yield* run(patience === NEVER ? NEVER : session.board.now + patience);
  if (stop.reason === 'time')
    context.write(
      `Nothing stopped the run in ${formatDuration(patience)}; 'continue DURATION' runs for longer.`,
    );
  return stop;
}

function* repeat(count: number, first: Task<Stop>, next: () => Task<Stop>): Task<Stop> {
  let stop = yield* first;
  for (let done = 1; done < count && stop.reason === 'step'; done++) {
    yield;
    stop = yield* next();
  }
  return stop;
}

function stepping(stride: Stride, direction: 'forward' | 'back'): Pick<ConsoleCommand, 'run' | 'repeats'> {
  return {
    repeats: true,
    run(context, argument) {
      const { session } = context;
      const once = (): Task<Stop> =>
        direction === 'back'
          ? session.stepBack(stride)
          : patiently(context, (limit) => session.step(stride, limit));
      return move(context, repeat(countIn(argument), once(), once));
    },
  };
}

export const RUNNING: ConsoleCommand[] = [
  {
    usage: 'continue [DURATION]',
    aliases: ['c', 'run'],
    summary: 'Run to the next breakpoint, or at most this long',
    repeats: true,
    run(context, argument) {
      const { session } = context;
      if (argument) return move(context, session.resume(session.board.now + durationIn(argument)));
      return move(
        context,
        patiently(context, (limit) => session.resume(limit)),
      );
    },
  },
  {
    usage: 'step [COUNT]',
    aliases: ['s'],
    summary: 'One instruction, into calls, macros and interrupts',
    ...stepping('into', 'forward'),
  },
  {
    usage: 'next [COUNT]',
    aliases: ['n'],
    summary: 'One line, over calls, macros and interrupts',
    ...stepping('over', 'forward'),
  },
  {
    usage: 'finish',
    aliases: ['out'],
    summary: 'Run out of this macro, or else out of this routine',
    ...stepping('out', 'forward'),
  },
  {
    usage: 'until CODE',
    summary: 'Run to a label, a FILE:LINE or an address',
    words: labelsOf,
    run(context, argument) {
      const { board, addresses } = atCode(context, argument, (code) => ({
        board: context.session.board,
        addresses: addressesIn(context, code),
      }));
      moveFocus(context, board);
      return move(
        context,
        patiently(context, (limit) => context.session.resume(limit, (pc) => addresses.includes(pc))),
      );
    },
  },
];

export const REVERSING: ConsoleCommand[] = [
  {
    usage: 'back [COUNT]',
    aliases: ['reverse-step', 'rs'],
    summary: 'Undo one instruction',
    ...stepping('into', 'back'),
  },
  { usage: 'reverse-next [COUNT]', aliases: ['rn'], summary: 'Undo one line', ...stepping('over', 'back') },
  {
    usage: 'reverse-finish',
    aliases: ['rf'],
    summary: 'Go back to the call of this macro or routine',
    ...stepping('out', 'back'),
  },
  {
    usage: 'reverse-continue',
    aliases: ['rc'],
    summary: 'Run back to the last breakpoint or watchpoint',
    repeats: true,
    run: (context) => move(context, context.session.resumeBack()),
  },
  {
    usage: 'goto TIME',
    summary: 'Go to a time such as 1.5s, +2ms or -2ms, or to the start or the end of the history',
    words: () => ['start', 'end'],
    run(context, argument) {
      const { session } = context;
      const sign = { '+': 1, '-': -1 }[argument[0]];
      const { recording } = session.player;
      if (argument === 'start' || argument === 'end') return move(context, session.goTo(recording[argument]));
      const time = sign ? session.board.now + sign * durationIn(argument.slice(1)) : durationIn(argument);
      return move(context, session.goTo(time));
    },
  },
];
