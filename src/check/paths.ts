import { hex } from '../diagnostics/hex.js';
import type { Step } from '../disasm/flow/graph.js';

import { decode } from '../isa/instructions.js';
import type { Accusation, Inspection } from './inspection.js';

/** Finds paths that leave the program: into blank ROM, into a word that is no instruction, or by a return too many. */
export function checkPaths(inspection: Inspection): void {
  const { rom, main } = inspection.flow;
  for (const step of inspection.steps) {
    const { address } = step;

    if (!rom.isPlaced(address)) blankRom(inspection, step);
    else if (!decode(rom.image.words[address])) {
      inspection.accuse({
        ...at(inspection, step),
        code: 'undefined-opcode',
        message: `the program reaches ${hex(rom.image.words[address], 4)}, which is no instruction of this chip`,
        hint: 'jump around data; code for another EM78 chip needs its BANK, LJMP and LCALL replaced',
      });
    }
  }
  for (const step of main.root.exits.keys()) {
    inspection.accuse({
      ...at(inspection, step),
      code: 'stack-underflow',
      message: 'this return is reached with nothing on the stack',
      hint: 'enter the routine with CALL, and keep the code above it from running into it',
    });
  }
}

function at(inspection: Inspection, step: Step): Pick<Accusation, 'address' | 'notes' | 'isCertain'> {
  return { address: step.address, notes: inspection.pathTo(step), isCertain: step.state.isCertain };
}

/** A jump that lands there is a matter of pages. */
function blankRom(inspection: Inspection, step: Step): void {
  const from = [...step.predecessors].filter(({ landing }) => landing !== step.address);
  if (step.parent && from.length === 0) return;
  const isReturn = from.every(({ routine }) => routine !== step.routine);
  const last = (isReturn ? step.parent : from.find(({ routine }) => routine === step.routine)) ?? step;
  const entry = step.address === 0 ? 'the reset' : 'an interrupt';
  inspection.accuse({
    ...at(inspection, last),
    isCertain: step.state.isCertain,
    code: 'blank-rom',
    message: `${step.parent ? 'the program runs on' : `${entry} leads`} into blank ROM at ${hex(step.address, 4)}`,
    hint: step.parent ? 'end the code with a jump or a return' : `put code at ORG ${step.address}`,
  });
}
