import { knownNames } from '../../../analysis/names.js';
import { inputError } from '../../../base/diagnostic.js';
import { didYouMean } from '../../../base/suggest.js';
import { parseExpression, parseTarget } from '../../../board/expression.js';
import { parsePin, pinName } from '../../../isa/pins.js';
import { Hid, Standard } from '../../../protocols/usb/request.js';
import { WARNINGS } from '../../../sim/warnings.js';
import type { Access, Breakpoint, Trigger } from '../breakpoint.js';
import { interruptSources } from '../events.js';
import { type ConsoleCommand, type ConsoleContext, splitWord, tabulate } from './command.js';
import { addressesIn, describeCode, labelsOf } from './places.js';

const EVENTS = ['warning', 'interrupt', 'reset', 'usb', 'ps2', 'pin'];
const REQUESTS = [...Object.keys(Standard), ...Object.keys(Hid)];
const EDGES = ['rising', 'falling'];

function oneOf(word: string, choices: string[], noun: string): string {
  const found = choices.find((choice) => choice.toLowerCase() === word.toLowerCase());
  if (found) return found;
  const hint = didYouMean(word, choices) ?? `try ${choices.join(', ')}`;
  throw inputError('bad-argument', `unknown ${noun} '${word}'`, undefined, hint);
}

function eventIn({ session: { board } }: ConsoleContext, text: string): Trigger {
  const [word, rest] = splitWord(text);
  const [first, second] = splitWord(rest);
  const kind = oneOf(word, EVENTS, 'event');
  if (kind === 'warning')
    return { kind, code: rest ? oneOf(rest, Object.keys(WARNINGS), 'warning') : undefined };
  const sources = interruptSources(board.device);
  if (kind === 'interrupt')
    return { kind, flags: rest ? sources.get(oneOf(rest, [...sources.keys()], 'interrupt')) : undefined };
  if ((kind === 'usb' && !board.usbHost) || (kind === 'ps2' && !board.ps2Host))
    throw inputError('no-host', `the board has no ${kind}-host`);
  if (kind === 'usb')
    return { kind, request: rest ? `${oneOf(first, REQUESTS, 'request')} ${second}`.trim() : undefined };
  if (kind === 'reset' || kind === 'ps2') return { kind };
  const pin = parsePin(first);
  if (pin === undefined || !board.device.pins.includes(pin))
    throw inputError('bad-argument', `'${first}' is no pin`);
  return { kind: 'pin', pin, high: second ? oneOf(second, EDGES, 'edge') === 'rising' : undefined };
}

function adding(
  verb: string,
  triggerIn: (context: ConsoleContext, text: string) => Trigger,
): ConsoleCommand['run'] {
  return (context, argument) => {
    const { session } = context;
    const [, subject, condition] = /^(.*?)(?:\sif\b(.*))?$/is.exec(argument) ?? [];
    const trigger = triggerIn(context, subject.trim());
    const test = condition === undefined ? undefined : parseExpression(session.board.firmware, condition);
    const { id, text } = session.addBreakpoint(trigger, `${verb}${argument}`, test);
    if (trigger.kind !== 'code')
      return void context.write(
        `${trigger.kind === 'data' ? 'Watchpoint' : 'Breakpoint'} ${id} set: ${text}`,
      );
    const [first, ...others] = trigger.addresses;
    context.write(
      `Breakpoint ${id} set at ${describeCode(context, first)}${others.length > 0 ? ` and ${others.length} more` : ''}`,
    );
    return undefined;
  };
}

function watching(name: string, access: Access, summary: string): ConsoleCommand {
  return {
    usage: `${name} DATA [if EXPR]`,
    summary,
    words: ({ session }) => knownNames(session.board.firmware),
    run: adding(`${name} `, ({ session: { board } }, text) => ({
      kind: 'data',
      access,
      target: parseTarget(board.firmware, text)(board),
    })),
  };
}

/** Without numbers, all of them. */
function chosen({ session: { breakpoints } }: ConsoleContext, argument: string): Breakpoint[] {
  if (argument === '') return breakpoints;
  return argument.split(/[\s,]+/).map((word) => {
    const found = breakpoints.find(({ id }) => String(id) === word);
    if (!found) throw inputError('bad-argument', `there is no breakpoint ${word}`);
    return found;
  });
}

function switching(enabled: boolean): ConsoleCommand['run'] {
  return (context, argument) => void chosen(context, argument).forEach((each) => (each.enabled = enabled));
}

export const BREAKING: ConsoleCommand[] = [
  {
    usage: 'break CODE [if EXPR]',
    aliases: ['b'],
    summary: 'Stop before a label, a FILE:LINE or an address',
    words: labelsOf,
    run: adding('', (context, text) => ({ kind: 'code', addresses: addressesIn(context, text) })),
  },
  watching('watch', 'write', 'Stop after a write to a variable, a register, a bit or an address'),
  watching('rwatch', 'read', 'Stop after a read'),
  watching('awatch', 'access', 'Stop after a read or a write'),
  {
    usage: 'catch EVENT [if EXPR]',
    summary:
      'Stop at: warning [CODE], interrupt [SOURCE], reset, usb [REQUEST], ps2, pin PIN [rising|falling]',
    words: ({ session: { board } }) => [
      ...EVENTS,
      ...Object.keys(WARNINGS),
      ...interruptSources(board.device).keys(),
      ...REQUESTS,
      ...board.device.pins.map(pinName),
      ...EDGES,
    ],
    run: adding('catch ', eventIn),
  },
  {
    usage: 'breakpoints',
    aliases: ['info'],
    summary: 'List them all',
    run({ session: { breakpoints }, write }) {
      const rows = breakpoints.map(({ id, text, enabled }) => [`${id}`, text, enabled ? '' : '(disabled)']);
      for (const line of rows.length > 0 ? tabulate(rows, 1) : ['There are no breakpoints.']) write(line);
    },
  },
  {
    usage: 'delete [NUMBERS]',
    aliases: ['d'],
    summary: 'Remove these, or all',
    run(context, argument) {
      const doomed = chosen(context, argument);
      context.session.breakpoints = context.session.breakpoints.filter((each) => !doomed.includes(each));
    },
  },
  { usage: 'disable [NUMBERS]', summary: 'Turn these off, or all', run: switching(false) },
  { usage: 'enable [NUMBERS]', summary: 'Turn these on, or all', run: switching(true) },
];
