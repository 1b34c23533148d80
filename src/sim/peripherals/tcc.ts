import { NEVER } from '../../base/time.js';
import type { Device } from '../../isa/device.js';
import type { Cpu } from '../cpu/cpu.js';
import type { CycleClock } from '../cpu/cycle-clock.js';
import type { IoRegister, IoRegisters } from '../io-registers.js';
import type { Interrupts } from './interrupts.js';

/** After this many cycles the count and the prescaler repeat, whatever the setting. */
const FULL_TURN = 65536;

/** The timer. It counts instruction cycles, so it slows and stops with the CPU and needs no event of its own. */
export class Tcc {
  private readonly state = {
    /** R1's latch and `prescaler` are as of this cycle. */
    since: 0,
    prescaler: 0,
    /** One count takes 2^shift cycles. */
    shift: 0,
    overflowCycle: NEVER,
  };
  private readonly count: IoRegister;
  private readonly io: IoRegisters;
  private readonly clock: CycleClock;

  constructor(
    cpu: Cpu,
    private readonly interrupts: Interrupts,
    private readonly bits: NonNullable<Device['tcc']>,
  ) {
    cpu.circuit.store.keep('tcc', this.state);
    this.clock = cpu.clock;
    this.io = cpu.io;
    this.count = cpu.io.of(bits.count);
    this.count.peek = () => this.countAfter(this.elapsed());
    // The cycle that writes it is not counted. A debugger's write takes none.
    this.count.written.listen(() => this.restart(Number(this.clock.inBurst)));
    cpu.io.onChange([bits.prescaler], () => this.catchUp());
    interrupts.cleared.listen((flags) => {
      if (flags & bits.flag.mask) this.catchUp();
    });
  }

  /** The cycle at which the flag is next set. The chip ends a burst there and calls `overflow`. */
  get overflowCycle(): number {
    return this.state.overflowCycle;
  }

  overflow(): void {
    // Until firmware clears the flag, further overflows change nothing.
    this.state.overflowCycle = NEVER;
    this.interrupts.raise(this.bits.flag);
  }

  restart(delay = 0): void {
    this.state.since = this.clock.cycles + delay;
    this.state.prescaler = 0;
    this.plan();
  }

  private elapsed(): number {
    return Math.max(0, this.clock.cycles - this.state.since) % FULL_TURN;
  }

  private countAfter(cycles: number): number {
    const { prescaler, shift } = this.state;
    return (this.count.value + ((prescaler + cycles) >> shift) - (prescaler >> shift)) & 0xff;
  }

  private catchUp(): void {
    const cycles = this.elapsed();
    this.count.value = this.countAfter(cycles);
    this.state.prescaler = (this.state.prescaler + cycles) & 0xff;
    this.state.since = this.clock.cycles;
    this.plan();
  }

  private plan(): void {
    const { state } = this;
    state.shift = this.io.get(this.bits.prescaler) + 1;
    const cyclesToGo =
      ((256 - this.count.value) << state.shift) - (state.prescaler & ((1 << state.shift) - 1));
    state.overflowCycle = this.io.has(this.bits.flag) ? NEVER : state.since + cyclesToGo;
    this.clock.endBurstBy(state.overflowCycle);
  }
}
