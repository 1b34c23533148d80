import { BYTE, COMMON_RAM, isHardware } from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import type { Cpu } from '../cpu/cpu.js';
import type { Op } from '../cpu/program.js';
import type { LoopStructure } from './loops.js';
import { directCell, isComputedJump, type Node, successors } from './region.js';

/** What a region leaves to the interpreter at the end of a burst, at most. */
const LONGEST_STRETCH = 32;
/** About as many as the host processor has registers to spare. */
const MOST_LOCALS = 6;

/** Whether an instruction calls out to a peripheral, which may cut the burst short. */
function callsOut(cpu: Cpu, op: Op): boolean {
  if (op.operation === Operation.WriteControl || op.operation === Operation.EnableInterrupts) return true;
  if (op.operation === Operation.ReadControl) return !cpu.io.control(op.operand).readsAsLatch;
  if (op.writesRegister && op.operand >= COMMON_RAM && op.operand < cpu.plainWritesFrom) return true;
  return (op.readsRegister || op.writesRegister) && isHardware(op.operand);
}

/**
 * Chooses where to check the time. By each such node, gives the most cycles that can pass before the last
 * instruction ahead of the next check starts.
 */
export function planTimeChecks(cpu: Cpu, { order, loops }: LoopStructure): Map<Node, number> {
  const checked = new Set([order[0], ...loops.keys()]);
  for (const node of order) if (callsOut(cpu, node.op)) successors(node).forEach((next) => checked.add(next));

  const stretches = new Map<Node, number>();
  for (const node of order.toReversed()) {
    // These two stand for a second instruction as well.
    let stretch = node.guarded ? 1 : isComputedJump(node.op) ? 2 : 0;
    for (const { to, cycles } of node.edges) {
      if (typeof to === 'object' && !checked.has(to))
        stretch = Math.max(stretch, cycles + (stretches.get(to) ?? 0));
    }
    stretches.set(node, stretch);
    if (stretch >= LONGEST_STRETCH) checked.add(node);
  }
  return new Map([...stretches].filter(([node]) => checked.has(node)));
}

/** The cells worth keeping in variables: those that the innermost loops write most. */
export function chooseLocals(cpu: Cpu, { loops }: LoopStructure): number[] {
  const writes = new Map<number, number>();
  for (const [header, body] of loops) {
    if ([...body].some((node) => node !== header && loops.has(node))) continue;
    for (const { op, guarded, context } of body) {
      const writer = guarded ?? op;
      const cell = writer.writesRegister ? directCell(cpu, writer, context) : undefined;
      if (cell === undefined || cell < cpu.plainWritesFrom || cpu.ram[cell] > BYTE) continue;
      writes.set(cell, (writes.get(cell) ?? 0) + 1);
    }
  }
  return [...writes]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_LOCALS)
    .map(([cell]) => cell);
}
