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
  private readonly state = { clearedAt: 0 };
  private readonly timer: Timer;
  private readonly power: IoRegister;
  private readonly control: IoRegister;

  constructor(
    { circuit, io, clock, clearingWatchdog }: Cpu,
    private readonly shortestPeriod: number,
  ) {
    circuit.store.keep('watchdog', this.state);
    this.power = io.named('IOCE');
    this.control = io.named('CONT');
    // WDTC is frequent, so it only notes the time. The timer finds out when it rings.
    clearingWatchdog.listen(() => (this.state.clearedAt = clock.time));
    this.timer = circuit.scheduler.timer('watchdog', () => {
      if (circuit.now < this.state.clearedAt + this.period) this.plan();
      else this.expired.emit();
    });
    this.power.onChange(ON, () => {
      this.state.clearedAt = circuit.now;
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
    if (this.isOn) this.timer.at(this.state.clearedAt + this.period);
    else this.timer.cancel();
  }
}
