import { NEVER } from '../../base/time.js';
import { COMMON_RAM } from '../../isa/core.js';
import type { Watch } from '../../sim/circuit/net-watchers.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import type { Cpu } from '../../sim/cpu/cpu.js';
import type { Interrupts } from '../../sim/peripherals/interrupts.js';
import type { Power } from '../../sim/peripherals/power.js';
import { CHANNEL_PINS, PATTERN_CELLS } from './description.js';
import { IOCA, RB, RF } from './registers.js';

const WAS_HIGH = [RB.SE1_HIGH, RB.SE2_HIGH];
const FLAGS = [RF.SE1_IF, RF.SE2_IF];
const FULL_COUNT = 0xff;
/** The fastest sampling that is available, 1.5 MHz, in ticks. */
const SHORTEST_PERIOD = 64;

/** Samples are numbered from the moment that sampling began. */
interface Channel {
  high: boolean;
  countsFrom: number;
  /** The sample that decides whether a change was real. */
  confirmAt: number;
}

/** Measures the pulses on P92 and P93. Only the samples at which something can happen are events. */
export class PatternDetection {
  private readonly state = {
    /** In ticks; 0 while nothing is sampled. */
    period: 0,
    /** The resonator time of sample 0. */
    origin: 0,
    channels: CHANNEL_PINS.map((): Channel => ({ high: false, countsFrom: 0, confirmAt: NEVER })),
    thresholds: [0, 0, 0, 0],
  };
  private readonly timers: EventTimer[];
  private readonly watch: Watch;

  constructor(
    private readonly cpu: Cpu,
    private readonly interrupts: Interrupts,
    private readonly power: Power,
  ) {
    const { circuit, io } = cpu;
    circuit.store.keep('pattern', this.state);
    this.timers = CHANNEL_PINS.map((_, n) =>
      circuit.scheduler.timer(`pattern ${n + 1}`, () => this.sample(n)),
    );
    this.watch = circuit.nets.watch(CHANNEL_PINS, (pin) => this.plan(CHANNEL_PINS.indexOf(pin)));
    io.onChange([RB.PATTERN_RATE, IOCA.PATTERN_ON], () => this.restart());
    power.resonatorChanged.listen(() => this.planBoth());
    circuit.store.restored.listen(() => this.connect());
    cpu.writeBorrowed = (cell, value) => void (this.state.thresholds[cell - COMMON_RAM] = value);
  }

  reset(): void {
    this.state.thresholds.fill(0);
    this.restart();
  }

  private restart(): void {
    const { state, cpu, power } = this;
    const rate = cpu.io.get(RB.PATTERN_RATE);
    const period = power.foscTicks << rate;
    const on = this.cpu.io.has(IOCA.PATTERN_ON);
    if (on && period < SHORTEST_PERIOD) {
      cpu.warn(
        'pattern-rate',
        `pattern detection cannot sample at Fosc / ${2 ** rate}, so it measures nothing`,
      );
    }
    state.period = on && period >= SHORTEST_PERIOD ? period : 0;
    state.origin = power.resonatorTime;
    state.channels = CHANNEL_PINS.map((pin) => ({
      high: cpu.circuit.nets.isHigh(pin),
      countsFrom: 0,
      confirmAt: NEVER,
    }));
    for (const timer of this.timers) timer.cancel();
    this.connect();
    this.planBoth();
  }

  private connect(): void {
    this.cpu.plainWritesFrom = COMMON_RAM + (this.cpu.io.has(IOCA.PATTERN_ON) ? PATTERN_CELLS.length : 0);
    this.cpu.clock.endBurst();
    this.watch.setActive(this.state.period !== 0);
  }

  private get latestSample(): number {
    return Math.floor((this.power.resonatorTime - this.state.origin) / this.state.period);
  }

  private differs(n: number): boolean {
    return this.cpu.circuit.nets.isHigh(CHANNEL_PINS[n]) !== this.state.channels[n].high;
  }

  private planBoth(): void {
    CHANNEL_PINS.forEach((_, n) => this.plan(n));
  }

  private plan(n: number): void {
    const { period, origin, channels } = this.state;
    if (period === 0 || this.timers[n].deadline === this.cpu.circuit.now) return;
    const { countsFrom, confirmAt } = channels[n];
    const look = confirmAt === NEVER && this.differs(n) ? this.latestSample + 1 : confirmAt;
    this.power.setOnResonator(this.timers[n], origin + Math.min(look, countsFrom + FULL_COUNT) * period);
  }

  private sample(n: number): void {
    const channel = this.state.channels[n];
    const sample = this.latestSample;
    const count = sample - channel.countsFrom;
    const debounce =
      channel.confirmAt === NEVER && this.differs(n) ? this.cpu.io.get(RB.PATTERN_DEBOUNCE) : undefined;
    if (debounce !== undefined) channel.confirmAt = sample + debounce;
    const changed = channel.confirmAt === sample && this.differs(n);
    if (channel.confirmAt === sample) channel.confirmAt = NEVER;

    if (changed || count === FULL_COUNT) {
      const index = 2 * n + Number(channel.high);
      this.cpu.storeByHardware(PATTERN_CELLS[index], count, 'pattern detection');
      this.cpu.io.put(WAS_HIGH[n], channel.high);
      if (count > this.state.thresholds[index] || count === FULL_COUNT) this.interrupts.raise(FLAGS[n]);
      channel.countsFrom = sample;
    }
    // The counter stands still during the debounce time.
    channel.countsFrom += debounce ?? 0;
    if (changed) channel.high = !channel.high;
    this.plan(n);
  }
}
