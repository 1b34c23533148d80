import type { Board } from '../../board/board.js';
import type { Sink } from './trace.js';

/** Enough to make sorting cheap. */
const BATCH = 4096;

/**
 * Passes on the events of all boards in order of time, and those of one moment in the order of the boards. Each board
 * must give its own in order. They wait only until no board can be behind them, or the stretch of the run is over.
 */
export class TimeOrder<Event> {
  private waiting: { time: number; rank: number; event: Event }[] = [];
  private most = BATCH;
  private readonly stopListening: () => void;

  /** `collect` adds the events up to a time that their sources tell of only when asked. */
  constructor(
    private readonly main: Board,
    private readonly write: Sink<Event>,
    private readonly collect?: (time: number) => void,
  ) {
    this.stopListening = main.settled.listen(() => this.release(main.now));
  }

  /** `rank` is the board's place in `boards`. */
  add(rank: number, time: number, event: Event): void {
    this.waiting.push({ time, rank, event });
  }

  /** For a listener to the board that is running, so that a long stretch does not fill the memory. */
  trim(running: Board): void {
    if (this.waiting.length < this.most) return;
    const reached = this.main.boards.map((each) => (each === running ? each.now : each.loop.nextActivity));
    this.release(Math.min(...reached) - 1);
  }

  finish(): void {
    this.stopListening();
    this.release(this.main.now);
  }

  private release(upTo: number): void {
    this.collect?.(upTo);
    if (this.waiting.length === 0) return;
    const sorted = this.waiting.sort((a, b) => a.time - b.time || a.rank - b.rank);
    const count = sorted.findLastIndex(({ time }) => time <= upTo) + 1;
    this.waiting = sorted.slice(count);
    this.most = 2 * this.waiting.length + BATCH;
    for (let index = 0; index < count; index++) this.write(sorted[index].event);
  }
}
