import { inputError } from '../../../base/diagnostic.js';
import { pinName } from '../../../isa/pins.js';
import { WARNINGS } from '../../../sim/warnings.js';
import type { Access, Breakpoint } from '../breakpoint.js';
import { interruptSources } from '../events.js';
import { describeHitCondition } from '../hit-condition.js';
import { parseLogMessage } from '../log-message.js';
import { namesOf as names, onBoard, wherePossible, withPrefixes } from './boards.js';
import {
  boardsOfBreakpoint,
  EDGES,
  EVENTS,
  joinCondition,
  PACKETS,
  parseBreakpoint,
  parseCondition,
  REQUESTS,
  splitCondition,
  WATCH_VERBS,
} from './breakpoint-text.js';
import { breakpointFrom, type BreakpointSpec, type CarriedBreakpoint, specOf } from './carry-over.js';
import { type ConsoleCommand, type ConsoleContext, countIn, splitWord, tabulate } from './command.js';
import { describeCode, labelsOf, nameOfBreakpoint } from './places.js';

type Extras = Pick<BreakpointSpec, 'isTemporary' | 'log'>;

/** Without a verb, it is one on code. A line that several boards have gets one on each where it makes sense. */
function add(context: ConsoleContext, verb: string, argument: string, more: Extras = {}): undefined {
  const [boards, text] = boardsOfBreakpoint(context, `${verb} ${argument}`.trim(), verb === '');
  wherePossible(
    boards,
    (board) => context.session.withFocus(board, () => addHere(context, text, verb === '', more)),
    ({ name }, { message }) => context.write(`None is set on ${name}: ${message}`),
  );
}

function addHere(context: ConsoleContext, text: string, isCode: boolean, { isTemporary, log }: Extras): void {
  const { session } = context;
  const message = log === undefined ? undefined : parseLogMessage(session.board, log);
  const { trigger, condition, place } = parseBreakpoint(context, text, isCode);
  const breakpoint = Object.assign(session.addBreakpoint(trigger, text, condition), {
    place,
    isTemporary,
    log: message,
  });
  const done = `${nameOfBreakpoint(breakpoint)} set${onBoard(context)}`;
  if (trigger.kind !== 'code') return context.write(`${done}: ${text}`);
  const [first, ...others] = trigger.addresses;
  const rest = others.length > 0 ? ` and ${others.length} more` : '';
  return context.write(`${done} at ${describeCode(context, first)}${rest}`);
}

function addLogPoint(context: ConsoleContext, argument: string): undefined {
  const [, code, text] = /^([^,]+),(.+)$/s.exec(argument) ?? [];
  if (!code) throw inputError('bad-argument', 'write log CODE, TEXT');
  return add(context, '', code, { log: text.trim() });
}

function watching(access: Access, summary: string): ConsoleCommand {
  const verb = WATCH_VERBS[access];
  return {
    usage: `${verb} ${access === 'write' ? '[-change|-all] ' : ''}DATA [if EXPR]`,
    summary,
    words: names,
    run: (context, argument) => add(context, verb, argument),
  };
}

function setCondition(context: ConsoleContext, argument: string): undefined {
  const [number, text] = splitWord(argument);
  const { session } = context;
  for (const breakpoint of chosen(context, number)) {
    if (breakpoint.isWanted === undefined) {
      breakpoint.condition = parseCondition(
        session.boardOf(breakpoint),
        breakpoint.trigger,
        text || undefined,
      );
      breakpoint.text = joinCondition(splitCondition(breakpoint.text)[0], text);
    } else {
      // The old condition may have been its only fault.
      const spec = { ...specOf(session, breakpoint), condition: text || undefined };
      Object.assign(breakpoint, { fault: undefined, isWanted: undefined }, breakpointFrom(context, spec));
    }
    const remark = breakpoint.fault ? ` (disabled: ${breakpoint.fault})` : '';
    context.write(`${nameOfBreakpoint(breakpoint)} is now: ${breakpoint.text}${remark}`);
  }
}

function ignore(context: ConsoleContext, argument: string): undefined {
  const [number, text] = splitWord(argument);
  if (text === '') throw inputError('bad-argument', 'write ignore NUMBER COUNT');
  const count = text === '0' ? 0 : countIn(text);
  for (const breakpoint of chosen(context, number)) {
    breakpoint.hitCondition = count > 0 ? { sign: '>', count: breakpoint.hitCount + count } : undefined;
    context.write(
      `${nameOfBreakpoint(breakpoint)} will ignore its next ${count} hit${count === 1 ? '' : 's'}.`,
    );
  }
}

