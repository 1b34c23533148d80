import { CARRY, DIGIT_CARRY, ZERO } from '../src/isa/core.js';
import type { Formula } from '../src/isa/formula.js';
import { Operation, SEMANTICS } from '../src/isa/semantics.js';

const INPUTS: Record<string, string> = {
  bit: '((code >> Packed.MaskAt) & BYTE)',
  c: '(status & 1)',
  dc: '((status >> 1) & 1)',
};

function inLoop({ text }: Formula): string {
  return text.replace(/\b(bit|c|dc)\b/g, (input) => INPUTS[input]);
}

/** The interpreter may not generate code while it runs, so its cases are written out from the table ahead. */
export function tightLoopCases(): string[] {
  return Object.entries(SEMANTICS).flatMap(([operation, row]) => {
    const { result, digitCarry, flags, skips } = row;
    if (row.transfer || row.isSystem) return [];
    const carries = ['(t >> 8)', ...(flags & DIGIT_CARRY ? [`((${inLoop(digitCarry)}) << 1)`] : [])];
    const update = flags & CARRY ? ` status = (status & ~${flags & ~ZERO}) | ${carries.join(' | ')};` : '';
    const label = flags & ZERO ? '' : skips ? ' skip' : ' flags';
    return `case Operation.${Operation[Number(operation)]}: t = (${inLoop(result)}) | 0;${update} break${label};`;
  });
}
