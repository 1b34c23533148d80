import { hex } from '../diagnostics/hex.js';
import type { Step } from '../disasm/flow/graph.js';
import { BLOCK_WORDS } from '../disasm/flow/rom.js';
import { decode } from '../isa/instructions.js';
import type { Accusation, Inspection } from './inspection.js';

/** Finds paths that leave the program: through a table, into blank ROM, or by a return too many. */
export function checkPaths(inspection: Inspection): void {
  const { rom, main } = inspection.flow;
  for (const step of inspection.steps) {
    const { address, trouble } = step;
    if (trouble?.kind === 'crosses-block') crossesBlock(inspection, step, trouble.entry);
    if (trouble?.kind === 'unknown-jump') {
      inspection.doubt(
        'unknown-jump',
        address,
        'cannot tell where this computed jump goes; code behind it may be unchecked',
      );
    }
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

function crossesBlock(inspection: Inspection, step: Step, entry: number): void {
  const first = step.address + 1;
  const last = inspection.flow.rom.tableAt(first).entries.at(-1) ?? entry;
  const boundary = entry - (entry % BLOCK_WORDS);
  inspection.accuse({
    ...at(inspection, step),
    code: 'table-crosses-block',
    message:
      `the table at ${hex(first, 4)}-${hex(last, 4)} crosses a 256-word boundary: ` +
      `the entry at ${hex(entry, 4)} goes to ${hex(entry - BLOCK_WORDS, 4)} instead`,
    hint:
      last - first < BLOCK_WORDS - 1 ? `move it into one block, as with ORG ${hex(boundary, 4)}` : 'split it',
  });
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
