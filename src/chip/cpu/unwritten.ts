import { hex } from '../../diagnostics/hex.js';
import { ARITHMETIC_FLAGS, CARRY, DIGIT_CARRY, ZERO } from '../../isa/flags.js';
import { Operation } from '../../isa/instructions.js';
import { addressOf, COMMON_RAM } from '../../isa/memory.js';
import { BYTE, NO_SAVED_A, PAGE_BITS, STATUS } from '../../isa/core-registers.js';
import type { Cpu } from './cpu.js';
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
  // The value of a hardware register is not known here, but only And and Or look at it, to clear marks.
  const hardware = op.readsRegister && cell < COMMON_RAM && cell !== STATUS;
  const marks = resultMarks(op, hardware ? cpu.peek(cell) : operand, a, status);

  const toMemory = op.writesRegister && cell >= cpu.plainWritesFrom;
  const toStatus = op.writesRegister && cell === STATUS;
  const acts = op.skips || op.operation === Operation.WriteControl || (op.writesRegister && !toMemory);
  const actedOn = acts ? marks & (toStatus && !op.skips ? PAGE_BITS : BYTE) : 0;
  if (actedOn !== 0) warnOfUnwritten(cpu, state.unwrittenSource);
  // One warning is enough: from here on the bits count as written.
  const kept = marks & ~actedOn;

  let cellMarks = op.readsRegister ? (operand >> 8) & ~(op.testedBit & actedOn) : 0;
  let statusMarks = cell === STATUS && op.readsRegister ? cellMarks : status >> 8;
  if (toMemory) cellMarks = kept;
  if (toStatus) statusMarks = kept & ARITHMETIC_FLAGS;
  const flags = op.flags & ARITHMETIC_FLAGS;
  statusMarks = (statusMarks & ~flags) | (actedOn === 0 ? flagMarks(op, marks, operand) & flags : 0);
  const restoresA = op.operation === Operation.ReturnInterrupt && state.savedA !== NO_SAVED_A;

  state.a &= BYTE;
  ram[STATUS] &= BYTE;
  if (op.readsRegister) ram[cell] &= BYTE;
  execute(cpu);
  if (!restoresA) state.a |= (op.writesA ? kept : a >> 8) << 8;
  if (cell >= COMMON_RAM) ram[cell] |= cellMarks << 8;
  ram[STATUS] |= statusMarks << 8;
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

/** Which bits of the result, or of what a skip tests, depend on marked bits. */
function resultMarks(op: Op, operand: number, a: number, status: number): number {
  const marks = operand >> 8;
  const aMarks = a >> 8;
  const carryMark = (status >> 8) & CARRY;
  switch (op.operation) {
    case Operation.Move:
    case Operation.Complement:
      return marks;
    case Operation.Store:
    case Operation.WriteControl:
      return aMarks;
    case Operation.And:
      return (marks | aMarks) & (marks | operand) & (aMarks | a);
    case Operation.Or:
      return (marks | aMarks) & (marks | ~operand) & (aMarks | ~a);
    case Operation.Xor:
      return marks | aMarks;
    case Operation.Swap:
      return ((marks << 4) | (marks >> 4)) & BYTE;
    case Operation.RotateLeft:
      return ((marks << 1) & BYTE) | carryMark;
    case Operation.RotateRight:
      return (marks >> 1) | (carryMark << 7);
    case Operation.ClearBit:
    case Operation.SetBit:
      return marks & ~op.bit;
    case Operation.SkipIfClear:
    case Operation.SkipIfSet:
      return marks & op.bit;
    case Operation.DecimalAdjust:
      return aMarks | ((status >> 8) & (CARRY | DIGIT_CARRY)) ? BYTE : 0;
    default: {
      // A carry can spread a marked bit to all those above it.
      const inputs = marks | (op.readsA ? aMarks : 0);
      return (inputs | -inputs) & BYTE;
    }
  }
}

function flagMarks({ operation }: Op, marks: number, operand: number): number {
  if (operation === Operation.RotateLeft) return operand >> 15;
  if (operation === Operation.RotateRight) return (operand >> 8) & CARRY;
  return marks === 0 ? 0 : ZERO | CARRY | (marks & 15 ? DIGIT_CARRY : 0);
}
