import { MILLISECOND, SECOND } from '../base/time.js';
import type { Board } from './board.js';

/** In milliseconds. What is lost beyond this is not made up for, since a rush would break every time-out the other way. */
const LONGEST_LAG = 250;
const LONGEST_GOAL = 60 * SECOND;

/** Keeps a board's time in step with a wall clock, which counts milliseconds. */
export class Pacer {
  /** The wall time that the run has caught up with. */
  private caughtUp: number;

  constructor(
    private readonly board: Board,
    private readonly wallClock: () => number,
  ) {
    this.caughtUp = wallClock();
  }

  /**
   * Calls `advance` until the board has caught up, `budget` milliseconds are spent, or it gives false. `speed` is the
   * share of real time, and Infinity is flat out. Gives `lagging` if time was lost for good.
   */
  catchUp(speed: number, budget: number, advance: (goal: number) => boolean): 'done' | 'busy' | 'lagging' {
    const { board } = this;
    const [wall, start] = [this.wallClock(), board.now];
    const from = Math.max(this.caughtUp, wall - LONGEST_LAG);
    const hasLostTime = from > this.caughtUp;
    const goal =
      start + Math.floor(Math.min(Math.max(wall - from, 0.01) * speed * MILLISECOND, LONGEST_GOAL));
    while (board.now < goal && this.wallClock() < wall + budget && advance(goal));
    this.caughtUp = speed === Infinity ? wall : from + (board.now - start) / (speed * MILLISECOND);
    return board.now >= goal ? 'done' : hasLostTime ? 'lagging' : 'busy';
  }
}
