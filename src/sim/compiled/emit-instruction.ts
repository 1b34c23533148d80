import { CARRY, DIGIT_CARRY, RSR, STATUS, ZERO } from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import type { Op } from '../cpu/program.js';
import { callOut, emitChecks, emitRead, emitWrite, type Site } from './emit-access.js';
import { assign, assignMasked, emitFlags, emitResult } from './emit-operation.js';
import { isComputedJump, type Node, selectionAfter } from './region.js';

const O = Operation;

/** The ways on from an instruction. */
export interface Onward {
  /** Follows one of the node's edges. */
  edge(index: number): string;
  /** Leaves the region once the instruction has run, with a program counter or a page that only the run can know. */
  leave(to: { pc: string; page?: string; cycles: number; pops?: boolean }): string;
}

const FLAG_VALUES: Record<number, [variable: string, set: string, clear: string, test: string]> = {
  [CARRY]: ['c', '1', '0', 'c'],
  [DIGIT_CARRY]: ['dc', '1', '0', 'dc'],
  [ZERO]: ['z', '0', '1', '((z - 1) >>> 31)'],
};

/** The code of one node. Every path through it ends in a jump. */
export function emitInstruction({ op, guarded, edges }: Node, site: Site, onward: Onward): string {
  const { pc, calls } = site.context;
  const { stackDepth } = site.cpu.device;
  switch (op.operation) {
    case O.Nop:
    case O.Jump:
      return onward.edge(0);
    case O.Call:
      return `if (depth >= ${stackDepth - calls.length}) ${site.bail}
        stack[(top + ${calls.length}) % ${stackDepth}] = ${(pc + 1) & site.cpu.pcMask}; ${onward.edge(0)}`;
    case O.Return:
    case O.ReturnLiteral: {
      const literal = op.writesA ? `a = ${op.operand};` : '';
      if (edges.length > 0) return `${literal} ${onward.edge(0)}`;
      const address = `stack[(top + ${stackDepth - 1}) % ${stackDepth}]`;
      return `if (depth === 0) ${site.bail} ${literal} ${onward.leave({ pc: address, cycles: 2, pops: true })}`;
    }
    case O.EnableInterrupts:
      return `${callOut(site, 'cpu.enableInterrupts();')} ${onward.edge(0)}`;
    case O.DisableInterrupts:
      return `state.interruptsOn = false; ${onward.edge(0)}`;
    case O.WriteControl:
      return `${callOut(site, `cpu.writeHardware(io.control(${op.operand}), a);`)} ${onward.edge(0)}`;
    case O.ClearWatchdog:
      return `clock.left = (left - ${site.owed}) | 0; cpu.clearWatchdog(); ${onward.edge(0)}`;
    case O.SkipIfClear:
    case O.SkipIfSet:
      return guarded ? emitGuarded(op, guarded, site, onward) : emitBitTest(op, site, onward);
    default:
      return isComputedJump(op)
        ? emitComputedJump(op, site, onward, edges.length > 0)
        : emitCompute(op, site, onward);
  }
}

/** Leaves in `t` 1 if the instruction after a JBS or JBC is executed, else 0. */
function emitCondition(op: Op, site: Site): string {
  const flag = op.operand === STATUS ? FLAG_VALUES[op.bit]?.[3] : undefined;
  const bit = flag ?? `((v >> ${Math.log2(op.bit)}) & 1)`;
  return `${flag ? '' : emitRead(op, site)} t = ${bit}${op.operation === O.SkipIfSet ? ' ^ 1' : ''};`;
}

function emitBitTest(op: Op, site: Site, onward: Onward): string {
  return `${emitChecks(op, site)} ${emitCondition(op, site)} if (t === 0) { ${onward.edge(1)} } ${onward.edge(0)}`;
}

function emitGuarded(skip: Op, op: Op, site: Site, onward: Onward): string {
  const write = op.writesA ? assignMasked('a', 'r') : emitWrite(op, site, assignMasked, true);
  return `${emitChecks(skip, site)} ${emitChecks(op, site, true)} ${emitCondition(skip, site)}
    mask = -t | 0; done = (done + t) | 0;
    ${emitRead(op, site)} ${emitResult(op)} ${emitFlags(op, assignMasked)} ${write} ${onward.edge(0)}`;
}

function emitCompute(op: Op, site: Site, onward: Onward): string {
  const { pc, page, bank } = site.context;
  if (op.operand === STATUS && op.bit !== 0) {
    // Page bits are part of the context, and T and P cannot be written.
    const flag = FLAG_VALUES[op.bit];
    return `${flag ? assign(flag[0], flag[op.operation === O.SetBit ? 1 : 2]) : ''} ${onward.edge(0)}`;
  }
  const result = `${emitChecks(op, site)} ${emitRead(op, site)} ${emitResult(op)}`;
  const flags = emitFlags(op, assign);
  // An instruction's own flags override what it writes to R3.
  const code = op.writesA ? `${result} ${flags} a = r;` : `${result} ${emitWrite(op, site, assign)} ${flags}`;
  if (op.skips) return `${code} if (r === 0) { ${onward.edge(1)} } ${onward.edge(0)}`;

  const maySelect = op.writesRegister && !selectionAfter(op, site.context);
  const here = { pc: String((pc + 1) & site.cpu.pcMask), cycles: 1 };
  if (maySelect && op.operand === STATUS) {
    return `${code} if (r >> 5 !== ${page}) ${onward.leave({ ...here, page: 'r >> 5' })} ${onward.edge(0)}`;
  }
  if (maySelect && op.operand === RSR)
    return `${code} if (r >> 6 !== ${bank}) ${onward.leave(here)} ${onward.edge(0)}`;
  return `${code} ${onward.edge(0)}`;
}

/** Most computed jumps land on a RETL, which makes the two a look-up. */
function emitComputedJump(op: Op, site: Site, onward: Onward, returnsInside: boolean): string {
  const { pc, page } = site.context;
  const block = ((page << 10) & site.cpu.pcMask) | ((pc + 1) & 0x300);
  const lookUp = returnsInside
    ? `v = literals[${block} + r]; if (v >= 0) { coverage[${block} + r] = 1; a = v; ${onward.edge(0)} }`
    : '';
  return `${emitRead(op, site)} ${emitResult(op)} if (t > 255) ${site.bail} ${emitFlags(op, assign)}
    ${lookUp} ${onward.leave({ pc: `${block} + r`, cycles: 2 })}`;
}
