import { Signal } from '../../base/signal.js';
import { MILLISECOND, NEVER } from '../../base/time.js';
import { TIMEOUT } from '../../isa/core.js';
import { type Clocking, clockingOf, type Power as PowerSpec, requireRunnable } from '../../isa/device.js';
import type { EventTimer } from '../circuit/scheduler.js';
import type { Cpu } from '../cpu/cpu.js';
import { periodOf } from '../cpu/cycle-clock.js';

export type PowerMode = 'normal' | 'dualClock' | 'idle' | 'powerDown' | 'off';
/** With `idle` once the chip has been idle. */
export type TimeInModes = Record<Exclude<PowerMode, 'idle'>, number> & { idle?: number };

/** As scenarios spell them. */
export const POWER_MODE_NAMES = {
  normal: 'normal',
  dualClock: 'dual-clock',
  idle: 'idle',
  powerDown: 'power-down',
  off: 'off',
} as const;

/** The system clock and the power modes. */
export class Power {
  /** When the resonator stops, when it is steady again, and when the PLL takes another rate. */
  readonly resonatorChanged = new Signal();
  readonly fellAsleep = new Signal();
  readonly modeChanged = new Signal();
  readonly startupTicks: number;
  private readonly wakeTicks: number;
  private readonly clocking: Clocking;

  private readonly state = {
    mode: 'normal' as PowerMode,
    modeSince: 0,
    timeIn: { normal: 0, dualClock: 0, powerDown: 0, off: 0 } as TimeInModes,
    resonatorSteady: true,
    /** How long the resonator had been steady in all when it last started or stopped, and when that was. */
    resonatorTotal: 0,
    resonatorSince: 0,
  };
  /** Only a chip with a reset pin keeps it in the store. */
  private readonly resetPin = { isHeld: false };
  private readonly startup: EventTimer;
  readonly spec: PowerSpec;

  /** `megahertz` is the board's, on a chip whose options leave it open. */
  constructor(
    private readonly cpu: Cpu,
    megahertz?: number,
  ) {
    const { circuit, io, options } = cpu;
    requireRunnable(cpu.device);
    const { run, slowClock } = (this.spec = withResetVolts(
      cpu.device.power,
      Number(options.resetVolts ?? 0),
    ));
    circuit.store.keep('power', this.state);
    if (options.resetPin) circuit.store.keep('reset-hold', this.resetPin);
    const clocking = clockingOf(cpu.device, options);
    this.clocking = { ...clocking, megahertz: megahertz ?? clocking.megahertz };
    this.startupTicks = clocking.startupMs * MILLISECOND;
    this.wakeTicks = clocking.wakeMs * MILLISECOND;
    if (this.spec.clocking) cpu.clock.keepFraction(circuit);
    this.startup = circuit.scheduler.timer('startup', () => {
      if (run) io.put(run, true);
      this.setResonator(this.mode === 'normal');
    });

    io.onChange([run ?? [], slowClock?.off ?? []].flat(), () => {
      if (run && !io.has(run)) this.sleep();
      else this.start(this.selectsSlowClock ? 0 : this.wakeTicks);
    });
    if (slowClock?.rate) io.onChange([slowClock.rate], () => this.selectClock());
    if (clocking.pll)
      io.onChange([clocking.pll.rate], () => {
        this.selectClock();
        this.resonatorChanged.emit();
      });
    cpu.sleeping.listen(() => this.sleep());
  }

  get mode(): PowerMode {
    return this.state.mode;
  }

  /** Of the main clock. */
  get megahertz(): number {
    const { pll, megahertz } = this.clocking;
    return pll ? pll.hertz[this.cpu.io.get(pll.rate)] / 1e6 : megahertz;
  }

  /** One period of it. */
  get foscTicks(): number {
    return periodOf(this.megahertz * 1e6);
  }

  get isAsleep(): boolean {
    return this.state.mode === 'powerDown' || this.state.mode === 'idle';
  }

