import type { Field } from '../../isa/registers.js';
import type { Cpu } from '../../sim/cpu/cpu.js';
import type { Ports } from '../../sim/peripherals/ports.js';
import type { Clocks } from './clocks.js';

/** What the peripherals of this chip are wired to. */
export interface Wiring {
  cpu: Cpu;
  ports: Ports;
  clocks: Clocks;
  /** Sets a flag. If it has an `enable` that is set, that ends idle mode. */
  raise(flag: Field, enable?: Field): void;
}
