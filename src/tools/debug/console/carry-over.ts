import { describeLocation } from '../../../analysis/names.js';
import { catchInput, inputError } from '../../../base/diagnostic.js';
import { hex } from '../../../base/hex.js';
import type { Board } from '../../../board/board.js';
import { MAIN_BOARD } from '../../../board/board-config.js';
import { parseExpression } from '../../../board/expression.js';
import type { Firmware } from '../../../firmware/firmware.js';
import { BYTE } from '../../../isa/core.js';
import type { Breakpoint, Trigger } from '../breakpoint.js';
import type { HitCondition } from '../hit-condition.js';
import { followLine, lineWithCode } from '../lines.js';
import { parseLogMessage } from '../log-message.js';
import type { DebugSession } from '../session.js';
import {
  joinCondition,
  parseBreakpoint,
  parseCondition,
  splitCondition,
  WATCH_VERBS,
} from './breakpoint-text.js';
import type { ConsoleContext } from './command.js';
import { nameOfBreakpoint } from './places.js';

/** A breakpoint in terms that hold from one build to the next, and from one run to the next. */
export interface BreakpointSpec {
  id: number;
  /** The name of the peer that it is on. Left out, it is on the main board. */
  board?: string;
  /** As the debugger writes it, such as `scan` or `watch count`. */
  subject: string;
  isCode: boolean;
  /** It wins over the subject. */
  place?: Breakpoint['place'];
  condition?: string;
  isDisabled?: boolean;
  isTemporary?: boolean;
  log?: string;
  hitCondition?: HitCondition;
}

export interface CarriedBreakpoint extends Breakpoint {
  /** Of one with a fault: whether the user wants it on. */
  isWanted?: boolean;
}

/** How many more hits `ignore` lets pass. */
export function hitsToIgnore({ hitCondition, hitCount }: Breakpoint): number {
  return hitCondition?.sign === '>' ? Math.max(0, hitCondition.count - hitCount) : 0;
}

export function specOf(session: DebugSession, breakpoint: CarriedBreakpoint): BreakpointSpec {
  const { id, board, text, trigger, place, enabled, isWanted, isTemporary, log, fault } = breakpoint;
  const [subject, condition] = splitCondition(text);
  const count = hitsToIgnore(breakpoint);
  return {
    id,
    board: board === MAIN_BOARD ? undefined : board,
    subject:
      place || fault ? subject : lastingSubject(session.boardOf(breakpoint).firmware, subject, trigger),
    isCode: trigger.kind === 'code',
    place,
    condition: condition?.trim(),
    isDisabled: !(isWanted ?? enabled) || undefined,
    isTemporary,
    log: log?.text,
    hitCondition: count > 0 ? { sign: '>', count } : undefined,
  };
}

/** `PC` or `buffer + [index]` would mean something else at another moment, so it becomes the address that it meant. */
function lastingSubject(firmware: Firmware, subject: string, trigger: Trigger): string {
  if (trigger.kind === 'code') {
    const isFixed = catchInput(
      () => parseExpression(firmware, subject).constant !== undefined,
      () => true,
    );
    return isFixed ? subject : hex(trigger.addresses[0], 4);
  }
  if (trigger.kind !== 'data' || /^\w+ (-\w+ +)?(\[[^[\]]*\](\.\d)?|[^[]*)$/.test(subject)) return subject;
  const { target, access, writes } = trigger;
  const byte = target.anyBank
    ? `[${hex(target.location)}]`
    : describeLocation(firmware.image.device, target.location);
  const bit = target.mask === BYTE ? '' : `.${Math.log2(target.mask)}`;
  return `${WATCH_VERBS[access]} ${writes ? `-${writes} ` : ''}${byte}${bit}`;
}

/** A line that is another board's alone must not stand for the next of this one. */
function addressesAt(
  session: DebugSession,
  board: Board,
  { file, line }: NonNullable<Breakpoint['place']>,
): number[] {
  const addresses = session.linesOf(board).addressesOf(file, line);
  const owners = session.boardsWithLine(() => file, line);
  if (owners.includes(board)) return addresses;
  throw inputError('no-code', `this line is code only on ${owners.map(({ name }) => name).join(', ')}`);
}

/** One that makes no sense in this build is disabled, and says why. */
export function breakpointFrom(context: ConsoleContext, spec: BreakpointSpec): CarriedBreakpoint {
  const { id, subject, isCode, place, condition, isDisabled, isTemporary, log, hitCondition } = spec;
  const { session } = context;
  const text = joinCondition(subject, condition);
  const common = { id, board: spec.board ?? MAIN_BOARD, text, place, isTemporary, hitCondition, hitCount: 0 };
  return catchInput(
    (): CarriedBreakpoint => {
      const board = session.boardOf(spec);
      const trigger: Trigger = place
        ? { kind: 'code', addresses: addressesAt(session, board, place) }
        : session.withFocus(board, () => parseBreakpoint(context, subject, isCode).trigger);
      return {
        ...common,
        board: board.name,
        trigger,
        condition: parseCondition(board, trigger, condition),
        log: log === undefined ? undefined : parseLogMessage(board, log),
        enabled: !isDisabled,
      };
    },
    ({ message }) => ({
      ...common,
      trigger: placeholderFor(spec),
      log: log === undefined ? undefined : { text: log, format: () => log },
      enabled: false,
      isWanted: !isDisabled,
      fault: message,
    }),
  );
}

/** It is never armed, and only tells the kind. */
function placeholderFor({ subject, isCode }: BreakpointSpec): Trigger {
  if (isCode) return { kind: 'code', addresses: [] };
  if (subject.startsWith('catch')) return { kind: 'reset' };
  return { kind: 'data', access: 'access', target: { location: 0, mask: 0 } };
}

/** Gives the session the breakpoints of an earlier build. Names are read anew, and lines are followed through edits. */
export function carryOverBreakpoints(context: ConsoleContext, from: DebugSession): void {
  for (const old of from.breakpoints) {
    const breakpoint = breakpointFrom(context, follow(context, specOf(from, old), from));
    context.session.breakpoints.push(breakpoint);
    const name = nameOfBreakpoint(breakpoint);
    if (breakpoint.fault) context.write(`${name} is disabled: ${breakpoint.fault}`);
    else if (breakpoint.place && breakpoint.place.line !== old.place?.line)
      context.write(`${name} moves to ${breakpoint.place.file}:${breakpoint.place.line}`);
  }
}

function follow({ session }: ConsoleContext, spec: BreakpointSpec, from: DebugSession): BreakpointSpec {
  const { place, subject } = spec;
  if (!place) return spec;
  const { file } = place;
  // A board that has gone from a build leaves the file to those that share it.
  const [before, after] = [from, session].map(({ main }) =>
    main.boards.map(({ firmware }) => firmware.sourceMap?.files.get(file)).find((text) => text !== undefined),
  );
  const moved =
    before === undefined || after === undefined ? place.line : followLine(before, after, place.line);
  const line = catchInput(
    () => lineWithCode(session.linesOf(session.boardOf(spec)), file, moved),
    () => moved,
  );
  return { ...spec, place: { file, line }, subject: `${subject.replace(/:\d+$/, '') || file}:${line}` };
}
