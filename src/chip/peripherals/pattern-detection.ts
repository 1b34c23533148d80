import type { Watch } from '../../circuit/net-watchers.js';
import type { Timer } from '../../circuit/scheduler.js';
import { NEVER } from '../../circuit/time.js';
import { COMMON_RAM } from '../../isa/memory.js';
import { fieldReader, maskOf } from '../../isa/registers.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';
import type { Interrupts } from './interrupts.js';
import { CHANNEL_PINS } from './operating-mode.js';
import type { Power } from './power.js';

const ON = maskOf('PATTERN_ON');
const WAS_HIGH = [maskOf('SE1_HIGH'), maskOf('SE2_HIGH')];
const FLAGS = [maskOf('SE1_IF'), maskOf('SE2_IF')];
const rateOf = fieldReader('PATTERN_RATE');
const debounceOf = fieldReader('PATTERN_DEBOUNCE');
const FULL_COUNT = 0xff;
const BORROWED_CELLS = 4;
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
  private readonly timers: Timer[];
  private readonly watch: Watch;
  private readonly control: IoRegister;
  private readonly modeControl: IoRegister;

  constructor(
    private readonly cpu: Cpu,
    private readonly interrupts: Interrupts,
    private readonly power: Power,
  ) {
    const { circuit, io } = cpu;
    circuit.store.keep('pattern', this.state);
    this.control = io.named('RB');
    this.modeControl = io.named('IOCA');
    this.timers = CHANNEL_PINS.map((_, n) =>
      circuit.scheduler.timer(`pattern ${n + 1}`, () => this.sample(n)),
    );
    this.watch = circuit.nets.watch(CHANNEL_PINS, (pin) => this.plan(CHANNEL_PINS.indexOf(pin)));
    this.control.protect(WAS_HIGH[0] | WAS_HIGH[1]);
    this.control.onChange(maskOf('PATTERN_RATE'), () => this.restart());
    this.modeControl.onChange(ON, () => this.restart());
    power.resonatorChanged.listen(() => this.planBoth());
    circuit.store.restored.listen(() => this.connect());
    cpu.writeBorrowed = (cell, value) => {
      cpu.noteEffect();
      this.state.thresholds[cell - COMMON_RAM] = value;
    };
  }

  reset(): void {
    this.state.thresholds.fill(0);
    this.restart();
  }

  private restart(): void {
    const { state, cpu, power } = this;
    const rate = rateOf(this.control.value);
    const period = power.foscTicks << rate;
    const on = this.modeControl.has(ON);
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
    this.cpu.plainWritesFrom = COMMON_RAM + (this.modeControl.has(ON) ? BORROWED_CELLS : 0);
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
    if (channel.confirmAt === NEVER && this.differs(n))
      channel.confirmAt = sample + debounceOf(this.control.value);
    const changed = channel.confirmAt === sample && this.differs(n);
    if (channel.confirmAt === sample) channel.confirmAt = NEVER;

    const count = sample - channel.countsFrom;
    if (changed || count === FULL_COUNT) {
      const index = 2 * n + Number(channel.high);
      this.cpu.storeByHardware(COMMON_RAM + index, count, 'pattern detection');
      this.control.put(WAS_HIGH[n], channel.high);
      if (count > this.state.thresholds[index] || count === FULL_COUNT) this.interrupts.raise(FLAGS[n]);
      channel.countsFrom = sample;
    }
    if (changed) channel.high = !channel.high;
    this.plan(n);
  }
}
