import {
  type Bytes,
  type Code,
  compute,
  type Place,
  select,
  update,
  type Value,
  when,
} from '../../base/wasm/code.js';
import {
  ARITHMETIC_FLAGS,
  BANKED_RAM,
  BYTE,
  CARRY,
  COMMON_RAM,
  DIGIT_CARRY,
  INDIRECT,
  isHardware,
  PCL,
  POINTER_BITS,
  POWER,
  RSR,
  STATUS,
  TIMEOUT,
  ZERO,
} from '../../isa/core.js';
import { applyOperator, type FormulaInput, type Term } from '../../isa/formula.js';
import { Operation } from '../../isa/semantics.js';
import { UNWRITTEN } from '../cpu/cpu.js';
import { writeMark } from '../cpu/footprint.js';
import type { Op } from '../cpu/program.js';
import { checkBank, readHardware, type StepIf, writePort, writesPort } from './emit-hardware.js';
import {
  A,
  C,
  CELLS,
  DC,
  element,
  FLAGS,
  type Machine,
  OFFSET,
  QUIET,
  R,
  RESULT,
  RUNS,
  Slot,
  T,
  V,
} from './frame.js';

const O = Operation;
const FLAG_BITS = [CARRY, DIGIT_CARRY, ZERO];
const ALWAYS_CHANGE = [O.Increment, O.Decrement, O.IncrementSkip, O.DecrementSkip, O.Complement];
const INPUTS: Record<Exclude<FormulaInput, 'bit'>, Value> = { v: V.get, a: A.get, c: C.get, dc: DC.get };

/** What the instructions of one run do to A, the flags and their registers, from the table of semantics. */
export class OperationEmitter {
  /** Whether `quiet` is sure to have been cleared on the way here. */
  hasChangedMemory = false;
  /** The bank of registers that the next instruction is expected to reach. */
  bank = 0;
  /** The cells that are in variables as well as in memory. */
  private readonly kept: Place[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly leavesMarks: boolean,
    private readonly stepIf: StepIf,
  ) {}

  /** For the start of a loop. */
  keepInVariables(cells: number[]): Code {
    return cells.slice(0, CELLS.length).map((cell, index) => {
      const [variable, stored] = [CELLS[index], element(this.machine.cpu.ram, cell)];
      this.kept[cell] = { get: variable.get, set: (value) => variable.set(value) + stored.set(variable.get) };
      return [variable.set(stored.get), this.stepIf(compute(variable.get, '&', UNWRITTEN))];
    });
  }

  /** Leaves the result in `R`, and the carry in bit 8 of `T`. Nothing has changed yet. */
  evaluate(op: Op, pc: number): Code {
    return [this.read(op, pc), evaluate(op)];
  }

  /** For any instruction but one that writes R2. A skip goes by `R`. */
  execute(op: Op, pc: number): Code {
    const { operand, operation, bit } = op;
    const { status } = this.machine;
    const { banks } = this.machine.cpu;
    if (operation === O.Nop) return '';
    if (operation === O.Load) return A.set(operand);
    if (operation === O.SelectBank && banks.latch) return this.machine.latch(banks.latch).set(operand);
    if (operand === STATUS && bit !== 0 && !(bit & (TIMEOUT | POWER))) {
      const flag: Place | undefined = FLAGS[bit];
      if (operation === O.SetBit) return flag?.set(1) ?? update(status, '|', bit);
      if (operation === O.ClearBit) return flag?.set(0) ?? update(status, '&', ~bit);
      if (flag) return R.set(operation === O.SkipIfSet ? compute(flag.get, '^', 1) : flag.get);
    }
    const result = this.evaluate(op, pc);
    // An instruction's own flags override what it writes to R3, and depend on A as it was.
    return [result, op.writesRegister ? this.write(op) : '', setFlags(op), op.writesA ? A.set(R.get) : ''];
  }

  /** Without a branch, and with no effect unless `RUNS` is set. Only for A and for RAM that it names itself. */
  executeGuarded(op: Op, pc: number): Code {
    const guarded = (place: Place): Place => ({
      get: place.get,
      set: (value) => place.set(select(RUNS.get, value, place.get)),
    });
    const result = [this.evaluate(op, pc), setFlags(op, guarded)];
    if (!op.writesRegister) return [result, op.writesA ? guarded(A).set(R.get) : ''];
    const mark = this.markWrite(op);
    return [
      result,
      R.set(select(RUNS.get, R.get, this.oldValue(op))),
      mark && when(RUNS.get, mark),
      this.store(op),
    ];
  }

  /** Sets `OFFSET` for `cell`, if the instruction's cell depends on R4. */
  locate({ operand }: Op): Code {
    if (operand !== INDIRECT && operand < BANKED_RAM) return '';
    const { rsr, plainCells, bankOffset: bank } = this.machine;
    if (operand !== INDIRECT) return OFFSET.set(bank);
    return [
      locateCell(this.machine, compute(rsr.get, '&', POINTER_BITS)),
      this.stepIf(compute(element(plainCells, 0, OFFSET.get).get, '==', 0)),
    ];
  }

  cell({ operand }: Op): Place {
    return this.kept[operand] ?? element(this.machine.cpu.ram, operand, offsetOf(operand));
  }

