import type { Target } from '../../analysis/names.js';
import type { BoardExpression } from '../../board/expression.js';
import type { Pin } from '../../isa/pins.js';

export type Access = 'write' | 'read' | 'access';

/** What a breakpoint waits for. A filter that is left out lets everything through. */
export type Trigger =
  | { kind: 'code'; addresses: number[] }
  | { kind: 'data'; target: Target; access: Access }
  | { kind: 'warning'; code?: string }
  /** `flags` is a mask of the interrupt flags. */
  | { kind: 'interrupt'; flags?: number }
  | { kind: 'reset' }
  /** `request` is part of a request's description, such as `GET_DESCRIPTOR string`. */
  | { kind: 'usb'; request?: string }
  | { kind: 'ps2' }
  | { kind: 'pin'; pin: Pin; high?: boolean };

export interface Breakpoint {
  id: number;
  trigger: Trigger;
  /** As the user would write it. */
  text: string;
  /** Asked before the instruction of a code breakpoint, and after anything else. */
  condition?: BoardExpression;
  enabled: boolean;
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
}
