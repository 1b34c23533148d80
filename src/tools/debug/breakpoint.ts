import type { Target } from '../../analysis/names.js';
import type { BoardExpression } from '../../board/expression.js';
import type { Pin } from '../../isa/pins.js';
import type { Fate } from '../../sim/air.js';
import type { HitCondition } from './hit-condition.js';
import type { LogMessage } from './log-message.js';

export type Access = 'write' | 'read' | 'access';

/**
 * Which writes count. Left out, all but `MOV x,x` on RAM, which is how firmware tests for zero. With `change`, those
 * after which the watched bits differ.
 */
export type WriteFilter = 'all' | 'change';

/** What a breakpoint waits for. A filter that is left out lets everything through. */
export type Trigger =
  | { kind: 'code'; addresses: number[] }
  | { kind: 'data'; target: Target; access: Access; writes?: WriteFilter }
  | { kind: 'warning'; code?: string }
  /** `flags` is a mask of the interrupt flags. */
  | { kind: 'interrupt'; flags?: number }
  | { kind: 'reset' }
  /** `request` is part of a request's description, such as `GET_DESCRIPTOR string`. */
  | { kind: 'usb'; request?: string }
  | { kind: 'ps2' }
  /** The packets that the board's radios send and take. A fate is that of one that they send. */
  | { kind: 'radio'; only?: 'sent' | 'received' | Fate }
  | { kind: 'pin'; pin: Pin; high?: boolean };

export interface Breakpoint {
  id: number;
  /** The name of the board that it is on, and that its trigger, its condition and its log message are about. */
  board: string;
  trigger: Trigger;
  /** As the user would write it with that board in focus. */
  text: string;
  /** Asked before the instruction of a code breakpoint, and after anything else. */
  condition?: BoardExpression;
  enabled: boolean;
  /** How often a forward run has met it with its condition true. */
  hitCount: number;
  /** Which of those times stop the run. A run backwards does not count, and stops at any. */
  hitCondition?: HitCondition;
  /** It is deleted when it stops a run. */
  isTemporary?: boolean;
  /** It tells this, and does not stop. */
  log?: LogMessage;
  /** The line that it follows into another build, if it was set by one. */
  place?: { file: string; line: number };
  /** Why its text means nothing in this build. It is then disabled, until a build in which it does. */
  fault?: string;
}

/** A breakpoint's trigger has come about. */
export interface Hit {
  breakpoint: Breakpoint;
  /** What happened, for all but code breakpoints. */
  message?: string;
  /** When it happened. For an instruction, that is the moment before it. */
  time: number;
  /** The instruction that did it, if one did. */
  pc?: number;
  /** What a log point has to say. */
  text?: string;
  /** Its condition could not be worked out, which stops a run whatever else the breakpoint says. */
  isFault?: boolean;
}
