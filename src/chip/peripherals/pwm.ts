import type { Timer } from '../../circuit/scheduler.js';
import { COMMON_RAM } from '../../isa/memory.js';
import { fieldReader, maskOf } from '../../isa/registers.js';
import type { Cpu } from '../cpu/cpu.js';
import { BYTE } from '../../isa/core-registers.js';
import { consume } from '../cpu/unwritten.js';
import type { IoRegister } from '../io-registers.js';
import type { Ports } from './ports.js';
import type { Power } from './power.js';

const PERIOD = 255;
const ON = [maskOf('PWM1_ON'), maskOf('PWM2_ON')];
const PIN_BITS = [0x04, 0x08];
const PATTERN_ON = maskOf('PATTERN_ON');
const prescalerOf = fieldReader('PWM_PRESCALER');

/** Two channels on one counter, which runs while either is on. Only edges are events. */
export class Pwm {
  private readonly state = {
    running: false,
    /** The counter reached `count` at this resonator time. */
    count: 0,
    since: 0,
    tick: 1,
    /** As taken from R10 and R11 at the period's start. */
    duties: [0, 0],
  };
  private readonly timer: Timer;
  private readonly control: IoRegister;
  private readonly modeControl: IoRegister;

  constructor(
    private readonly cpu: Cpu,
    private readonly ports: Ports,
    private readonly power: Power,
  ) {
    const { circuit, io } = cpu;
    circuit.store.keep('pwm', this.state);
    this.control = io.named('ERE');
    this.modeControl = io.named('IOCA');
    this.timer = circuit.scheduler.timer('pwm', () => this.update());
    // Through the timer, since compiled code may still hold R10 and R11 in variables during the write.
    const updateSoon = (): void => this.timer.after(0);
    const changed = (): void => {
      if (this.isOn && this.modeControl.has(PATTERN_ON)) {
        cpu.warn(
          'pwm-pattern-conflict',
          'PWM and pattern detection are both on; pattern detection has the pins',
        );
      }
      if (this.isOn || this.state.running) updateSoon();
    };
    this.control.onChange(BYTE, changed);
    this.modeControl.onChange(PATTERN_ON, changed);
    power.resonatorChanged.listen(() => {
      if (this.state.running) updateSoon();
    });
  }

  reset(): void {
    this.state.running = false;
    this.timer.cancel();
  }

  private get isOn(): boolean {
    return this.control.has(ON[0] | ON[1]);
  }

  private update(): void {
    const { state, power } = this;
    if (state.running) {
      const ticks = Math.floor((power.resonatorTime - state.since) / state.tick);
      state.count += ticks;
      state.since += ticks * state.tick;
    }
    const tick = (3 * power.foscTicks) << prescalerOf(this.control.value);
    if (!state.running || tick !== state.tick) Object.assign(state, { tick, since: power.resonatorTime });
    if (!state.running || state.count >= PERIOD) this.startPeriod();
    state.running = this.isOn;

    const driving = this.modeControl.has(PATTERN_ON) ? [] : [0, 1].filter((n) => this.control.has(ON[n]));
    const high = driving.filter((n) => state.count < state.duties[n]);
    const bits = (channels: number[]): number => channels.reduce((mask, n) => mask | PIN_BITS[n], 0);
    this.ports.drivePwm(bits(driving), bits(high));

    const nextEdge = Math.min(PERIOD, ...high.map((n) => state.duties[n]));
    if (state.running) power.setOnResonator(this.timer, state.since + (nextEdge - state.count) * tick);
  }

  private startPeriod(): void {
    const { cpu, state } = this;
    const inUse = (n: number): boolean => this.control.has(ON[n]) && !this.modeControl.has(PATTERN_ON);
    state.count = 0;
    state.duties = [0, 1].map((n) => (inUse(n) ? consume(cpu, COMMON_RAM + n) : cpu.peek(COMMON_RAM + n)));
  }
}
