import type { Timer } from '../../circuit/scheduler.js';
import { Signal } from '../../circuit/signal.js';
import { MICROSECOND, MILLISECOND, NEVER } from '../../circuit/time.js';
import { maskOf } from '../../isa/registers.js';
import { D_MINUS, D_PLUS, LineDriver, type UsbBus } from '../../usb/bus.js';
import { Line } from '../../usb/waveform.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';
import type { Interrupts } from '../peripherals/interrupts.js';
import { isUsbMode, MODE_BITS } from '../peripherals/operating-mode.js';
import type { Power } from '../peripherals/power.js';

const RESET_AFTER = 2.5 * MICROSECOND;
const SUSPEND_AFTER = 3 * MILLISECOND;
const RESUME_SIGNAL = 10 * MILLISECOND;

const SUSPENDED = maskOf('SUSPENDED');
const DEVICE_RESUME = maskOf('DEVICE_RESUME');
const NO_DUAL_CLOCK = maskOf('NO_DUAL_CLOCK');
const REMOTE_WAKEUP = maskOf('REMOTE_WAKEUP');
const RESET_FLAG = maskOf('RESET_IF');
const SUSPEND_FLAG = maskOf('SUSPEND_IF');
const RESUME_FLAG = maskOf('RESUME_IF');

/** The slow side of the controller: reset, suspend, resume and remote wake-up. It works in every power mode. */
export class UsbLink {
  readonly busReset = new Signal();
  private readonly state = { lastActivity: 0, inReset: false };
  private readonly resetTimer: Timer;
  private readonly idleTimer: Timer;
  private readonly signalTimer: Timer;
  private readonly driver: LineDriver;
  private readonly status: IoRegister;
  private readonly modeControl: IoRegister;
  private readonly powerControl: IoRegister;

  constructor(
    private readonly cpu: Cpu,
    private readonly bus: UsbBus,
    private readonly interrupts: Interrupts,
    private readonly power: Power,
  ) {
    const { circuit, io } = cpu;
    circuit.store.keep('usb-link', this.state);
    this.status = io.named('RC');
    this.modeControl = io.named('IOCA');
    this.powerControl = io.named('IOCE');
    this.driver = new LineDriver(circuit.nets, 'usb-link');
    this.resetTimer = circuit.scheduler.timer('usb-reset', () => this.takeReset());
    this.idleTimer = circuit.scheduler.timer('usb-idle', () => this.checkIdle());
    this.signalTimer = circuit.scheduler.timer('usb-resume', () => this.endResumeSignal());

    circuit.nets.watch([D_PLUS, D_MINUS], () => {
      if (this.isOn) this.followLines();
    });
    bus.started.listen(({ end }) => {
      if (this.isOn) this.noteActivity(end);
    });
    this.modeControl.protect(REMOTE_WAKEUP);
    this.modeControl.onChange(MODE_BITS, () => this.restart());
    this.powerControl.onChange(DEVICE_RESUME | NO_DUAL_CLOCK, () => this.signalResume());
    // Resume and reset are levels, so one that began just before the sleep is not lost.
    power.fellAsleep.listen(() => {
      if (this.isOn && !this.signalling && bus.line !== Line.J) power.wake();
    });
  }

  get isOn(): boolean {
    return isUsbMode(this.modeControl.value);
  }

  restart(): void {
    if (this.isOn) return this.followLines();
    this.state.inReset = false;
    for (const timer of [this.resetTimer, this.idleTimer]) timer.cancel();
    this.status.put(SUSPENDED, false);
    if (this.signalling) this.driver.release();
    this.signalTimer.cancel();
  }

  private get signalling(): boolean {
    return this.signalTimer.deadline !== NEVER;
  }

  private followLines(): void {
    if (this.signalling) return;
    const { line } = this.bus;
    if (line !== Line.Se0) {
      this.state.inReset = false;
      this.resetTimer.cancel();
    } else if (!this.state.inReset && this.resetTimer.deadline === NEVER) this.resetTimer.after(RESET_AFTER);
    this.noteActivity(this.cpu.circuit.now);
  }

  private takeReset(): void {
    this.state.inReset = true;
    this.busReset.emit();
    this.interrupts.raise(RESET_FLAG);
    this.power.wake();
  }

  private noteActivity(until: number): void {
    this.state.lastActivity = until;
    if (this.idleTimer.deadline === NEVER) this.idleTimer.at(until + SUSPEND_AFTER);
    if (!this.status.has(SUSPENDED) || this.signalling) return;
    if (!this.powerControl.has(NO_DUAL_CLOCK)) this.interrupts.raise(RESUME_FLAG);
    this.endSuspend();
  }

  private checkIdle(): void {
    const due = this.state.lastActivity + SUSPEND_AFTER;
    if (this.cpu.circuit.now < due) return this.idleTimer.at(due);
    if (this.bus.line !== Line.J) return;
    this.status.put(SUSPENDED, true);
    this.interrupts.raise(SUSPEND_FLAG);
    this.signalResume();
  }

  private endSuspend(): void {
    this.status.put(SUSPENDED, false);
    this.powerControl.put(DEVICE_RESUME, false);
    this.power.wake();
  }

  private signalResume(): void {
    const asked = (this.powerControl.value & (DEVICE_RESUME | NO_DUAL_CLOCK)) === DEVICE_RESUME;
    if (!asked || !this.status.has(SUSPENDED) || this.signalling) return;
    if (!this.modeControl.has(REMOTE_WAKEUP)) {
      this.cpu.warn(
        'usb-wakeup-not-allowed',
        'firmware signals resume, but the host has not allowed remote wake-up',
      );
    }
    this.signalTimer.after(RESUME_SIGNAL);
    this.driver.hold(Line.K);
  }

  private endResumeSignal(): void {
    this.endSuspend();
    this.driver.release();
    this.followLines();
  }
}
