import type { Timer } from '../../circuit/scheduler.js';
import { Signal } from '../../circuit/signal.js';
import { MILLISECOND, SECOND } from '../../circuit/time.js';
import type { CodeOptions } from '../../image/options.js';
import { TIMEOUT } from '../../isa/flags.js';
import { fieldReader, maskOf } from '../../isa/registers.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';

export type PowerMode = 'normal' | 'dualClock' | 'powerDown' | 'off';
export type TimeInModes = Record<PowerMode, number>;

const RUN = maskOf('RUN');
const NO_DUAL_CLOCK = maskOf('NO_DUAL_CLOCK');
const slowClockOf = fieldReader('SLOW_CLOCK');
const SLOW_CLOCK_HERTZ = [500, 4000, 32_000, 256_000];

/** The system clock and the power modes. */
export class Power {
  /** When the resonator stops, and when it is steady again. */
  readonly resonatorChanged = new Signal();
  readonly fellAsleep = new Signal();
  readonly modeChanged = new Signal();
  /** One period of the resonator. */
  readonly foscTicks: number;
  readonly startupTicks: number;

  private readonly state = {
    mode: 'normal' as PowerMode,
    modeSince: 0,
    timeIn: { normal: 0, dualClock: 0, powerDown: 0, off: 0 },
    resonatorSteady: true,
    /** How long the resonator had been steady in all when it last started or stopped, and when that was. */
    resonatorTotal: 0,
    resonatorSince: 0,
  };
  private readonly startup: Timer;
  private readonly control: IoRegister;
  private readonly modeControl: IoRegister;

  constructor(
    private readonly cpu: Cpu,
    private readonly options: CodeOptions,
  ) {
    const { circuit, io } = cpu;
    circuit.store.keep('power', this.state);
    this.foscTicks = SECOND / (options.frequency * 1e6);
    this.startupTicks = options.startup * MILLISECOND;
    this.control = io.named('IOCE');
    this.modeControl = io.named('IOCA');
    this.startup = circuit.scheduler.timer('startup', () => {
      this.control.put(RUN, true);
      this.setResonator(this.mode === 'normal');
    });
    this.control.onChange(NO_DUAL_CLOCK | RUN, () => {
      if (!this.control.has(RUN)) this.sleep();
      else this.start(this.control.has(NO_DUAL_CLOCK) ? this.startupTicks : 0);
    });
    this.modeControl.onChange(maskOf('SLOW_CLOCK'), () => this.selectClock());
    cpu.sleeping.listen(() => this.sleep());
  }

  get mode(): PowerMode {
    return this.state.mode;
  }

  get executes(): boolean {
    return this.state.mode === 'normal' || this.state.mode === 'dualClock';
  }

  get resonatorSteady(): boolean {
    return this.state.resonatorSteady;
  }

  /** Time as PWM and pattern detection see it: it stands still while the resonator does. */
  get resonatorTime(): number {
    const { resonatorSteady, resonatorTotal, resonatorSince } = this.state;
    return resonatorTotal + (resonatorSteady ? this.cpu.circuit.now - resonatorSince : 0);
  }

  /** Sets a timer for a moment of `resonatorTime`. Call it again whenever the resonator changes. */
  setOnResonator(timer: Timer, time: number): void {
    if (this.resonatorSteady) timer.after(time - this.resonatorTime);
    else timer.cancel();
  }

  timeInModes(): TimeInModes {
    const { timeIn, mode, modeSince } = this.state;
    return { ...timeIn, [mode]: timeIn[mode] + this.cpu.circuit.now - modeSince };
  }

  /** The specification's upper limits, weighted by time. The 256 kHz figure bounds the slower clocks too. */
  meanMicroamps({ normal, dualClock, powerDown, off }: TimeInModes): number {
    const charge =
      normal * (this.options.frequency === 12 ? 20_000 : 10_000) + dualClock * 250 + powerDown * 100;
    return charge / Math.max(1, normal + dualClock + powerDown + off);
  }

  wake(): void {
    if (this.mode === 'powerDown') this.start(this.startupTicks);
  }

  /** Lets the CPU run, on the clock that IOCE selects, after a delay. */
  start(delay: number): void {
    const { clock, circuit } = this.cpu;
    this.setMode(this.control.has(NO_DUAL_CLOCK) ? 'normal' : 'dualClock');
    this.selectClock();
    clock.holdUntil(circuit.now + delay);
    this.setResonator(delay === 0 && this.mode === 'normal');
    if (delay > 0) this.startup.after(delay);
  }

  switchOff(): void {
    this.halt('off');
  }

  private sleep(): void {
    this.cpu.setTimeoutAndPower(TIMEOUT);
    this.control.put(RUN, false);
    this.halt('powerDown');
    this.fellAsleep.emit();
  }

  private halt(mode: PowerMode): void {
    this.cpu.clock.endBurst();
    this.startup.cancel();
    this.setMode(mode);
    this.setResonator(false);
  }

  private selectClock(): void {
    const slow = SECOND / SLOW_CLOCK_HERTZ[slowClockOf(this.modeControl.value)];
    this.cpu.clock.setCycleTicks(2 * (this.mode === 'dualClock' ? slow : this.foscTicks));
  }

  private setMode(mode: PowerMode): void {
    Object.assign(this.state, { timeIn: this.timeInModes(), modeSince: this.cpu.circuit.now, mode });
    this.modeChanged.emit();
  }

  private setResonator(steady: boolean): void {
    if (steady === this.resonatorSteady) return;
    const { now } = this.cpu.circuit;
    Object.assign(this.state, {
      resonatorTotal: this.resonatorTime,
      resonatorSince: now,
      resonatorSteady: steady,
    });
    this.resonatorChanged.emit();
  }
}
