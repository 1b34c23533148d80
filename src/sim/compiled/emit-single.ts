import {
  block,
  branch,
  branchIf,
  cases,
  type Code,
  compute,
  Label,
  leave,
  not,
  select,
  update,
  type Value,
  when,
} from '../../base/wasm/code.js';
import { wasmFunction, type WasmFunction } from '../../base/wasm/module.js';
import { BYTE, PAGE_WORDS, POINTER_BITS, RSR } from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import { Covered } from '../cpu/cpu.js';
import { Packed } from '../cpu/packed-op.js';
import type { Op } from '../cpu/program.js';
import { evaluate, locateCell, readStatus, setFlags, writeStatus } from './emit-operation.js';
import { isStackEmpty, isStackFull, popAddress, pushAddress } from './emit-stack.js';
import {
  A,
  CELLS,
  element,
  EXECUTED,
  Exit,
  loadVariables,
  storeVariables,
  LEFT,
  type Machine,
  OFFSET,
  PC,
  QUIET,
  R,
  Slot,
  V,
  VARIABLES,
} from './frame.js';

const [WORD, SKIPS, NEXT] = CELLS;

const has = (bits: Packed): Value => compute(WORD.get, '&', bits);
const BIT = compute(compute(WORD.get, '>>', Packed.MaskAt), '&', BYTE);

/**
 * Writes a function that executes the one instruction at an address, from `Machine.packed`. It serves where a burst
 * ends or begins within a block, and in a block with a trap. It gives the next address, or its own with `Exit.Step`.
 * `samples` has an instruction of each operation that it must know.
 */
export function emitSingle(machine: Machine, samples: Op[], leavesMarks: boolean): WasmFunction {
  const { coverage, marks, pcMask } = machine.cpu;
  const [refused, computed, done] = [new Label(), new Label(), new Label()];
  const table: Label[] = [];
  const bodies = samples.map((op): [Label, Code] => [
    (table[op.operation] = new Label()),
    op.instruction.transfer
      ? [transfer(op, machine, refused), branch(done)]
      : [evaluate(op, BIT), setFlags(op), op.skips ? SKIPS.set(not(R.get)) : '', branch(computed)],
  ]);
  const targets = Array.from(table, (label: Label | undefined) => label ?? refused);
  const body = [
    WORD.set(element(machine.packed, 0, compute(PC.get, '<<', 2)).get),
    loadVariables(machine),
    readOperand(machine, refused),
    block(done, [
      block(computed, cases(has(Packed.Operation), targets, refused, bodies)),
      writeResult(machine, leavesMarks),
      NEXT.set(compute(compute(PC.get, '+', 1), '+', SKIPS.get)),
      update(LEFT, '-', compute(SKIPS.get, '+', 1)),
    ]),
    update(element(coverage, 0, PC.get), '|', select(SKIPS.get, Covered.skipped, Covered.ran)),
    leavesMarks ? element(marks.executed, 0, PC.get).set(1) : '',
    update(EXECUTED, '+', 1),
    storeVariables(machine),
  ];
  const result = compute(NEXT.get, '&', pcMask);
  return wasmFunction(1, VARIABLES, [block(refused, [body, leave(result)]), compute(PC.get, '|', Exit.Step)]);
}

/** Leaves it in `V`, and the offset of its cell in `OFFSET`. A hardware register has been read already. */
function readOperand(machine: Machine, refused: Label): Code {
  const isRsr = compute(V.get, '==', RSR);
  const ofCell = [
    locateCell(machine, select(V.get, V.get, compute(machine.rsr.get, '&', POINTER_BITS))),
    branchIf(not(compute(element(machine.plainCells, 0, OFFSET.get).get, '|', isRsr)), refused),
    V.set(element(machine.cpu.ram, 0, OFFSET.get).get),
    branchIf(compute(V.get, '>', BYTE), refused),
  ];
  return [
    V.set(
      select(
        has(Packed.ReadsHardware),
        machine.slot(Slot.Argument).get,
        compute(WORD.get, '>>', Packed.OperandAt),
      ),
    ),
    when(has(Packed.OfStatus), V.set(readStatus(machine)), when(has(Packed.Addresses), ofCell)),
  ];
}

function writeResult(machine: Machine, leavesMarks: boolean): Code {
  const { ram, marks } = machine.cpu;
  const meant = select(BIT, BIT, BYTE);
  const mark = compute(compute(meant, '<<', 8), '|', compute(V.get, '^', R.get));
  const isMove = compute(has(Packed.Operation), '==', Operation.Move);
  const toCell = [
    leavesMarks ? when(not(isMove), update(element(marks.written, 0, OFFSET.get), '|', mark)) : '',
    element(ram, 0, OFFSET.get).set(R.get),
    element(machine.quiet, QUIET).set(0),
  ];
  return [
    when(has(Packed.WritesA), A.set(R.get)),
    when(has(Packed.WritesCell), when(has(Packed.OfStatus), writeStatus(machine), toCell)),
  ];
}

function transfer(op: Op, machine: Machine, refused: Label): Code {
  const { isPaged, jumpCycles } = machine.cpu;
  const target = isPaged
    ? machine.inSelectedPage(V.get)
    : compute(compute(PC.get, '&', -PAGE_WORDS), '|', V.get);
  const code = {
    jump: NEXT.set(target),
    call: [
      branchIf(isStackFull(machine), refused),
      pushAddress(machine, compute(PC.get, '+', 1)),
      NEXT.set(target),
    ],
    return: [
      branchIf(isStackEmpty(machine), refused),
      popAddress(machine, NEXT),
      op.writesA ? A.set(V.get) : '',
    ],
  }[op.instruction.transfer ?? 'jump'];
  return [code, update(LEFT, '-', jumpCycles)];
}
