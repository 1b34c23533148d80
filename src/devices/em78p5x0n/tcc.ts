import { R1 } from '../../isa/core-registers.js';
import type { IoRegister } from '../../sim/io-registers.js';
import { type ClockName, ClockTimer } from './clocks.js';
import { IMR, ISR, TWTCR } from './registers.js';
import type { Wiring } from './wiring.js';

/** After this many periods the count and the prescaler repeat, whatever the setting. */
const FULL_TURN = 65536;
/** The cycle that writes it and the next, as captures show. */
const UNCOUNTED_PERIODS = 4;

/** Unlike the TCC that other chips share, it counts an oscillator, so it can go on while the CPU does not. */
export class Tcc {
  /** R1's latch and `prescaler` are as of the clock's count `since`. One step takes 2^shift periods. */
  private readonly state = { clock: 'main' as ClockName, since: 0, prescaler: 0, shift: 1 };
  private readonly count: IoRegister;
  private readonly timer: ClockTimer;

  constructor(private readonly wiring: Wiring) {
    const { cpu, clocks } = wiring;
    cpu.circuit.store.keep('tcc', this.state);
    this.count = cpu.io.of(R1);
    this.count.peek = () => this.countAfter(this.elapsed());
    this.timer = new ClockTimer(clocks, 'tcc', () => {
      this.catchUp();
      wiring.raise(ISR.TCIF, IMR.TCIE);
    });
    // A debugger's write takes no time.
    this.count.written.listen(() =>
      this.restart(cpu.clock.inBurst && this.state.clock === 'main' ? UNCOUNTED_PERIODS : 0),
    );
    cpu.io.onChange([TWTCR.TPSR, TWTCR.TCCS, IMR.TCIE], () => this.catchUp());
    cpu.io.onChange([TWTCR.TCCS], () => clocks.require(this.state.clock, 'TCC'));
  }

  get wakesFromIdle(): boolean {
    return this.timer.isSet && this.wiring.clocks.runsInIdle(this.state.clock);
  }

  reset(): void {
    this.restart(0);
  }

  private restart(delay: number): void {
    this.state.prescaler = 0;
    this.plan(delay);
  }

  private elapsed(): number {
    const { clock, since } = this.state;
    return Math.max(0, this.wiring.clocks.count(clock) - since) % FULL_TURN;
  }

  private countAfter(periods: number): number {
    const { prescaler, shift } = this.state;
    return (this.count.value + ((prescaler + periods) >> shift) - (prescaler >> shift)) & 0xff;
  }

  private catchUp(): void {
    const { clock, since } = this.state;
    const periods = this.elapsed();
    this.count.value = this.countAfter(periods);
    this.state.prescaler = (this.state.prescaler + periods) & 0xff;
    // What is left of the periods that follow a write stays uncounted.
    this.plan(this.wiring.cpu.io.has(TWTCR.TCCS) ? 0 : Math.max(0, since - this.wiring.clocks.count(clock)));
  }

  private plan(delay: number): void {
    const { state } = this;
    const { cpu, clocks } = this.wiring;
    state.clock = cpu.io.has(TWTCR.TCCS) ? 'sub' : 'main';
    state.since = clocks.count(state.clock) + delay;
    state.shift = cpu.io.get(TWTCR.TPSR) + 1;
    const toGo = ((256 - this.count.value) << state.shift) - (state.prescaler & ((1 << state.shift) - 1));
    if (cpu.io.has(IMR.TCIE)) this.timer.at(state.clock, state.since + toGo);
    else this.timer.cancel();
  }
}
