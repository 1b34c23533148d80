import { pinName } from '../../isa/pins.js';
import type { Cpu } from '../../sim/cpu/cpu.js';
import { onRuleChange, rulesInForce } from '../../sim/peripherals/pads.js';
import type { Ports } from '../../sim/peripherals/ports.js';
import { LCD_PINS, SEGMENT_PINS } from './pins.js';
import { LCDAR, LCDBR, LCDCR } from './registers.js';

/** Puts the LCD's memory behind LCDAR and LCDBR, and gives it. */
export function addLcdMemory(cpu: Cpu): Uint8Array {
  const { io, circuit } = cpu;
  const { dots } = circuit.store.keep('lcd', { dots: new Uint8Array(SEGMENT_PINS.length) });
  const buffer = io.of(LCDBR);
  buffer.peek = () => dots[io.get(LCDAR)] ?? 0;
  // Firmware clears all 32 addresses as a matter of course, so only a dot that is lost is worth a warning.
  buffer.written.listen(() => {
    const address = io.get(LCDAR);
    if (address < dots.length) dots[address] = buffer.value;
    else if (buffer.value !== 0)
      cpu.warn('reserved-setting', `the LCD has segments 0 to 22, so a write to ${address} is lost`);
  });
  return dots;
}

/** A pin that the LCD drives is left floating, so any voltage on it comes from a part that would see the waveform. */
export function warnOfLcdLoads(cpu: Cpu, ports: Ports): void {
  const { io, circuit } = cpu;
  const check = (): void => {
    if (!io.has(LCDCR.LCDEN)) return;
    const { nets } = circuit;
    for (const pin of rulesInForce(cpu, LCD_PINS).flatMap(({ pins }) => pins)) {
      if (ports.isBorrowed(pin) || Number.isNaN(nets.volts(pin))) continue;
      const message = `a part is wired to ${pinName(pin)}, which the LCD drives with a waveform that is not modelled`;
      cpu.warn('not-modelled', message, pinName(pin));
    }
  };
  // Not at once, since a write changes the pins one after another.
  const timer = circuit.scheduler.timer('lcd-loads', check);
  const checkSoon = (): void => void (io.has(LCDCR.LCDEN) && timer.after(0));
  onRuleChange(cpu, LCD_PINS, checkSoon);
  io.onChange([LCDCR.LCDEN], checkSoon);
  circuit.nets.undecidedChanged.listen(checkSoon);
}