  /** Leaves the operand in `V`. */
  private read(op: Op, pc: number): Code {
    const { operand, readsRegister, testedBit } = op;
    const { machine, stepIf } = this;
    if (op.operation === O.ReadControl) return readHardware({ op, bank: this.bank }, machine, stepIf);
    if (!readsRegister && !op.writesRegister) return V.set(operand);
    if (isHardware(operand))
      return [
        checkBank({ op, bank: this.bank }, machine, stepIf),
        readsRegister ? readHardware({ op, bank: this.bank }, machine, stepIf) : '',
      ];
    if (!readsRegister) return this.locate(op);
    if (operand === PCL) return V.set((pc + 1) & BYTE);
    if (operand === RSR) return V.set(machine.rsr.get);
    if (operand === STATUS) return V.set(readStatus(machine));
    // Of the bits that firmware never wrote, a bit test minds only its own.
    const check = this.kept[operand] ? '' : stepIf(compute(V.get, '&', (testedBit || BYTE) << 8));
    return [this.locate(op), V.set(this.cell(op).get), check];
  }

  private write(op: Op): Code {
    const { operand } = op;
    const { machine } = this;
    if (isHardware(operand)) {
      this.hasChangedMemory = true;
      const access = { op, bank: this.bank };
      return writesPort(access, machine)
        ? writePort(access, machine, this.stepIf)
        : machine.slot(Slot.Argument).set(R.get);
    }
    if (operand === RSR) return storeBeside(machine.rsr, machine.cpu.rsrReadOnly);
    if (operand !== STATUS)
      return op.operation === O.Move
        ? ''
        : this.markWrite(op) + this.store(op, ALWAYS_CHANGE.includes(op.operation));
    return writeStatus(machine);
  }

  private store(op: Op, alwaysChanges = false): Bytes {
    const store = this.cell(op).set(R.get);
    if (this.hasChangedMemory) return store;
    this.hasChangedMemory = alwaysChanges;
    const changes = alwaysChanges ? 1 : compute(this.oldValue(op), '!=', R.get);
    return element(this.machine.quiet, QUIET - 1, changes).set(0) + store;
  }

  markWrite(op: Op, changedBits?: number): Bytes {
    if (!this.leavesMarks || op.operation === O.Move) return '';
    const changed = changedBits ?? compute(compute(this.oldValue(op), '^', R.get), '&', BYTE);
    const mark = element(this.machine.cpu.marks.written, op.operand, offsetOf(op.operand));
    return update(mark, '|', compute(changed, '|', writeMark(op.bit || BYTE, 0, 0)));
  }

  private oldValue(op: Op): Value {
    return op.readsRegister ? V.get : this.cell(op).get;
  }
}

/** From the operand in `V`: leaves the result in `R`, and the carry in bit 8 of `T`. */
export function evaluate(op: Op, bit: Value = op.bit): Bytes {
  return T.set(translate(op.instruction.result.term, bit)) + R.set(compute(T.get, '&', BYTE));
}

export function setFlags({ flags, instruction }: Op, through?: (place: Place) => Place): Bytes {
  let code = '';
  if (flags & CARRY) code += (through?.(C) ?? C).set(compute(T.get, '>>', 8));
  if (flags & DIGIT_CARRY) code += (through?.(DC) ?? DC).set(translate(instruction.digitCarry.term, 0));
  return flags & ZERO ? code + (through?.(RESULT) ?? RESULT).set(R.get) : code;
}

/** Sets `OFFSET` to that of the cell which an address reaches in the selected bank. */
export function locateCell({ bankOffset }: Machine, address: Value): Bytes {
  const bank = select(compute(OFFSET.get, '>=', 2 * BANKED_RAM), bankOffset, 0);
  return OFFSET.set(compute(address, '<<', 1)) + update(OFFSET, '+', bank);
}

export function readStatus({ status }: Machine): Value {
  const others = compute(status.get, '&', ~ARITHMETIC_FLAGS);
  return FLAG_BITS.reduce((all, bit) => compute(all, '|', compute(FLAGS[bit].get, '*', bit)), others);
}

/** From `R`. */
export function writeStatus({ status }: Machine): Code {
  return [
    storeBeside(status, TIMEOUT | POWER),
    FLAG_BITS.map((bit) => FLAGS[bit].set(compute(compute(R.get, '&', bit), '!=', 0))),
  ];
}

/** Stores `R`, but for some bits. */
function storeBeside(place: Place, kept: number): Bytes {
  return place.set(
    kept === 0 ? R.get : compute(compute(R.get, '&', ~kept), '|', compute(place.get, '&', kept)),
  );
}

function offsetOf(operand: number): Value {
  return operand >= COMMON_RAM && operand < BANKED_RAM ? 0 : OFFSET.get;
}

function translate(term: Term, bit: Value): Value {
  if (typeof term === 'number') return term;
  if (typeof term === 'string') return term === 'bit' ? bit : INPUTS[term];
  const left = translate(term.left, bit);
  const right = translate(term.right, bit);
  const isConstant = typeof left === 'number' && typeof right === 'number';
  return isConstant ? applyOperator(term.operator, left, right) : compute(left, term.operator, right);
}
