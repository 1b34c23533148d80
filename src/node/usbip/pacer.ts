import { performance } from 'node:perf_hooks';
import { MILLISECOND } from '../../circuit/time.js';

/** Waking costs more than the emulation does, so it is rare unless the client has just asked for something. */
const LAZY_MILLISECONDS = 20;
const PROMPT_MILLISECONDS = 8;
/** Sockets and the terminal get their turn after this long. */
const LONGEST_WORK_MILLISECONDS = 20;
/** What is lost beyond this is not made up for, since a rush would break every time-out the other way. */
const LONGEST_LAG_MILLISECONDS = 250;

/** Something that runs in simulated time. */
export interface Paced {
  readonly board: { readonly now: number };
  /** Runs a short way toward that time. */
  step(toward: number): void;
}

/** Keeps simulated time in step with the wall clock. */
export class Pacer {
  /** The wall time at which simulated time was zero. */
  private origin = performance.now();
  private timer: NodeJS.Timeout | undefined;
  private isLazy = true;

  constructor(
    private readonly subject: Paced,
    private readonly speed: number,
    private readonly events: { fellBehind(): void; failed(error: unknown): void },
  ) {
    this.wakeIn(LAZY_MILLISECONDS);
  }

  hurry(): void {
    if (this.timer && this.isLazy) this.wakeIn(PROMPT_MILLISECONDS);
  }

  private wakeIn(milliseconds: number): void {
    clearTimeout(this.timer);
    this.isLazy = milliseconds === LAZY_MILLISECONDS;
    this.timer = setTimeout(() => this.tick(), milliseconds);
  }

  /** Gives false if work is left. */
  private catchUp(): boolean {
    const { subject, speed } = this;
    const started = performance.now();
    const target = Math.floor((started - this.origin) * speed * MILLISECOND);
    while (this.timer && subject.board.now < target) {
      if (performance.now() - started < LONGEST_WORK_MILLISECONDS) {
        subject.step(target);
        continue;
      }
      const excess = (target - subject.board.now) / (speed * MILLISECOND) - LONGEST_LAG_MILLISECONDS;
      if (excess > 0) {
        this.origin += excess;
        this.events.fellBehind();
      }
      return false;
    }
    return true;
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private tick(): void {
    try {
      const wait = this.catchUp() ? LAZY_MILLISECONDS : 0;
      if (this.timer) this.wakeIn(wait);
    } catch (error) {
      this.events.failed(error);
    }
  }
}
