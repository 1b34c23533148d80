import { Signal } from '../../base/signal.js';
import type { Bits } from '../../isa/registers.js';
import type { Cpu } from '../cpu/cpu.js';

/** The flags and their masks. A flag is set whether or not it is masked, and firmware can only clear it. */
export class Interrupts {
  /** With the flags that firmware has just cleared. */
  readonly cleared = new Signal<number>();

  constructor(private readonly cpu: Cpu) {
    const flags = cpu.io.of(cpu.device.interrupts.flags);
    flags.accept = (value) => value & flags.value;
    flags.written.listen((before) => this.cleared.emit(before & ~flags.value));
    cpu.io.of(cpu.device.interrupts.mask).written.listen(() => cpu.sampleInterrupts());
  }

  raise(flag: Bits): void {
    this.cpu.io.put(flag, true);
    this.cpu.sampleInterrupts();
  }
}
