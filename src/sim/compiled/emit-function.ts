import {
  block,
  blockWithResult,
  branch,
  cases,
  type Code,
  compute,
  Label,
  loop,
} from '../../base/wasm/code.js';
import { wasmFunction, type WasmFunction } from '../../base/wasm/module.js';
import { RunEmitter, type Surroundings } from './emit-run.js';
import { clockShiftRegister } from './emit-shift-register.js';
import { Exit, loadVariables, storeVariables, PC, PINS, PORT, Slot, VARIABLES } from './frame.js';
import { Kind, type Part } from './outline.js';

/**
 * Writes a part of the ROM as a function from an address to an `Exit`. A jump forward is a branch. One that goes back,
 * and a return, pass through the table at the function's start, unless they close a short loop.
 */
export function emitFunction(
  { start, end }: Part,
  whole: Pick<Surroundings, 'machine' | 'outline' | 'shifters' | 'leavesMarks' | 'blocks'>,
): { code: WasmFunction; entries: number[] } {
  const { machine, outline } = whole;
  const entries = new Map<number, Label>();
  const [exit, dispatch, heard, elsewhere] = [new Label(), new Label(), new Label(), new Label()];
  const table: Label[] = [];
  for (let pc = start; pc < end; pc++) {
    if (outline.isLeader[pc] && outline.kinds[pc] !== Kind.Step) entries.set(pc, new Label());
    table.push(entries.get(pc) ?? elsewhere);
  }

  const surroundings = { ...whole, entries, exit, dispatch, heard, writesPorts: false };
  const runs = [...entries].map(([pc, label]): [Label, Code] => [
    label,
    new RunEmitter(surroundings, pc).emit(),
  ]);
  if (surroundings.writesPorts) runs.push([heard, emitHeard(surroundings)]);
  const code = block(elsewhere, cases(compute(PC.get, '-', start), table, elsewhere, runs));
  const body = [
    loadVariables(machine),
    blockWithResult(exit, [loop(dispatch, code), PC.get]),
    storeVariables(machine),
  ];
  return { code: wasmFunction(1, VARIABLES, body), entries: [...entries.keys()] };
}

/** Goes on from the write to a port at `PC`, to which someone listens. */
function emitHeard({ machine, dispatch, exit }: Surroundings): Code {
  const tell = new Label();
  const goOn = [PC.set(compute(compute(PC.get, '+', 1), '&', machine.cpu.pcMask)), branch(dispatch)];
  return [
    block(tell, [clockShiftRegister(machine, tell), goOn]),
    machine.slot(Slot.Argument).set(compute(compute(PORT.get, '<<', 8), '|', PINS.get)),
    branch(exit, compute(PC.get, '|', Exit.PinsChanged)),
  ];
}
