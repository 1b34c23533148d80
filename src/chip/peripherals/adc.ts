import type { Timer } from '../../circuit/scheduler.js';
import { SECOND } from '../../circuit/time.js';
import { REGULATOR_VOLTS } from '../../circuit/voltage.js';
import { pinNamed } from '../../isa/pins.js';
import { fieldReader, maskOf } from '../../isa/registers.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';

const START = maskOf('ADC_START');
const channelOf = fieldReader('ADC_CHANNEL');
const rateOf = fieldReader('ADC_RATE');
const CHANNEL_PINS = [5, 8, 6].flatMap((port) =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => pinNamed(`P${port}${bit}`)),
);
const FASTEST_CLOCK = SECOND / 256_000;
const CLOCKS_PER_CONVERSION = 12;
/** Keeps a voltage that is exactly on a step, such as half the reference, from falling below it by rounding. */
const ROUNDING = 1e-9;

export class Adc {
  private readonly state = { sample: 0 };
  private readonly timer: Timer;
  private readonly control: IoRegister;
  private readonly rate: IoRegister;

  constructor(
    private readonly cpu: Cpu,
    private readonly options: { present: boolean; haltsCpu: boolean },
  ) {
    const { circuit, io } = cpu;
    circuit.store.keep('adc', this.state);
    const control = (this.control = io.named('ERA'));
    const low = io.named('ERB');
    const high = io.named('ERC');
    this.rate = io.named('ERD');
    low.protect(0xff);
    high.protect(0xff);
    control.accept = (value) => (value & (START | maskOf('ADC_CHANNEL'))) | (control.value & START);
    control.onChange(START, () => this.start());
    this.timer = circuit.scheduler.timer('adc', () => {
      high.value = this.state.sample >> 2;
      low.value = this.state.sample << 6;
      control.put(START, false);
    });
  }

  reset(): void {
    this.timer.cancel();
  }

  private start(): void {
    const { cpu, options } = this;
    const channel = channelOf(this.control.value);
    if (!options.present || channel >= CHANNEL_PINS.length) {
      if (options.present)
        cpu.warn('adc-channel', `the ADC has channels 0 to 23, so ${channel} starts nothing`);
      else cpu.warn('missing-peripheral', 'the EM78M611EA has no ADC');
      this.control.put(START, false);
      return;
    }
    const { nets } = cpu.circuit;
    const pin = CHANNEL_PINS[channel];
    const volts = Number.isNaN(nets.volts(pin))
      ? Number(nets.isHigh(pin)) * REGULATOR_VOLTS
      : nets.volts(pin);
    this.state.sample = Math.max(0, Math.min(1023, Math.floor((1024 * volts) / REGULATOR_VOLTS + ROUNDING)));

    const duration = (CLOCKS_PER_CONVERSION * FASTEST_CLOCK) << rateOf(this.rate.value);
    this.timer.after(duration);
    // The starting instruction's own cycle is part of the wait.
    if (options.haltsCpu) cpu.clock.stall(Math.ceil(duration / cpu.clock.state.cycleTicks) - 1);
  }
}
