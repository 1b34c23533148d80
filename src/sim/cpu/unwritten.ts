import { hex } from '../../base/hex.js';
import {
  addressOf,
  ARITHMETIC_FLAGS,
  BYTE,
  CARRY,
  COMMON_RAM,
  DIGIT_CARRY,
  STATUS,
  ZERO,
} from '../../isa/core.js';
import { applyOperator, type Formula, type FormulaInput, type Term } from '../../isa/formula.js';
import { Operation } from '../../isa/semantics.js';
import { type Cpu, NO_SAVED_A } from './cpu.js';
import type { Op } from './program.js';

/**
 * Executes an instruction that meets bits which come from RAM that firmware never wrote. Copying them and computing
 * with them is harmless, so the marks just follow the data, bit by bit. Acting on them is what gets a warning.
 */
export function stepWithUnwritten(cpu: Cpu, op: Op, cell: number, execute: (cpu: Cpu) => void): void {
  const { state, ram } = cpu;
  const { a } = state;
  const status = ram[STATUS];
  const operand = op.readsRegister ? ram[cell] : op.operand;
  if (op.readsRegister && cell >= COMMON_RAM && (operand >> 8) & (op.testedBit || BYTE))
    state.unwrittenSource = cell;
  // The value of a hardware register is not known here, but it can only clear marks, as in an AND with 0.
  const hardware = op.readsRegister && cell < COMMON_RAM && cell !== STATUS;
  const inputs = {
    v: split(hardware ? cpu.peek(cell) : operand),
    a: split(a),
    bit: split(op.bit),
    c: split(status & 0x101),
    dc: split((status >> 1) & 0x101),
  };
  const { result, digitCarry } = op.instruction;
  const wideMarks = marksOf(result, inputs);
  const marks = wideMarks & BYTE;

  const toMemory = op.writesRegister && cell >= cpu.plainWritesFrom;
  const toStatus = op.writesRegister && cell === STATUS;
  const acts = op.skips || op.operation === Operation.WriteControl || (op.writesRegister && !toMemory);
  const actedOn = acts
    ? marks & (toStatus && !op.skips ? cpu.device.pageBits | cpu.statusControls : BYTE)
    : 0;
  if (actedOn !== 0) warnOfUnwritten(cpu, state.unwrittenSource);
  // One warning is enough: from here on the bits count as written.
  const kept = marks & ~actedOn;

  let cellMarks = op.readsRegister ? (operand >> 8) & ~(op.testedBit & actedOn) : 0;
  let statusMarks = cell === STATUS && op.readsRegister ? cellMarks : status >> 8;
  if (toMemory) cellMarks = kept;
  if (toStatus) statusMarks = kept & ARITHMETIC_FLAGS;
  const flags = op.flags & ARITHMETIC_FLAGS;
  const digitMarks = flags & DIGIT_CARRY ? marksOf(digitCarry, inputs) << 1 : 0;
  const carryMarks = ((wideMarks >> 8) & CARRY) | (digitMarks & DIGIT_CARRY);
  statusMarks = (statusMarks & ~flags) | (actedOn === 0 ? (carryMarks | (marks ? ZERO : 0)) & flags : 0);
  const restoresA = op.operation === Operation.ReturnInterrupt && state.savedA !== NO_SAVED_A;

  state.a &= BYTE;
  ram[STATUS] &= BYTE;
  if (op.readsRegister) ram[cell] &= BYTE;
  execute(cpu);
  if (!restoresA) state.a |= (op.writesA ? kept : a >> 8) << 8;
  if (cell >= COMMON_RAM) ram[cell] |= cellMarks << 8;
  if (!restoresA || cpu.device.savedBits(STATUS) === 0) ram[STATUS] |= statusMarks << 8;
}

/** For hardware that takes a setting straight from RAM. */
export function consume(cpu: Cpu, cell: number): number {
  if (cpu.ram[cell] > BYTE) warnOfUnwritten(cpu, cell);
  return (cpu.ram[cell] &= BYTE);
}

function warnOfUnwritten(cpu: Cpu, cell: number): void {
  const { address, bank } = addressOf(cell);
  const name = bank === undefined ? hex(address) : `${hex(address)} in bank ${bank}`;
  cpu.warn(
    'unwritten-ram',
    `this depends on ${name}, which firmware never wrote, or filled from RAM that it never wrote`,
  );
}

/** A value in the low half, and its marks in the high. Firmware may carry marks about all day, so this is no array. */
type Marked = number;
type Inputs = Record<FormulaInput, Marked>;
const MARKS_AT = 16;
const VALUE = (1 << MARKS_AT) - 1;

function marked(value: number, marks: number): Marked {
  return value | (marks << MARKS_AT);
}

function split(stored: number): Marked {
  return marked(stored & BYTE, stored >> 8);
}

function marksOf({ term }: Formula, inputs: Inputs): number {
  return follow(term, inputs) >> MARKS_AT;
}

/** Evaluates a formula, and finds the bits of its value that depend on marked bits. */
function follow(term: Term, inputs: Inputs): Marked {
  if (typeof term !== 'object') return typeof term === 'number' ? term : inputs[term];
  const { operator } = term;
  const left = follow(term.left, inputs);
  const right = follow(term.right, inputs);
  const x = left & VALUE;
  const y = right & VALUE;
  const xMarks = left >> MARKS_AT;
  const yMarks = right >> MARKS_AT;
  const value = applyOperator(operator, x, y);
  const either = xMarks | yMarks;
  if (either === 0) return value;
  if (operator === '&') return marked(value, either & (xMarks | x) & (yMarks | y));
  if (operator === '|') return marked(value, either & (xMarks | ~x) & (yMarks | ~y));
  if (operator === '^') return marked(value, either);
  if (operator === '<<' || operator === '>>') return marked(value, applyOperator(operator, xMarks, y));
  // A carry can spread a marked bit to all those above it, as far as the largest outcome reaches.
  const largest = applyOperator(operator, x | xMarks, y | yMarks);
  return marked(value, (either | -either) & ((1 << (32 - Math.clz32(largest))) - 1));
}
