import type { Timer } from '../../circuit/scheduler.js';
import { Signal } from '../../circuit/signal.js';
import { fieldReader, maskOf } from '../../isa/registers.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';

const ON = maskOf('WDT_ON');
const prescalerOf = fieldReader('WDT_PRESCALER');

/** Runs on its own oscillator, so in power-down too. */
export class Watchdog {
  readonly expired = new Signal();
  private readonly timer: Timer;
  private readonly power: IoRegister;
  private readonly control: IoRegister;

  constructor(
    private readonly cpu: Cpu,
    private readonly shortestPeriod: number,
  ) {
    const { circuit, io } = cpu;
    this.power = io.named('IOCE');
    this.control = io.named('CONT');
    this.timer = circuit.scheduler.timer('watchdog', () => {
      if (circuit.now < this.cpu.state.watchdogCleared + this.period) this.plan();
      else this.expired.emit();
    });
    this.power.onChange(ON, () => {
      this.cpu.state.watchdogCleared = circuit.now;
      this.plan();
    });
    this.control.onChange(maskOf('WDT_PRESCALER'), () => this.plan());
  }

  get isOn(): boolean {
    return this.power.has(ON);
  }

  get period(): number {
    return this.shortestPeriod * 2 ** prescalerOf(this.control.value);
  }

  plan(): void {
    if (this.isOn) this.timer.at(this.cpu.state.watchdogCleared + this.period);
    else this.timer.cancel();
  }
}