function remarksOn({ enabled, fault, isTemporary, log, hitCount, hitCondition }: Breakpoint): string {
  const remarks = [
    !enabled && (fault ? `disabled: ${fault}` : 'disabled'),
    isTemporary && 'temporary',
    log && `logs ${log.text}`,
    hitCount > 0 && `hit ${hitCount === 1 ? 'once' : `${hitCount} times`}`,
    hitCondition && describeHitCondition(hitCondition),
  ];
  return remarks.flatMap((remark) => (remark ? `(${remark})` : [])).join(' ');
}

/** Without numbers, all of them. */
function chosen({ session: { breakpoints } }: ConsoleContext, argument: string): CarriedBreakpoint[] {
  if (argument === '') return breakpoints;
  return argument.split(/[\s,]+/).flatMap((word) => {
    // One of an editor's may be on several boards.
    const found = breakpoints.filter(({ id }) => String(id) === word);
    if (found.length === 0) throw inputError('bad-argument', `there is no breakpoint ${word}`);
    return found;
  });
}

function switching(enabled: boolean): ConsoleCommand['run'] {
  return (context, argument) => {
    for (const breakpoint of chosen(context, argument)) {
      if (breakpoint.isWanted !== undefined) breakpoint.isWanted = enabled;
      if (enabled && breakpoint.fault)
        context.write(`${nameOfBreakpoint(breakpoint)} stays off: ${breakpoint.fault}`);
      else breakpoint.enabled = enabled;
    }
    return undefined;
  };
}

export const BREAKING: ConsoleCommand[] = [
  {
    usage: 'break CODE [if EXPR]',
    aliases: ['b'],
    summary: 'Stop before a label, a FILE:LINE or an address',
    words: labelsOf,
    run: (context, argument) => add(context, '', argument),
  },
  {
    usage: 'tbreak CODE [if EXPR]',
    aliases: ['tb'],
    summary: 'Stop there once, and delete the breakpoint',
    words: labelsOf,
    run: (context, argument) => add(context, '', argument, { isTemporary: true }),
  },
  {
    usage: 'log CODE, TEXT',
    aliases: ['dprintf'],
    summary: 'Show the text there without stopping, with the value of each {EXPR} in it',
    words: (context) => [...labelsOf(context), ...names(context)],
    run: addLogPoint,
  },
  watching('write', 'Stop after a write to a variable, a register, a bit or an address'),
  watching('read', 'Stop after a read'),
  watching('access', 'Stop after a read or a write'),
  {
    usage: 'catch EVENT [if EXPR]',
    summary:
      'Stop at: warning [CODE], interrupt [SOURCE], reset, usb [REQUEST], ps2, radio [sent|received|FATE], pin PIN [rising|falling]',
    words: (context) => [
      ...withPrefixes(context, ({ device }) => [...EVENTS, ...device.pins.map(pinName)]),
      ...Object.keys(WARNINGS),
      ...context.session.main.boards.flatMap(({ device }) => [...interruptSources(device).keys()]),
      ...REQUESTS,
      ...PACKETS,
      ...EDGES,
    ],
    run: (context, argument) => add(context, 'catch', argument),
  },
  {
    usage: 'condition NUMBER [EXPR]',
    aliases: ['cond'],
    summary: 'Give a breakpoint another condition, or none',
    words: names,
    run: setCondition,
  },
  { usage: 'ignore NUMBER COUNT', summary: 'Pass a breakpoint this many more times', run: ignore },
  {
    usage: 'breakpoints',
    summary: 'List them all',
    run({ session: { breakpoints, hasPeers }, write }) {
      const rows = breakpoints.map((each) => [
        `${each.id}`,
        ...(hasPeers ? [each.board] : []),
        each.text,
        remarksOn(each),
      ]);
      for (const line of rows.length > 0 ? tabulate(rows, 1) : ['There are no breakpoints.']) write(line);
    },
  },
  {
    usage: 'delete [NUMBERS]',
    aliases: ['d'],
    summary: 'Remove these, or all',
    run: (context, argument) => void context.session.removeBreakpoints(chosen(context, argument)),
  },
  { usage: 'disable [NUMBERS]', summary: 'Turn these off, or all', run: switching(false) },
  { usage: 'enable [NUMBERS]', summary: 'Turn these on, or all', run: switching(true) },
];
