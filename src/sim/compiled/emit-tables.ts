import {
  block,
  branch,
  branchIf,
  type Code,
  compute,
  Label,
  not,
  select,
  type Value,
  when,
} from '../../base/wasm/code.js';
import { BYTE, inPage, PAGE_WORDS, pageOf } from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import { Covered } from '../cpu/cpu.js';
import { type OperationEmitter, setFlags } from './emit-operation.js';
import { isStackEmpty, isStackFull, popAddress, storeAboveStack } from './emit-stack.js';
import { A, element, LEFT, LITERAL, type Machine, PC, R, T } from './frame.js';
import type { Tally } from './tally.js';

// Most computed jumps land on a RETL, which is looked up and needs no code of its own.

export interface TableSite {
  machine: Machine;
  operations: OperationEmitter;
  tally: Tally;
  /** For a call: where it is expected to go. */
  target: number;
}

/** Leaves in `PC` where execution goes on. */
export function computedJump(site: TableSite): Code {
  const { machine, operations, tally } = site;
  const op = machine.cpu.program[tally.pc];
  const mustStep = compute(compute(LEFT.get, '<=', 0), '|', isStackEmpty(machine));
  return [
    operations.evaluate(op, tally.pc),
    op.operation === Operation.Add ? tally.stepIf(compute(T.get, '>', BYTE)) : '',
    setFlags(op),
    tally.finish(2),
    findLiteral(machine, tally.pc),
    when(select(mustStep, 0, LITERAL.get), [
      takeLiteral(site),
      popAddress(machine),
      tally.count(machine.cpu.jumpCycles, 1),
    ]),
  ];
}

/** A call, the table's computed jump and a RETL in one, or else an ordinary call. */
export function lookUp(site: TableSite, isInOtherPage: Value, returnAddress: number, call: () => Code): Code {
  const { machine, operations, tally, target } = site;
  const { program, coverage } = machine.cpu;
  const op = program[target];
  const [ordinary, done] = [new Label(), new Label()];
  const start = [tally.stepIf(isStackFull(machine)), tally.finish(program[tally.pc].cycles)];
  const isBarred = machine.isBarred(target, compute(LEFT.get, '-', op.cycles + 1));
  const quick = [
    branchIf(compute(isInOtherPage, '|', isBarred), ordinary),
    operations.evaluate(op, target),
    branchIf(compute(T.get, '>', BYTE), ordinary),
    findLiteral(machine, target, pageOf(target)),
    branchIf(not(LITERAL.get), ordinary),
    setFlags(op),
    storeAboveStack(machine, returnAddress),
    element(coverage, target).set(Covered.ran),
    tally.markExecuted(target),
    takeLiteral(site),
    tally.count(2 + machine.cpu.jumpCycles, 2),
    branch(done),
  ];
  return [start, block(done, [block(ordinary, quick), call()])];
}

/** Sets `PC` to where the computed jump at this address lands with `R`, and `LITERAL`. */
function findLiteral(machine: Machine, pc: number, knownPage?: number): Code {
  const { isPaged, pcMask } = machine.cpu;
  const own = (pc + 1) & pcMask & ~BYTE;
  const paged = knownPage === undefined ? machine.inSelectedPage(own % PAGE_WORDS) : inPage(knownPage, own);
  return [
    PC.set(compute(isPaged ? paged : own, '|', R.get)),
    LITERAL.set(element(machine.literals, 0, compute(PC.get, '<<', 1)).get),
  ];
}

function takeLiteral({ machine, tally }: TableSite): Code {
  const cover = element(machine.cpu.coverage, 0, PC.get).set(Covered.ran);
  return [cover, tally.markExecuted(0, PC.get), A.set(compute(LITERAL.get, '&', BYTE))];
}
