import { inputError } from '../../../base/diagnostic.js';
import type { Board } from '../../../board/board.js';
import { locateData, parseOwnExpression, splitPrefix } from '../../../board/expression.js';
import { parsePin } from '../../../isa/pins.js';
import { Hid, Standard } from '../../../protocols/usb/request.js';
import { WARNINGS } from '../../../sim/warnings.js';
import type { Access, Breakpoint, Trigger } from '../breakpoint.js';
import { interruptSources } from '../events.js';
import { type ConsoleContext, oneOf, splitWord, splitWriteFilter } from './command.js';
import { addressesIn, boardsWithCode, lineIn } from './places.js';

// A breakpoint's text is its command, such as `watch count if A == 1`, but without the verb for one on code.

export const WATCH_VERBS: Record<Access, string> = { write: 'watch', read: 'rwatch', access: 'awatch' };
export const EVENTS = ['warning', 'interrupt', 'reset', 'usb', 'ps2', 'radio', 'pin'];
export const PACKETS = [
  'sent',
  'received',
  'intact',
  'damaged',
  'collided',
  'jammed',
  'lost',
  'cut-off',
] as const;
export const REQUESTS = [...Object.keys(Standard), ...Object.keys(Hid)];
export const EDGES = ['rising', 'falling'];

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
  if (kind === 'radio') {
    if (!board.air.antennas.some(({ station }) => station.circuit === board.circuit))
      throw inputError('no-radio', 'the board has no radio');
    return { kind, only: rest ? oneOf(rest, PACKETS, 'kind of packet') : undefined };
  }
  if (kind === 'reset' || kind === 'ps2') return { kind };
  const pin = parsePin(first);
  if (pin === undefined || !board.device.pins.includes(pin))
    throw inputError('bad-argument', `'${first}' is no pin`);
  return { kind: 'pin', pin, high: second ? oneOf(second, EDGES, 'edge') === 'rising' : undefined };
}

export function splitCondition(text: string): [subject: string, condition: string | undefined] {
  const [, subject, condition] = /^(.*?)(?:\sif\b(.*))?$/is.exec(text) ?? [];
  return [subject.trim(), condition];
}

export function joinCondition(subject: string, condition: string | undefined): string {
  return condition?.trim() ? `${subject} if ${condition.trim()}` : subject;
}

export function parseCondition(
  board: Board,
  trigger: Trigger,
  text: string | undefined,
): Breakpoint['condition'] {
  if (text === undefined) return undefined;
  return parseOwnExpression(board, text, 'run', trigger.kind === 'data' ? trigger.target.mask : undefined);
}

/** The boards that a breakpoint's text is about, and the text that is left for them without its prefix. */
export function boardsOfBreakpoint(
  context: ConsoleContext,
  text: string,
  isCode: boolean,
): [boards: Board[], text: string] {
  const [subject] = splitCondition(text);
  const condition = text.slice(text.indexOf(subject) + subject.length);
  if (isCode) {
    const [boards, code] = boardsWithCode(context, subject);
    return [boards, code + condition];
  }
  // It stands before the data or the event, or before a pin.
  const [verb = ''] = /^(catch\s+pin|\w+(\s+-+[a-z]+)?)\s+/i.exec(subject) ?? [];
  const [owner, rest] = splitPrefix(context.session.board, subject.slice(verb.length));
  return [[owner], verb + rest + condition];
}

/** What a breakpoint's text means in this build, on the board in focus. */
export function parseBreakpoint(
  context: ConsoleContext,
  text: string,
  isCode: boolean,
): Pick<Breakpoint, 'trigger' | 'condition' | 'place'> {
  const [subject, condition] = splitCondition(text);
  const trigger: Trigger = isCode
    ? { kind: 'code', addresses: addressesIn(context, subject) }
    : triggerIn(context, subject);
  return {
    trigger,
    condition: parseCondition(context.session.board, trigger, condition),
    place: isCode ? lineIn(context, subject) : undefined,
  };
}

function triggerIn(context: ConsoleContext, subject: string): Trigger {
  const { board } = context.session;
  const [verb, argument] = splitWord(subject);
  const access = (Object.keys(WATCH_VERBS) as Access[]).find((each) => WATCH_VERBS[each] === verb);
  if (!access) return eventIn(context, argument);
  const [writes, data] = access === 'write' ? splitWriteFilter(argument) : [undefined, argument];
  const { board: owner, target } = locateData(board, data);
  if (owner !== board) throw inputError('bad-address', `${data} is no data of ${board.name}`);
  return { kind: 'data', access, writes, target };
}
