import type { Note } from '../diagnostics/diagnostic.js';
import { hex } from '../diagnostics/hex.js';
import type { Step } from '../disasm/flow/graph.js';
import { PAGE_BITS, PAGE_SHIFT } from '../isa/core-registers.js';
import { bitsOf, Held } from '../disasm/flow/value.js';
import { Operation } from '../isa/instructions.js';
import { inPage, pageOf } from '../isa/memory.js';
import type { Inspection } from './inspection.js';

/** Finds jumps and calls that land in the wrong page. */
export function checkPages(inspection: Inspection): void {
  const interruptedIn = new Map<number, Step>();
  for (const step of inspection.interruptible) {
    const bits = bitsOf(step.state.held[Held.Status], PAGE_BITS);
    if (bits !== undefined && !interruptedIn.get(bits)?.state.isCertain) interruptedIn.set(bits, step);
  }
  const reached = new Set(inspection.steps.map((step) => step.address));
  const data = tableData(inspection);
  for (const step of inspection.steps) {
    const { address, landing, trouble } = step;
    if (landing === undefined) continue;
    if (!step.entries && data.has(landing) && inspection.flow.rom.source?.targetOf(address) === undefined) {
      const message = `this lands amid the data of a table, at ${hex(landing, 4)}; is page ${pageOf(landing)} meant?`;
      if (pageOf(landing) !== pageOf(address)) inspection.doubt('wrong-page', address, message);
    }
    if (trouble?.kind === 'wrong-page') wrongPage(inspection, step, landing, inPage(trouble.actual, landing));
    else if (trouble?.kind === 'unknown-page') {
      inspection.doubt(
        'wrong-page',
        address,
        `cannot tell which page is selected here; taking page ${pageOf(landing)}`,
      );
    } else if (!inspection.flow.rom.isPlaced(landing)) intoBlank(inspection, step, landing);
    else if (trouble?.kind === 'inherited-page' && !followsInheritedJump(step)) {
      for (const [bits, interrupted] of interruptedIn) {
        const page =
          ((bits & trouble.inherited) >> PAGE_SHIFT) | (pageOf(landing) & ~(trouble.inherited >> PAGE_SHIFT));
        if (page !== pageOf(landing))
          inheritedPage(inspection, step, inPage(page, landing), interrupted, reached);
      }
    }
  }
}

function tableData({ steps, flow }: Inspection): Set<number> {
  const entries = steps.flatMap((step) => step.entries ?? []);
  return new Set(entries.filter((entry) => flow.rom.operationAt(entry) === Operation.ReturnLiteral));
}

/** Only the handler's first jump is to blame. */
function followsInheritedJump(step: Step): boolean {
  for (let earlier = step.parent; earlier; earlier = earlier.parent) {
    if (earlier.trouble?.kind === 'inherited-page') return true;
  }
  return false;
}

function kindOf({ flow }: Inspection, { address }: Step): string {
  const operation = flow.rom.operationAt(address);
  if (operation === Operation.Call) return 'call';
  return operation === Operation.Jump ? 'jump' : 'computed jump';
}

function pathWithPage(inspection: Inspection, step: Step): Note[] {
  const { pageSetAt } = step.state;
  const selected =
    pageSetAt === undefined ? [] : [inspection.note(pageSetAt, 'the page was last selected here')];
  return [...inspection.pathTo(step), ...selected];
}

function wrongPage(inspection: Inspection, step: Step, meant: number, actual: number): void {
  const where = inspection.flow.rom.isPlaced(actual) ? 'at' : 'in blank ROM at';
  inspection.accuse({
    code: 'wrong-page',
    address: step.address,
    message:
      `the ${kindOf(inspection, step)} to ${inspection.name(meant)} in page ${pageOf(meant)} lands ` +
      `${where} ${hex(actual, 4)}, since page ${pageOf(actual)} is selected`,
    hint: `put PAGE ${pageOf(meant)} before it; a return does not select the caller's page again`,
    notes: pathWithPage(inspection, step),
    isCertain: step.state.isCertain,
  });
}

function intoBlank(inspection: Inspection, step: Step, landing: number): void {
  const isMeant = inspection.flow.rom.source?.targetOf(step.address) === landing;
  const isComputed = step.entries !== undefined;
  inspection.accuse({
    code: isMeant || isComputed ? 'blank-rom' : 'wrong-page',
    address: step.address,
    message: `the ${kindOf(inspection, step)} lands in blank ROM at ${hex(landing, 4)}, in page ${pageOf(landing)}`,
    hint: isMeant || isComputed ? 'put code there' : "select the target's page before it",
    notes: pathWithPage(inspection, step),
    isCertain: step.state.isCertain,
  });
}

function inheritedPage(
  inspection: Inspection,
  step: Step,
  actual: number,
  interrupted: Step,
  reached: Set<number>,
): void {
  const { rom } = inspection.flow;
  const landing = step.landing ?? actual;
  const message =
    `the interrupt handler makes a ${kindOf(inspection, step)} before it selects a page: ` +
    `when page ${pageOf(actual)} is interrupted, it lands at ${hex(actual, 4)} instead of ${inspection.name(landing)}`;
  // Code that nothing else leads to, and that starts right there, may be a landing pad for this very case.
  const startsThere = !rom.isPlaced(actual - 1) || reached.has(actual - 1);
  if (rom.isPlaced(actual) && !reached.has(actual) && startsThere) {
    return inspection.doubt('wrong-page', step.address, `${message}; the code there was not followed`);
  }
  inspection.accuse({
    code: 'wrong-page',
    address: step.address,
    message,
    hint: `save STATUS and select page ${pageOf(landing)} before the first jump or call`,
    notes: [
      inspection.note(interrupted.address, `interrupts are on here, with page ${pageOf(actual)} selected`),
      ...inspection.pathTo(step),
    ],
    isCertain: step.state.isCertain && interrupted.state.isCertain,
  });
}
