import { type Pin, pinName } from '../../isa/pins.js';
import type { Cpu } from '../../sim/cpu/cpu.js';
import type { Interrupts } from '../../sim/peripherals/interrupts.js';
import type { Power } from '../../sim/peripherals/power.js';
import { INTERRUPT_PINS } from './pins.js';
import { EIESH, EIESL, EIMR, EISR, IMR, ISR, WKCR } from './registers.js';

const FLAGS = [...EISR.fields, ISR.EXIF8, ISR.EXIF9];
const ENABLES = [...EIMR.fields, IMR.EXIE8, IMR.EXIE9];
const TAKES_RISE = [...EIESH.fields, EIESL.EIES8, EIESL.EIES9];
const WAKES = [...WKCR.fields, EIESL.INTWK8, EIESL.INTWK9];
/** The noise filter passes a pulse that is longer than this, and drops one of less than half. */
const SURE_PERIODS = 4;

/** INT0 to INT9. */
export class PinInterrupts {
  constructor(
    private readonly cpu: Cpu,
    interrupts: Interrupts,
    power: Power,
  ) {
    const { circuit, io } = cpu;
    const state = circuit.store.keep('pin-interrupts', { takenAt: FLAGS.map(() => -1) });
    INTERRUPT_PINS.forEach((pin, n) =>
      circuit.nets.watch([pin], (_, high) => {
        const takenAt = state.takenAt[n];
        const isTaken = high === io.has(TAKES_RISE[n]) && power.mode !== 'off';
        state.takenAt[n] = isTaken && (io.has(ENABLES[n]) || io.has(WAKES[n])) ? circuit.now : -1;
        if (takenAt >= 0 && circuit.now - takenAt < SURE_PERIODS * power.foscTicks) {
          const message = `INT${n} took a pulse on ${pinName(pin)} so short that the chip's noise filter may drop it`;
          cpu.warn('not-modelled', message, `INT${n}`);
        }
        if (!isTaken) return;
        interrupts.raise(FLAGS[n]);
        if (io.has(WAKES[n])) power.wake();
      }),
    );
  }

  wakePins(): Pin[] {
    return INTERRUPT_PINS.filter((_, n) => this.cpu.io.has(WAKES[n]));
  }
}
