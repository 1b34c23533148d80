import { Held } from '../disasm/flow/value.js';
import { registerNamed } from '../isa/registers.js';
import type { Accusation, Inspection } from './inspection.js';

/** Finds interrupts that would come again at once, for ever. */
export function checkInterruptFlags(inspection: Inspection): void {
  const { handler } = inspection.flow;
  if (!handler?.isWhole || handler.effects.writesInterruptMask) return;
  const exit = [...handler.root.exits].find(([, state]) => state.interruptsOn)?.[0];
  const isFollowed = handler.steps.every(({ trouble }) => trouble?.kind !== 'unknown-jump');
  if (!exit || !isFollowed) return;
  for (const { name, bit } of registerNamed('RF').fields) {
    if (handler.effects.clearedFlags & (1 << bit)) continue;
    const enabled = inspection.interruptible.find(
      ({ state }) => state.held[Held.InterruptMask].ones & (1 << bit),
    );
    if (!enabled) continue;
    const accusation: Accusation = {
      code: 'interrupt-flag-not-cleared',
      address: exit.address,
      message: `the handler never clears ${name}, so once it is set the interrupt comes again after every return`,
      hint: `add BC INT_FLAGS,${name}, or mask that interrupt`,
      notes: [inspection.note(enabled.address, 'the interrupt is enabled here'), ...inspection.pathTo(exit)],
      isCertain: enabled.state.isCertain,
    };
    inspection.accuse(accusation, name);
  }
}
