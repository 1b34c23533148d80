import { formatDuration } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { type Pin, pinName } from '../../isa/pins.js';
import type { Watch } from '../../sim/circuit/net-watchers.js';
import type { Meter } from './condition.js';
import { describeUndecided } from './pin-level.js';

/** In percent. Less than one step of the PWM, which is 0.39%. */
const TOLERANCE = 0.3;

interface Edge {
  time: number;
  high: boolean;
  /** Since the start of the stretch. */
  timeHigh: number;
}

/** Measures whole periods, which must fill the stretch. Only 0% and 100% need none. */
export class DutyMeter implements Meter {
  readonly expected: string;
  private readonly watch: Watch;
  private start = 0;
  private first: Edge | undefined;
  private latest: Edge | undefined;
  /** The last edge that is a whole number of periods after the first. */
  private closing: Edge | undefined;
  /** The longest time from one edge to the next, at each level. */
  private longest = { low: 0, high: 0 };
  /** The first stretch of time in which the pin had no level, and whether there was another. */
  private undecided: { what: string; from: number; to?: number; recurs?: boolean } | undefined;

  constructor(
    readonly board: Board,
    private readonly pin: Pin,
    private readonly wanted: number,
  ) {
    this.expected = `a duty cycle of ${wanted}% on ${board.prefix}${pinName(pin)}`;
    this.watch = board.circuit.nets.watch([pin], (_, high) => this.noteEdge(high));
  }

  restart(): void {
    this.start = this.board.now;
    this.first = this.latest = this.closing = this.undecided = undefined;
    this.longest = { low: 0, high: 0 };
  }

  sample(): void {
    const { undecided, board } = this;
    const what = describeUndecided(board, this.pin);
    if (!undecided) this.undecided = what ? { what, from: board.now } : undefined;
    else if (!what) undecided.to ??= board.now;
    else if (undecided.to !== undefined) undecided.recurs = true;
  }

  stop(): void {
    this.watch.remove();
  }

  holds(): boolean {
    const needsPeriods = this.wanted !== 0 && this.wanted !== 100;
    if (this.missingLevel || (needsPeriods && this.gap)) return false;
    return Math.abs(this.percent - this.wanted) <= TOLERANCE;
  }

  actual(): string {
    if (this.missingLevel) return `it is ${this.missingLevel}`;
    const share = `it is ${Number(this.percent.toFixed(1))}%`;
    return this.gap ? `${share}, ${this.gap}` : share;
  }

  private noteEdge(high: boolean): void {
    this.sample();
    const edge = { time: this.board.now, high, timeHigh: this.timeHigh(!high) };
    const ended = high ? 'low' : 'high';
    if (this.latest) this.longest[ended] = Math.max(this.longest[ended], edge.time - this.latest.time);
    this.first ??= edge;
    if (high === this.first.high && edge.time > this.first.time) this.closing = edge;
    this.latest = edge;
  }

  /** Up to now, given the level since the last edge. */
  private timeHigh(isHigh: boolean): number {
    const { time, timeHigh } = this.latest ?? { time: this.start, timeHigh: 0 };
    return timeHigh + (isHigh ? this.board.now - time : 0);
  }

  private get margin(): number {
    return ((this.board.now - this.start) * TOLERANCE) / 100;
  }

  /** Every pin floats at power-on, so that is let pass if the firmware soon ends it. */
  private get missingLevel(): string | undefined {
    const { what, from, to = Infinity, recurs } = this.undecided ?? {};
    return from === 0 && to <= this.margin && !recurs ? undefined : what;
  }

  /** Why the periods do not fill the stretch, if they do not. */
  private get gap(): string | undefined {
    const { first, latest, longest, start } = this;
    const { now } = this.board;
    if (!first || !latest) return 'with no edge';
    if (!this.closing) return `with no whole period in ${formatDuration(now - start)}`;
    // The margin is for periods that vary, as those made by software do.
    const allowed = (high: boolean): number => (high ? longest.high : longest.low) + this.margin;
    if (now - latest.time > allowed(latest.high))
      return `and the pulses stopped at ${formatDuration(latest.time)}`;
    return first.time - start > allowed(!first.high)
      ? `and the pulses began only at ${formatDuration(first.time)}`
      : undefined;
  }

  private get percent(): number {
    const { first, closing, board } = this;
    if (first && closing && !this.gap)
      return (100 * (closing.timeHigh - first.timeHigh)) / (closing.time - first.time);
    return (100 * this.timeHigh(board.circuit.nets.isHigh(this.pin))) / (board.now - this.start);
  }
}
