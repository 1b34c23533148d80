import { hex } from '../../base/hex.js';
import { BYTE } from '../../isa/core.js';
import { isFollowedOn } from '../flow/graph.js';
import { Tracked } from '../flow/value.js';
import type { Checker } from './checker.js';

/** Finds interrupts that would come again at once, for ever. */
export function checkInterruptFlags(checker: Checker): void {
  const { handler } = checker.flow;
  if (!handler?.isWhole || handler.effects.writesInterruptMask) return;
  const exit = [...handler.root.exits].find(([, state]) => state.interruptsOn)?.[0];
  const isFollowed = handler.steps.every(isFollowedOn);
  if (!exit || !isFollowed) return;
  const { alias, fields } = checker.device.interrupts.flags;
  for (const { name, bit } of fields) {
    if (handler.effects.clearedFlags & (1 << bit)) continue;
    const enabled = checker.interruptible.find(
      ({ state }) => state.tracked[Tracked.InterruptMask].ones & (1 << bit),
    );
    if (!enabled) continue;
    const message = `the handler never clears ${name}, so once it is set the interrupt comes again after every return`;
    // BC reads all the flags and writes them back, which loses one that is raised in between.
    const hint = `clear it with MOV A,@${hex(BYTE & ~(1 << bit))} and MOV ${alias},A, or mask that interrupt`;
    checker.report('interrupt-flag-not-cleared', exit, message, hint, {
      notes: [checker.note(enabled.address, 'the interrupt is enabled here'), ...checker.pathTo(exit)],
      isCertain: enabled.state.isCertain,
      topic: name,
    });
  }
}
