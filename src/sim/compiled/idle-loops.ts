import { isHardware } from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import type { Cpu } from '../cpu/cpu.js';
import type { Op } from '../cpu/program.js';
import { directCell, type Node, successors } from './region.js';

const O = Operation;
const PASS_TIME = [O.Nop, O.ClearWatchdog, O.Jump];
/** Writes that leave a register as it was when they are repeated, or often do. */
const MAY_REPEAT = [O.Move, O.Store, O.Clear, O.And, O.Or, O.Xor, O.SetBit, O.ClearBit];

/** A loop that does nothing but count one cell to zero. */
export interface DelayLoop {
  cell: number;
  step: 1 | -1;
  cycles: number;
  instructions: number;
}

export function asDelayLoop(cpu: Cpu, header: Node, body: Set<Node>): DelayLoop | undefined {
  const counters: Pick<DelayLoop, 'cell' | 'step'>[] = [];
  let cycles = 0;
  let instructions = 0;
  let node = header;
  do {
    const { op, context, edges } = node;
    const cell = directCell(cpu, op, context);
    if (op.skips && op.writesRegister && cell !== undefined && cell >= cpu.plainWritesFrom) {
      counters.push({ cell, step: op.operation === O.IncrementSkip ? 1 : -1 });
    } else if (!PASS_TIME.includes(op.operation)) return undefined;
    const next = edges[0].to;
    if (typeof next !== 'object' || !body.has(next) || ++instructions > body.size) return undefined;
    cycles += edges[0].cycles;
    node = next;
  } while (node !== header);
  return counters.length === 1 ? { ...counters[0], cycles, instructions } : undefined;
}

/** Whether some way round the loop might change nothing. If it does, is found out at run time. */
export function mayPoll(header: Node, body: Set<Node>): boolean {
  const reached = new Set([header]);
  for (const node of reached) {
    if (alwaysChanges(node.op)) continue;
    for (const next of successors(node)) {
      if (next === header) return true;
      if (body.has(next)) reached.add(next);
    }
  }
  return false;
}

function alwaysChanges({ operation, writesRegister, operand }: Op): boolean {
  return (
    operation === O.WriteControl ||
    (writesRegister && (isHardware(operand) || !MAY_REPEAT.includes(operation)))
  );
}

/** Every skip leaves one whole turn to run, so that the time of the last WDTC comes out right. */
export function emitDelaySkip({ step, cycles, instructions }: DelayLoop, counter: string): string {
  const turns = step === 1 ? `255 - ${counter}` : `(${counter} - 1) & 255`;
  return `t = Math.min(${turns}, (left / ${cycles}) | 0) - 1;
    if (t > 0 && ${counter} <= 255) {
      ${counter} = (${counter} + ${step} * t) & 255; left = (left - ${cycles} * t) | 0; done = (done + ${instructions} * t) | 0;
    }`;
}

/** The variables of the polling loop with this number. */
export function pollingVariables(n: number): string[] {
  return [`seen${n}`, `effects${n}`, `left${n}`, `done${n}`];
}

/**
 * A turn that came back to the same state without an effect will do so again until the next event. Bit n of
 * `quiet` says that no store has changed anything since the last turn began.
 */
export function emitPollingSkip(n: number, status: string): string {
  return `v = (a << 9) | (state.interruptsOn ? 256 : 0) | ${status};
    if ((quiet & ${1 << n}) !== 0 && v === seen${n} && cpu.effects === effects${n}) {
      t = ((left / (left${n} - left)) | 0) - 1;
      if (t > 0) { done = (done + t * (done - done${n})) | 0; left = (left - t * (left${n} - left)) | 0; }
    }
    quiet |= ${1 << n}; seen${n} = v; effects${n} = cpu.effects; left${n} = left; done${n} = done;`;
}
