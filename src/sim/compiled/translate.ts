import {
  block,
  branch,
  branchIf,
  call,
  cases,
  type Code,
  compute,
  Label,
  loop,
  type Value,
  when,
} from '../../base/wasm/code.js';
import { encodeModule, wasmFunction, type WasmFunction } from '../../base/wasm/module.js';
import { compile, type WasmModule } from '../../base/wasm/runtime.js';
import { Operation } from '../../isa/semantics.js';
import { LEFT_TO_STEP, Packed, packOp } from '../cpu/packed-op.js';
import type { Op } from '../cpu/program.js';
import { outline } from './outline.js';
import { emitFunction } from './emit-function.js';
import type { Block } from './emit-run.js';
import { emitSingle } from './emit-single.js';
import { ADDRESS_BITS, element, Exit, IS_LITERAL, type Machine, PC, R, Slot, VARIABLES } from './frame.js';
import { skipPolling } from './idle-loops.js';

/** A whole ROM in WebAssembly, for any board of that firmware, and the tables of a `Machine` that go with it. */
export interface Translation extends Pick<Machine, 'functionAt' | 'limits' | 'literals' | 'packed'> {
  /** Undefined where compiling is forbidden. */
  module: WasmModule | undefined;
  blocks: Block[];
}

/**
 * Each takes the instruction's address, an argument and the cycles left at its start, and gives those left then.
 * `read` comes before its instruction, and leaves the value in `Slot.Argument`.
 */
export type CallOuts = Record<
  (typeof CALL_OUTS)[number],
  (pc: number, argument: number, left: number) => number
>;
const CALL_OUTS = ['tell', 'write', 'read'] as const;
const IMPORTS = CALL_OUTS.map((name) => ({ name, parameters: 3 }));
/** The indexes of the functions that follow `main`. */
const SINGLE = IMPORTS.length + 1;
const FIRST_PART = SINGLE + 1;

export function translate(machine: Machine, leavesMarks: boolean): Translation {
  const { program, device } = machine.cpu;
  const shifters = machine.cpu.circuit.nets.watchers.wiredShifters;
  const whole = { machine, outline: outline(machine), shifters, leavesMarks, blocks: [] as Block[] };
  const parts = whole.outline.parts.map((part) => emitFunction(part, whole));
  const { blocks } = whole;
  const functionAt = new Uint8Array(program.length);
  const limits = new Int32Array(program.length);
  const literals = new Uint16Array(program.length);
  parts.forEach(({ entries }, index) => entries.forEach((pc) => (functionAt[pc] = index + 1)));
  for (const { start, end } of blocks) limits[start] = end - start - 1;
  const packed = new Int32Array(program.length);
  const samples = new Map<Operation, Op>();
  for (let pc = 0; pc < device.romWords; pc++) {
    const op = program[pc];
    if (op.fault !== null) continue;
    if (op.operation === Operation.ReturnLiteral) literals[pc] = IS_LITERAL | op.operand;
    const code = packOp(op, machine.cpu);
    if (code === LEFT_TO_STEP) continue;
    packed[pc] = code;
    samples.set(op.operation, op);
  }
  const single = emitSingle(machine, [...samples.values()], leavesMarks);
  const functions = [emitMain(machine, parts.length), single, ...parts.map(({ code }) => code)];
  return { module: compile(encodeModule(IMPORTS, functions)), blocks, functionAt, limits, literals, packed };
}

/** Goes from one function to the next, until `step` is needed. They call nothing, which keeps their variables in registers. */
function emitMain(machine: Machine, count: number): WasmFunction {
  const [again, returned, untranslated] = [new Label(), new Label(), new Label()];
  const labels = Array.from({ length: count }, () => new Label());
  const calls = labels.map((label, index): [Label, Code] => [
    label,
    [R.set(call(FIRST_PART + index, PC.get)), branch(returned)],
  ]);
  const left = machine.slot(Slot.Left);
  const packed = element(machine.packed, 0, compute(PC.get, '<<', 2)).get;
  const hasExit = (exit: Exit): Value => compute(compute(R.get, '^', PC.get), '==', exit);
  const on = (exit: Exit, code: Code): Code => when(hasExit(exit), [code, branch(again)]);
  const callOut = (name: keyof CallOuts, cycles: Value): Value =>
    call(CALL_OUTS.indexOf(name), PC.get, machine.slot(Slot.Argument).get, cycles);
  // The instruction has been counted already.
  const afterwards = (name: keyof CallOuts): Code => [
    left.set(compute(callOut(name, compute(left.get, '+', 1)), '-', 1)),
    PC.set(compute(compute(PC.get, '+', 1), '&', machine.cpu.pcMask)),
  ];
  const body = loop(again, [
    block(returned, [
      block(
        untranslated,
        cases(element(machine.functionAt, 0, PC.get).get, [untranslated, ...labels], untranslated, calls),
      ),
      R.set(compute(PC.get, '|', Exit.Step)),
    ]),
    PC.set(compute(R.get, '&', ADDRESS_BITS)),
    branchIf(compute(R.get, '==', PC.get), again),
    on(Exit.PinsChanged, afterwards('tell')),
    on(Exit.WriteRegister, afterwards('write')),
    on(Exit.MaybeIdle, [machine.slot(Slot.Pc).set(PC.get), skipPolling(machine)]),
    on(Exit.OtherPage, PC.set(machine.inSelectedPage(PC.get))),
    when(
      compute(hasExit(Exit.Step), '&', compute(compute(left.get, '>', 0), '&', compute(packed, '!=', 0))),
      [
        when(compute(packed, '&', Packed.ReadsHardware), left.set(callOut('read', left.get))),
        R.set(call(SINGLE, PC.get)),
        PC.set(compute(R.get, '&', ADDRESS_BITS)),
        branchIf(compute(R.get, '==', PC.get), again),
      ],
    ),
  ]);
  return wasmFunction(1, VARIABLES, [body, R.get]);
}
