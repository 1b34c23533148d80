import { hex } from '../diagnostics/hex.js';
import type { Step } from '../disasm/flow/graph.js';
import { BLOCK_WORDS } from '../disasm/flow/rom.js';
import type { Inspection } from './inspection.js';

/** Finds computed jumps whose entries lie beyond their block. */
export function checkTables(inspection: Inspection): void {
  const jumps = inspection.steps.filter((step) => step.entries !== undefined);
  for (const step of jumps) {
    if (step.trouble?.kind === 'crosses-block') accuse(inspection, step, step.trouble.entry, true);
    if (step.trouble?.kind !== 'unknown-jump') continue;
    const message = 'cannot tell where this computed jump goes; code behind it may be unchecked';
    inspection.doubt('unknown-jump', step.address, message);
  }
  // Entries that no index selects today are still a trap for the next change.
  const { rom } = inspection.flow;
  for (const step of jumps) {
    const first = step.address + 1;
    const boundary = first - (first % BLOCK_WORDS) + BLOCK_WORDS;
    const beyond = rom.tableAt(first).entries.find((entry) => entry >= boundary);
    if (beyond !== undefined && !rom.source?.isLabelled(beyond)) accuse(inspection, step, beyond, false);
  }
}

function accuse(inspection: Inspection, step: Step, entry: number, isSelected: boolean): void {
  const first = step.address + 1;
  const last = inspection.flow.rom.tableAt(first).entries.at(-1) ?? entry;
  const boundary = entry - (entry % BLOCK_WORDS);
  const effect = isSelected
    ? `the index for ${hex(entry, 4)} leads to ${hex(entry - BLOCK_WORDS, 4)} instead`
    : `the entries from ${hex(entry, 4)} on are out of reach, though no index asks for them yet`;
  inspection.accuse({
    code: 'table-crosses-block',
    severity: isSelected ? 'error' : 'warning',
    address: step.address,
    message: `the table at ${hex(first, 4)}-${hex(last, 4)} crosses a 256-word boundary: ${effect}`,
    hint:
      last - first < BLOCK_WORDS - 1 ? `move it into one block, as with ORG ${hex(boundary, 4)}` : 'split it',
    notes: inspection.pathTo(step),
    isCertain: step.state.isCertain,
  });
}
