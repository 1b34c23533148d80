import { MICROSECOND } from '../../base/time.js';
import { type Pin, pinName } from '../../isa/pins.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import { adcReading } from '../../sim/circuit/voltage.js';
import type { Cpu } from '../../sim/cpu/cpu.js';
import type { Interrupts } from '../../sim/peripherals/interrupts.js';
import type { Power } from '../../sim/peripherals/power.js';
import { ANALOG_PINS, REFERENCE_PIN } from './pins.js';
import { ADCR, ADDH, ADDL, ADICH, ADICL, EIESL, ISR } from './registers.js';

const STEPS = 4096;
const DIVIDERS = [4, 16, 32, 64];
const CLOCKS_PER_CONVERSION = 15;
const SHORTEST_CLOCK = 4 * MICROSECOND;
const LOWEST_REFERENCE = 2.5;

/** A conversion takes its sample and its duration at the start, and goes on in sleep. */
export class Adc {
  private readonly state = { sample: 0 };
  private readonly timer: EventTimer;

  constructor(
    private readonly cpu: Cpu,
    interrupts: Interrupts,
    power: Power,
  ) {
    const { circuit, io } = cpu;
    circuit.store.keep('adc', this.state);
    const control = io.of(ADCR);
    control.accept = (value) => {
      if (io.has(ADCR.ADRUN) && (value ^ control.value) & ~ADCR.ADRUN.mask)
        cpu.warn('adc-setup', 'ADCR was changed during a conversion, which goes on as if it had not been');
      return value | (control.value & ADCR.ADRUN.mask);
    };
    io.onChange([ADCR.ADRUN], () => this.start());
    this.timer = circuit.scheduler.timer('adc', () => {
      const { sample } = this.state;
      io.of(ADDH).value = sample >> 4;
      io.of(ADDL).value = (io.get(ADDL) & ~ADDL.ADD_LOW.mask) | (sample & ADDL.ADD_LOW.mask);
      io.put(ADCR.ADRUN, false);
      interrupts.raise(ISR.ADIF);
      if (io.has(EIESL.ADWK)) power.wake();
    });
  }

  get willWake(): boolean {
    return this.cpu.io.has(ADCR.ADRUN) && this.cpu.io.has(EIESL.ADWK);
  }

  reset(): void {
    this.timer.cancel();
  }

  private start(): void {
    const { cpu } = this;
    const period = (cpu.clock.state.cycleTicks / 2) * DIVIDERS[cpu.io.get(ADCR.ADCK)];
    if (period < SHORTEST_CLOCK) {
      const microseconds = Number((period / MICROSECOND).toFixed(2));
      cpu.warn(
        'adc-setup',
        `the ADC's clock has a period of ${microseconds} µs, and needs at least 4 µs to be accurate`,
      );
    }
    this.state.sample = this.sample();
    this.timer.after(CLOCKS_PER_CONVERSION * period);
  }

  private sample(): number {
    const { cpu } = this;
    const { io, circuit } = cpu;
    const fail = (code: 'adc-setup' | 'adc-channel', cause: string): number => {
      cpu.warn(code, `${cause}, so the conversion gives 0`);
      return 0;
    };
    const channel = io.get(ADCR.ADIS);
    const reference = io.has(ADICH.ADREF) ? circuit.nets.volts(REFERENCE_PIN) : circuit.supplyVolts;
    if (!io.has(ADCR.ADP)) return fail('adc-setup', 'ADP is 0');
    if (!(reference > 0)) return fail('adc-setup', 'ADREF is set, but P84 has no voltage');
    if (io.has(ADICH.ADREF) && (reference < LOWEST_REFERENCE || reference > circuit.supplyVolts))
      cpu.warn(
        'adc-setup',
        `the reference on P84 is ${Number(reference.toFixed(2))} V, and must be between 2.5 V and the supply`,
      );
    const offset = 2 * io.get(ADDL.VOF) * (io.has(ADDL.SIGN) ? 1 : -1);
    if (io.has(ADICH.CALI)) return Math.max(0, offset);
    if (channel >= ANALOG_PINS.length)
      return fail('adc-channel', `the ADC has channels 0 to 11, and ${channel} is chosen`);
    const pin = ANALOG_PINS[channel];
    if (!((((io.get(ADICH.ADE_HIGH) << 8) | io.get(ADICL)) >> channel) & 1))
      cpu.warn(
        'adc-channel',
        `AD${channel} is converted, but ADE${channel} leaves ${pinName(pin)} a digital pin`,
      );
    return adcReading(this.voltsAt(pin) + (offset * reference) / STEPS, reference, STEPS);
  }

  /** A net that floats keeps its last level. */
  private voltsAt(pin: Pin): number {
    const { nets, supplyVolts } = this.cpu.circuit;
    return Number.isNaN(nets.volts(pin)) ? Number(nets.isHigh(pin)) * supplyVolts : nets.volts(pin);
  }
}
