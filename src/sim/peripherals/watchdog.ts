import { Signal } from '../../base/signal.js';
import type { Device } from '../../isa/device.js';
import type { EventTimer } from '../circuit/scheduler.js';
import type { Cpu } from '../cpu/cpu.js';

/** Runs on its own oscillator, so in power-down too. */
export class Watchdog {
  /** With its period. */
  readonly expired = new Signal<number>();
  private readonly timer: EventTimer;

  constructor(
    private readonly cpu: Cpu,
    private readonly shortestPeriod: number,
    private readonly bits: NonNullable<Device['watchdog']>,
  ) {
    const { circuit, io, state } = cpu;
    this.timer = circuit.scheduler.timer('watchdog', () => {
      // Before a reset takes the registers that a lagging peripheral goes by.
      circuit.nets.watchers.catchUp();
      if (circuit.now < state.watchdogCleared + this.period) this.plan();
      else this.expired.emit(this.period);
    });
    io.onChange([bits.on], () => (state.watchdogCleared = circuit.now));
    io.onChange([bits.on, bits.prescaler], () => this.plan());
  }

  get isOn(): boolean {
    const { on, option } = this.bits;
    return this.cpu.io.has(on) && (!option || this.cpu.options[option] === true);
  }

  plan(): void {
    if (this.isOn) this.timer.at(this.cpu.state.watchdogCleared + this.period);
    else this.timer.cancel();
  }

  private get period(): number {
    return this.shortestPeriod * 2 ** this.cpu.io.get(this.bits.prescaler);
  }
}
