import { Signal } from '../../../base/signal.js';
import { MICROSECOND, MILLISECOND, NEVER } from '../../../base/time.js';
import { LineState } from '../../../protocols/usb/waveform.js';
import type { EventTimer } from '../../../sim/circuit/scheduler.js';
import type { Cpu } from '../../../sim/cpu/cpu.js';
import type { IoRegisters } from '../../../sim/io-registers.js';
import type { Interrupts } from '../../../sim/peripherals/interrupts.js';
import type { Power } from '../../../sim/peripherals/power.js';
import type { LineDriver, UsbBus } from '../../../sim/usb-bus.js';
import { IOCA, IOCE, PORT7, PORTS, RC, RF, USB_MODE } from '../registers.js';

const RESET_AFTER = 2.5 * MICROSECOND;
const SUSPEND_AFTER = 3 * MILLISECOND;
const RESUME_SIGNAL = 10 * MILLISECOND;

/** The slow side of the controller: reset, suspend, resume and remote wake-up. It works in every power mode. */
export class UsbLink {
  readonly busReset = new Signal();
  private readonly state = { lastActivity: 0, inReset: false };
  private readonly resetTimer: EventTimer;
  private readonly idleTimer: EventTimer;
  private readonly signalTimer: EventTimer;
  private readonly driver: LineDriver;
  private readonly io: IoRegisters;

  constructor(
    private readonly cpu: Cpu,
    private readonly bus: UsbBus,
    private readonly interrupts: Interrupts,
    private readonly power: Power,
  ) {
    const { circuit, io } = cpu;
    circuit.store.keep('usb-link', this.state);
    this.io = io;
    this.driver = bus.driver('usb-link');
    this.resetTimer = circuit.scheduler.timer('usb-reset', () => this.takeReset());
    this.idleTimer = circuit.scheduler.timer('usb-idle', () => this.checkIdle());
    this.signalTimer = circuit.scheduler.timer('usb-resume', () => this.endResumeSignal());

    circuit.nets.watch(bus.lines, () => {
      if (this.isOn) this.followLines();
    });
    bus.started.listen(({ end }) => {
      if (this.isOn) this.noteActivity(end);
    });
    io.onChange([IOCA.IO_MODE], () => this.restart());
    io.onChange([IOCE.DEVICE_RESUME, IOCE.NO_DUAL_CLOCK], () => this.signalResume());

    // Packets do not go through the nets, so a read of port 7 gets their bits from the bus.
    const port = io.of(PORTS[PORT7]);
    const { peek } = port;
    const isSteady = (port.isSteady = () => !bus.isBusy || !this.isOn);
    port.peek = () => (isSteady() ? peek() : (peek() & ~0x30) | (bus.packetLine << 4));
    // Resume and reset are levels, so one that began just before the sleep is not lost.
    power.fellAsleep.listen(() => {
      if (this.isOn && !this.signalling && bus.line !== LineState.J) power.wake();
    });
  }

  get isOn(): boolean {
    return this.io.has(USB_MODE);
  }

  restart(): void {
    if (this.isOn) return this.followLines();
    this.state.inReset = false;
    for (const timer of [this.resetTimer, this.idleTimer]) timer.cancel();
    this.io.put(RC.SUSPENDED, false);
    if (this.signalling) this.driver.release();
    this.signalTimer.cancel();
  }

  private get signalling(): boolean {
    return this.signalTimer.deadline !== NEVER;
  }

  private followLines(): void {
    if (this.signalling) return;
    const { line } = this.bus;
    if (line !== LineState.Se0) {
      this.state.inReset = false;
      this.resetTimer.cancel();
    } else if (!this.state.inReset && this.resetTimer.deadline === NEVER) this.resetTimer.after(RESET_AFTER);
    this.noteActivity(this.cpu.circuit.now);
  }

  private takeReset(): void {
    this.state.inReset = true;
    this.busReset.emit();
    this.interrupts.raise(RF.RESET_IF);
    this.power.wake();
  }

  private noteActivity(until: number): void {
    this.state.lastActivity = until;
    if (this.idleTimer.deadline === NEVER) this.idleTimer.at(until + SUSPEND_AFTER);
    if (!this.io.has(RC.SUSPENDED) || this.signalling) return;
    if (!this.io.has(IOCE.NO_DUAL_CLOCK)) this.interrupts.raise(RF.RESUME_IF);
    this.endSuspend();
  }

  private checkIdle(): void {
    const due = this.state.lastActivity + SUSPEND_AFTER;
    if (this.cpu.circuit.now < due) return this.idleTimer.at(due);
    if (this.bus.line !== LineState.J) return;
    this.io.put(RC.SUSPENDED, true);
    this.interrupts.raise(RF.SUSPEND_IF);
    this.signalResume();
  }

  private endSuspend(): void {
    this.io.put(RC.SUSPENDED, false);
    this.io.put(IOCE.DEVICE_RESUME, false);
    this.power.wake();
  }

  private signalResume(): void {
    const asked = this.io.has(IOCE.DEVICE_RESUME) && !this.io.has(IOCE.NO_DUAL_CLOCK);
    if (!asked || !this.io.has(RC.SUSPENDED) || this.signalling) return;
    if (!this.io.has(IOCA.REMOTE_WAKEUP)) {
      this.cpu.warn(
        'usb-wakeup-not-allowed',
        'firmware signals resume, but the host has not allowed remote wake-up',
      );
    }
    this.signalTimer.after(RESUME_SIGNAL);
    this.driver.hold(LineState.K);
  }

  private endResumeSignal(): void {
    this.endSuspend();
    this.driver.release();
    this.followLines();
  }
}
