import { type Pin, pinName } from '../../isa/pins.js';
import { bitOf } from '../../isa/registers.js';
import type { Chip } from '../../sim/chip.js';
import { XIN, XOUT } from './pins.js';
import { PULL_UPS } from './registers.js';

const PINS_OF_SUB: Record<string, Pin[]> = { crystal: [XIN, XOUT], rc: [XIN] };
const PORT_C_PULL_UPS = PULL_UPS[5];

/** Takes the sub-oscillator's pins from port C, and warns if a part is wired to one. */
export function takeOscillatorPins({ cpu, ports, wasReset }: Chip): void {
  const { circuit, io, options } = cpu;
  const { nets } = circuit;
  const pins = PINS_OF_SUB[String(options.oscillator).split('+')[1]] ?? [];
  const drives = pins.map((pin) => ports.borrow(pin));
  const check = (): void => {
    for (const pin of pins) {
      const volts = nets.volts(pin);
      const isOwn = io.has(bitOf(PORT_C_PULL_UPS, pin & 7)) && volts > circuit.supplyVolts - 1e-6;
      if (Number.isNaN(volts) || isOwn) continue;
      const message = `a part is wired to ${pinName(pin)}, which oscillator=${options.oscillator} gives to the sub-clock`;
      cpu.warn('oscillator-pin', message, pinName(pin));
    }
  };
  // Not at once, since the parts are wired after the first reset, and a reset lets go of the pull-ups last.
  const timer = circuit.scheduler.timer('oscillator-pins', check);
  const checkSoon = (): void => timer.after(0);
  wasReset.listen(() => {
    for (const drive of drives) drive('released');
    checkSoon();
  });
  nets.watch(pins, checkSoon);
}
