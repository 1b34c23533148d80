import { MICROSECOND } from '../../base/time.js';
import type { Chip } from '../../sim/chip.js';
import { has } from '../../sim/circuit/nets.js';
import { RESET_PIN } from './pins.js';

const SHORTEST_PULSE = 2 * MICROSECOND;

/** P81 as /RESET. A net without a level leaves the chip as it is. */
export function addResetPin(chip: Chip): void {
  const { cpu, power } = chip;
  const { circuit } = cpu;
  const { nets } = circuit;
  const state = circuit.store.keep('reset-pin', { heldSince: 0 });
  const isDue = (): boolean =>
    power.mode !== 'off' && !has(nets.undecided, RESET_PIN) && nets.isHigh(RESET_PIN) === power.isHeld;
  // A reset must not fall inside an instruction, or inside a change of the nets.
  const timer = circuit.scheduler.timer('reset-pin', () => {
    if (power.mode !== 'off' && Number.isNaN(nets.volts(RESET_PIN)))
      cpu.warn('floating-input', 'P81 is /RESET, but nothing drives or pulls it', 'P81');
    if (!isDue()) return;
    if (!power.isHeld) state.heldSince = circuit.now;
    else if (circuit.now - state.heldSince < SHORTEST_PULSE)
      cpu.warn('not-modelled', '/RESET was low for less than 2 µs, which may not reset a real chip', 'P81');
    chip.resetByPin(!power.isHeld);
  });
  const follow = (): void => {
    if (isDue() || (power.isHeld && has(nets.undecided, RESET_PIN))) timer.after(0);
  };
  nets.watch([RESET_PIN], follow);
  nets.undecidedChanged.listen(follow);
  chip.wasReset.listen(() => timer.after(0));
}
