import { SECOND, widenForTime } from '../../base/time.js';
import type { Circuit } from '../circuit/circuit.js';
import type { Scheduler } from '../circuit/scheduler.js';

/** Keeps a burst's arithmetic within small integers. */
const LONGEST_BURST = 2 ** 29;

/** Sums of its multiples are exact. */
const FINEST_TICK = 1 / 1024;

/** The period of a clock, in ticks. It need not be a whole number. */
export function periodOf(hertz: number): number {
  return Math.round(SECOND / hertz / FINEST_TICK) * FINEST_TICK;
}

/**
 * The CPU's place in time. It runs in bursts: an engine gets the cycles up to the next event in `left`, and starts
 * instructions while any are left. Whatever must be seen sooner ends the burst after the current instruction.
 */
export class CycleClock {
  readonly state = {
    /** When the next instruction starts, as of the burst's beginning. */
    time: 0,
    cycles: 0,
    instructions: 0,
    cycleTicks: 32,
  };
  left = 0;
  /** Instructions in this burst so far. */
  executed = 0;
  inBurst = false;
  private granted = 0;
  private readonly scheduler: Scheduler;
  /** The part of a tick by which the next instruction starts after `state.time`. */
  private readonly fraction = { ticks: 0 };

  constructor({ store, scheduler }: Circuit) {
    widenForTime(store.keep('cpu-clock', this.state), 'time');
    this.scheduler = scheduler;
    scheduler.onEarlier = () => this.endBurst();
  }

  /** For a chip whose cycle may be no whole number of ticks. */
  keepFraction({ store }: Circuit): void {
    store.keep('cpu-clock-fraction', this.fraction);
  }

  /** During an instruction, when it started. Otherwise, when the next one starts. */
  get time(): number {
    return this.timeWith(this.left);
  }

  /** The moment of this burst at which so many cycles are left. */
  timeWith(left: number): number {
    return this.state.time + Math.floor(this.fraction.ticks + (this.granted - left) * this.state.cycleTicks);
  }

  get cycles(): number {
    return this.state.cycles + (this.granted - this.left);
  }

  get instructions(): number {
    return this.state.instructions + this.executed;
  }

  /** Brings the circuit's time up to the current instruction, before anything outside the CPU sees it. */
  sync(): void {
    if (this.inBurst) this.scheduler.now = this.time;
  }

  /** Grants the instructions that start before a time and before a cycle count. */
  beginBurst(untilTime: number, untilCycle: number): void {
    const { time, cycles, cycleTicks } = this.state;
    const ticks = untilTime - time - this.fraction.ticks;
    const allowed = Math.min(Math.ceil(ticks / cycleTicks), untilCycle - cycles, LONGEST_BURST);
    this.granted = this.left = allowed | 0;
    this.inBurst = true;
  }

  endBurst(): void {
    this.granted -= this.left;
    this.left = 0;
  }

  /** Shortens the burst, if need be, so that no instruction starts at or after this cycle. */
  endBurstBy(cycle: number): void {
    const excess = this.cycles + this.left - cycle;
    if (excess <= 0) return;
    this.granted -= excess | 0;
    this.left -= excess | 0;
  }

  finishBurst(): void {
    this.settle();
    this.state.instructions += this.executed;
    this.executed = 0;
    this.inBurst = false;
  }

  /** The current instruction's own cycles already pass at the new rate. */
  setCycleTicks(ticks: number): void {
    this.settle();
    if (ticks !== this.state.cycleTicks) this.fraction.ticks = 0;
    this.state.cycleTicks = ticks;
  }

  /** No instruction starts before this time. The wait is not counted in cycles. */
  holdUntil(time: number): void {
    this.settle();
    if (time <= this.state.time) return;
    this.state.time = time;
    this.fraction.ticks = 0;
  }

  /** For a reset: the instruction in progress, which on a slow clock lasts milliseconds, ends now. */
  abandonInstruction(): void {
    this.state.time = this.scheduler.now;
    this.fraction.ticks = 0;
  }

  /** Lets cycles pass without instructions. */
  stall(cycles: number): void {
    this.left -= cycles;
    this.settle();
  }

  private settle(): void {
    const { state, fraction } = this;
    const cycles = this.granted - this.left;
    const ticks = fraction.ticks + cycles * state.cycleTicks;
    const whole = Math.floor(ticks);
    state.time += whole;
    state.cycles += cycles;
    fraction.ticks = ticks - whole;
    this.granted = this.left = 0;
  }
}
