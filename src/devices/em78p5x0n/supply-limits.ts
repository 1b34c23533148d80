import type { Cpu } from '../../sim/cpu/cpu.js';
import type { Power } from '../../sim/peripherals/power.js';
import { LVRCR } from './registers.js';

/** The specification gives no limit between these, so only a clock above the next higher one is surely too fast. */
const LIMITS = [
  { volts: 2.3, megahertz: 4 },
  { volts: 3, megahertz: 8 },
];
const EMULATOR_RESET_VOLTS = [2.6, 3.3, 3.9, 3.9];

/** The chip runs on at a supply where a real one, or ELAN's in-circuit emulator, might not. */
export function warnOfLowSupply(cpu: Cpu, power: Power): void {
  const { circuit, io } = cpu;
  const check = (): void => {
    const { supplyVolts } = circuit;
    if (supplyVolts < power.spec.volts[0]) return;
    const limit = LIMITS.find(({ volts }) => supplyVolts <= volts);
    if (limit && power.mode === 'normal' && power.megahertz > limit.megahertz) {
      const speed = `${Number(power.megahertz.toFixed(2))} MHz on ${supplyVolts} V`;
      const message = `the chip runs at ${speed}, and is made for ${limit.megahertz} MHz at most on ${limit.volts} V`;
      cpu.warn('low-supply', message, 'supply');
    }
    const resetVolts = EMULATOR_RESET_VOLTS[io.get(LVRCR.LVRS)];
    if (io.has(LVRCR.LVREN) && supplyVolts < resetVolts) {
      const message = `LVRCR asks for a reset below ${resetVolts} V, which only ELAN's in-circuit emulator obeys; a chip takes the option reset-volts`;
      cpu.warn('not-modelled', message, 'LVRCR');
    }
  };
  circuit.supplyChanged.listen(check);
  power.resonatorChanged.listen(check);
  io.onChange([LVRCR], check);
}
