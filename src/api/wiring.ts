import { toSeconds } from '../base/time.js';
import type { Board } from '../board/board.js';
import type { Socket } from '../parts/part.js';
import { REGULATOR_VOLTS } from '../sim/circuit/voltage.js';
import { type Duration, ticksOf } from './arguments.js';

/** A part's connection to one pin's net. */
export interface Wire {
  readonly high: boolean;
  /** NaN while the net floats. */
  readonly volts: number;
  /** Drives the net to a level or a voltage, through a resistor if `ohms` is given. */
  drive(to: boolean | number, ohms?: number): void;
  release(): void;
  onChange(listener: (high: boolean) => void): void;
}

export interface Timer {
  /** Replaces any earlier deadline. */
  after(delay: Duration): void;
  cancel(): void;
}

/** What a part gets from its board. Ask for wires, timers and state only while the part is being made. */
export interface Wiring {
  readonly seconds: number;
  wire(pin: string): Wire;
  timer(ring: () => void): Timer;
  /** Gives back the object, which must hold only JSON values. Snapshots save and restore its fields. */
  state<T extends object>(initial: T): T;
  /** Raises a warning with the code `part`. */
  warn(message: string): void;
}

/** @internal */
export function wiringOf(socket: Socket, board: Board): Wiring {
  const { nets, warnings } = socket.circuit;
  let timers = 0;
  let states = 0;
  return {
    get seconds() {
      return toSeconds(socket.now);
    },
    wire(name) {
      const pin = board.pin(name);
      const driver = socket.driver(pin);
      return {
        get high() {
          return nets.isHigh(pin);
        },
        get volts() {
          return nets.volts(pin);
        },
        drive: (to, ohms = 0) =>
          driver.set(typeof to === 'number' ? to : Number(to) * REGULATOR_VOLTS, Math.max(0, ohms)),
        release: () => driver.release(),
        onChange: (listener) => socket.watch(pin, listener),
      };
    },
    timer(ring) {
      const timer = socket.timer(`timer ${timers++}`, ring);
      // At least one tick, so that a timer which sets itself again cannot stop time.
      return { after: (delay) => timer.after(Math.max(1, ticksOf(delay))), cancel: () => timer.cancel() };
    },
    state: (initial) => socket.state(`state ${states++}`, initial),
    warn: (message) => warnings.warn('part', `${socket.name}: ${message}`, socket.key),
  };
}
