import { COMMON_RAM } from '../../isa/core.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import type { Cpu } from '../../sim/cpu/cpu.js';
import { consume } from '../../sim/cpu/unwritten.js';
import type { Ports } from '../../sim/peripherals/ports.js';
import type { Power } from '../../sim/peripherals/power.js';
import { CHANNEL_PINS } from './description.js';
import { ERE, IOCA, PORT9 } from './registers.js';

const PERIOD = 255;
const ON = [ERE.PWM1_ON, ERE.PWM2_ON];
const PIN_BITS = CHANNEL_PINS.map((pin) => 1 << (pin & 7));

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
  private readonly timer: EventTimer;

  constructor(
    private readonly cpu: Cpu,
    private readonly ports: Ports,
    private readonly power: Power,
  ) {
    const { circuit, io } = cpu;
    circuit.store.keep('pwm', this.state);
    ports.pwmPort = PORT9;
    this.timer = circuit.scheduler.timer('pwm', () => this.update());
    // Through the timer, since compiled code may still hold R10 and R11 in variables during the write.
    const updateSoon = (): void => this.timer.after(0);
    const changed = (): void => {
      if (this.isOn && this.cpu.io.has(IOCA.PATTERN_ON)) {
        cpu.warn(
          'pwm-pattern-conflict',
          'PWM and pattern detection are both on; pattern detection has the pins',
        );
      }
      if (this.isOn || this.state.running) updateSoon();
    };
    io.onChange([ERE, IOCA.PATTERN_ON], changed);
    power.resonatorChanged.listen(() => {
      if (this.state.running) updateSoon();
    });
  }

  reset(): void {
    this.state.running = false;
    this.timer.cancel();
  }

  private get isOn(): boolean {
    return ON.some((bit) => this.cpu.io.has(bit));
  }

  private update(): void {
    const { state, power } = this;
    if (state.running) {
      const ticks = Math.floor((power.resonatorTime - state.since) / state.tick);
      state.count += ticks;
      state.since += ticks * state.tick;
    }
    const tick = (3 * power.foscTicks) << this.cpu.io.get(ERE.PWM_PRESCALER);
    if (!state.running || tick !== state.tick) Object.assign(state, { tick, since: power.resonatorTime });
    if (!state.running || state.count >= PERIOD) this.startPeriod();
    state.running = this.isOn;

    const driving = this.cpu.io.has(IOCA.PATTERN_ON) ? [] : [0, 1].filter((n) => this.cpu.io.has(ON[n]));
    const high = driving.filter((n) => state.count < state.duties[n]);
    const bits = (channels: number[]): number => channels.reduce((mask, n) => mask | PIN_BITS[n], 0);
    this.ports.drivePwm(bits(driving), bits(high));

    const nextEdge = Math.min(PERIOD, ...high.map((n) => state.duties[n]));
    if (state.running) power.setOnResonator(this.timer, state.since + (nextEdge - state.count) * tick);
  }

  private startPeriod(): void {
    const { cpu, state } = this;
    const inUse = (n: number): boolean => this.cpu.io.has(ON[n]) && !this.cpu.io.has(IOCA.PATTERN_ON);
    state.count = 0;
    state.duties = [0, 1].map((n) => (inUse(n) ? consume(cpu, COMMON_RAM + n) : cpu.peek(COMMON_RAM + n)));
  }
}
