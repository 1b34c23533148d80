import { Signal } from '../base/signal.js';
import type { Task } from '../base/task.js';
import { MILLISECOND, NEVER, SECOND } from '../base/time.js';
import type { Completion } from '../parts/usb-host/transfer.js';
import type { UsbHost } from '../parts/usb-host/usb-host.js';
import type { Board, Input } from './board.js';

/** Longer than a host's patience with one request. */
export const HOST_PATIENCE = 6 * SECOND;
/** Short enough for a task's caller to stay responsive. */
export const LONGEST_SLICE = 100 * MILLISECOND;

/** The one way to work a board: it acts on parts, and runs until a condition holds or a limit is reached. */
export class Driver {
  /** After each stretch of a run. For each instruction, use the board's `loop.inspect`. */
  readonly advanced = new Signal();
  /** No run goes past this time, or past the first instruction boundary at this cycle. */
  readonly limits = { time: NEVER, cycles: NEVER };
  /** Of several boards, the one whose listeners can stop a run exactly. A limit on cycles needs it to be `board`. */
  leader: Board;
  private waiting: { isDone: () => boolean; hasHappened: boolean } | undefined;

  constructor(readonly board: Board) {
    this.leader = board;
  }

  /** It takes no time. */
  act(input: Input): void {
    this.board.act(input);
  }

  /** Runs one stretch towards a time. A stop of the board's loop ends it sooner. */
  advance(time: number): void {
    this.leader.runUntil(Math.min(time, this.limits.time), this.limits.cycles);
    this.advanced.emit();
  }

  /** Gives false if `patience` or a limit runs out first. `isDone` is asked `every` so many ticks, and at each `look`. */
  *runUntil(isDone: () => boolean, patience = NEVER, every = MILLISECOND): Task<boolean> {
    const { board, limits } = this;
    const end = Math.min(board.now + patience, limits.time);
    const waiting = (this.waiting = { isDone, hasHappened: false });
    const goesOn = (): boolean =>
      !this.look() && board.now < end && board.chip.cpu.clock.cycles < limits.cycles;
    try {
      for (let isFirst = true; goesOn(); isFirst = false) {
        if (!isFirst) yield;
        this.advance(Math.min(end, board.now + every));
      }
    } finally {
      this.waiting = undefined;
    }
    return waiting.hasHappened;
  }

  *runFor(ticks: number): Task {
    yield* this.runUntil(() => false, ticks, LONGEST_SLICE);
  }

  /** For listeners and inspectors: asks at once whether the run is done, so that nothing brief is missed. */
  readonly look = (): boolean => {
    const { waiting } = this;
    if (waiting && !waiting.hasHappened && waiting.isDone()) {
      waiting.hasHappened = true;
      this.board.stop();
    }
    return waiting?.hasHappened ?? false;
  };

  /** Until the host can take input. False if it cannot in time. */
  waitForHost(): Task<boolean> {
    const { host } = this.board.hostBoard;
    return this.runUntil(() => host?.ready ?? true, HOST_PATIENCE);
  }

  /** Until the transfer that was submitted last is over. Undefined if it is not in time. */
  *waitForTransfer({ queue }: UsbHost): Task<Completion | undefined> {
    const newest = queue.state.nextId - 1;
    let completed: Completion | undefined;
    const stopListening = queue.completed.listen((completion) => {
      if (completion.id === newest) completed = completion;
    });
    yield* this.runUntil(() => completed !== undefined, HOST_PATIENCE);
    stopListening();
    return completed;
  }
}
