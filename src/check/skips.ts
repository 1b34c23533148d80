import type { Expansion, WordOrigin } from '../asm/source-map.js';
import { decode, isSkip } from '../isa/instructions.js';
import type { Inspection } from './inspection.js';

/** Finds skips that pass over only the first word of a macro. It takes a source to see them. */
export function checkSkips(inspection: Inspection): void {
  const { image, sourceMap } = inspection.firmware;
  const origins = sourceMap?.origins ?? [];
  origins.forEach((origin, address) => {
    const instruction = decode(image.words[address])?.instruction;
    if (!origin || !instruction || !isSkip(instruction)) return;
    const own = expansionsOf(origin);
    const macro = expansionsOf(origins[address + 1]).findLast((expansion) => !own.includes(expansion));
    if (!macro) return;
    let words = 0;
    while (expansionsOf(origins[address + 1 + words]).includes(macro)) words++;
    if (words < 2) return;
    const step = inspection.steps.find((candidate) => candidate.address === address);
    inspection.accuse({
      code: 'skip-into-macro',
      address,
      message: `${instruction.mnemonic} skips only the first of the ${words} words of ${macro.macro}`,
      hint: 'test the opposite, and jump around the macro',
      notes: [
        ...(step ? inspection.pathTo(step) : []),
        { message: `${macro.macro} is called here`, place: macro.call },
      ],
      isCertain: true,
    });
  });
}

/** Innermost first. */
function expansionsOf(origin: WordOrigin | undefined): Expansion[] {
  const expansions: Expansion[] = [];
  for (let expansion = origin?.expansion; expansion; expansion = expansion.parent) expansions.push(expansion);
  return expansions;
}