  get executes(): boolean {
    return (this.state.mode === 'normal' || this.state.mode === 'dualClock') && !this.resetPin.isHeld;
  }

  get isHeld(): boolean {
    return this.resetPin.isHeld;
  }

  /** Not while it starts up after a sleep. */
  get isAwake(): boolean {
    const { run } = this.spec;
    return this.executes && (run ? this.cpu.io.has(run) : this.startup.deadline === NEVER);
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
  setOnResonator(timer: EventTimer, time: number): void {
    if (this.resonatorSteady) timer.after(time - this.resonatorTime);
    else timer.cancel();
  }

  /** Since power-on, or since an earlier answer. */
  timeInModes(since?: TimeInModes): TimeInModes {
    const { timeIn, mode, modeSince } = this.state;
    const times = { ...timeIn, [mode]: (timeIn[mode] ?? 0) + this.cpu.circuit.now - modeSince };
    for (const [each, ticks] of Object.entries(since ?? {}) as [PowerMode, number][])
      times[each] = (times[each] ?? 0) - ticks;
    return times;
  }

  /** The specification's figures, weighted by time. */
  meanMicroamps({ normal, dualClock, idle = 0, powerDown, off }: TimeInModes): number {
    const limits = this.spec.microamps;
    const running = interpolate(limits.normal, this.megahertz);
    const charge =
      normal * running +
      dualClock * limits.dualClock +
      idle * (limits.idle ?? 0) +
      powerDown * limits.powerDown;
    return charge / Math.max(1, normal + dualClock + idle + powerDown + off);
  }

  wake(): void {
    if (this.isAsleep) this.start(this.mode === 'idle' && this.selectsSlowClock ? 0 : this.wakeTicks);
  }

  /** Lets the CPU run, on the clock that firmware selects, after a delay. */
  start(delay: number): void {
    const { clock, circuit } = this.cpu;
    this.setMode(this.selectsSlowClock ? 'dualClock' : 'normal');
    this.selectClock();
    clock.holdUntil(circuit.now + delay);
    this.setResonator(delay === 0 && this.mode === 'normal');
    if (delay > 0) this.startup.after(delay);
  }

  /** Keeps the CPU from running until the next `start`. The oscillator goes on. */
  hold(): void {
    this.resetPin.isHeld = true;
  }

  switchOff(): void {
    this.halt('off');
  }

  private sleep(): void {
    this.cpu.setTimeoutAndPower(TIMEOUT);
    if (this.spec.run) this.cpu.io.put(this.spec.run, false);
    this.halt(this.spec.idle && this.cpu.io.has(this.spec.idle) ? 'idle' : 'powerDown');
    this.fellAsleep.emit();
  }

  private halt(mode: PowerMode): void {
    this.cpu.clock.endBurst();
    this.startup.cancel();
    this.setMode(mode);
    this.setResonator(false);
  }

  private get selectsSlowClock(): boolean {
    return this.spec.slowClock !== undefined && !this.cpu.io.has(this.spec.slowClock.off);
  }

  private selectClock(): void {
    const slow = this.mode === 'dualClock' && this.spec.slowClock;
    const period = slow ? periodOf(slow.hertz[slow.rate ? this.cpu.io.get(slow.rate) : 0]) : this.foscTicks;
    this.cpu.clock.setCycleTicks(2 * period);
  }

  private setMode(mode: PowerMode): void {
    this.resetPin.isHeld = false;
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

/** A low-voltage reset has no hysteresis: a supply at exactly its level is enough. */
function withResetVolts(spec: PowerSpec, volts: number): PowerSpec {
  return volts > 0 ? { ...spec, volts: [volts, volts - 1e-9] } : spec;
}

/** On the line through the table's first and last entry, unless it has this one. */
function interpolate(table: Record<number, number>, at: number): number {
  const keys = Object.keys(table).map(Number);
  const [first, last] = [Math.min(...keys), Math.max(...keys)];
  return table[at] ?? table[first] + ((table[last] - table[first]) * (at - first)) / (last - first);
}
