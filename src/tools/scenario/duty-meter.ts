import { formatDuration } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { type Pin, pinName } from '../../isa/pins.js';
import type { Watch } from '../../sim/circuit/net-watchers.js';
import type { Meter } from './conditions.js';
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
  /** The last two edges, the newer first. */
  private latest: Edge[] = [];
  /** The last edge that is a whole number of periods after the first. */
  private closing: Edge | undefined;
  private longestPeriod = 0;
  /** The first stretch of time in which the pin had no level, and whether there was another. */
  private undecided: { what: string; from: number; to?: number; recurs?: boolean } | undefined;

  constructor(
    private readonly board: Board,
    private readonly pin: Pin,
    private readonly wanted: number,
  ) {
    this.expected = `a duty cycle of ${wanted}% on ${pinName(pin)}`;
    this.watch = board.circuit.nets.watch([pin], (_, high) => this.noteEdge(high));
  }

  restart(): void {
    this.start = this.board.now;
    this.first = this.closing = this.undecided = undefined;
    this.latest = [];
    this.longestPeriod = 0;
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
    const [previous, periodStart] = this.latest;
    if (periodStart) this.longestPeriod = Math.max(this.longestPeriod, edge.time - periodStart.time);
    this.first ??= edge;
    if (high === this.first.high && edge.time > this.first.time) this.closing = edge;
    this.latest = previous ? [edge, previous] : [edge];
  }

  /** Up to now, given the level since the last edge. */
  private timeHigh(isHigh: boolean): number {
    const { time, timeHigh } = this.latest[0] ?? { time: this.start, timeHigh: 0 };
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
    const { first, start } = this;
    const { now } = this.board;
    if (!first) return 'with no edge';
    if (!this.closing) return `with no whole period in ${formatDuration(now - start)}`;
    // The margin is for periods that vary, as those made by software do.
    const allowed = this.longestPeriod + this.margin;
    const last = this.latest[0].time;
    if (now - last > allowed) return `and the pulses stopped at ${formatDuration(last)}`;
    return first.time - start > allowed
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
