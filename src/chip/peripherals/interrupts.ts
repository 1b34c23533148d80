import { Signal } from '../../circuit/signal.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';

/** RF and IOCF. A flag is set whether or not it is masked, and firmware can only clear it. */
export class Interrupts {
  /** With the flags that firmware has just cleared. */
  readonly cleared = new Signal<number>();
  private readonly flags: IoRegister;

  constructor(private readonly cpu: Cpu) {
    const flags = (this.flags = cpu.io.named('RF'));
    flags.accept = (value) => value & flags.value;
    flags.written.listen((before) => this.cleared.emit(before & ~flags.value));
    cpu.io.named('IOCF').written.listen(() => cpu.sampleInterrupts());
  }

  isRaised(flag: number): boolean {
    return this.flags.has(flag);
  }

  raise(flag: number): void {
    this.flags.put(flag, true);
    this.cpu.sampleInterrupts();
  }
}
