import {
  BANK_SHIFT,
  BYTE,
  INDIRECT,
  PAGE_BITS,
  PAGE_SHIFT,
  POINTER_BITS,
  RSR,
  STATUS,
} from '../../isa/core-registers.js';
import { CARRY, DIGIT_CARRY, POWER, TIMEOUT, ZERO } from '../../isa/flags.js';
import { Operation } from '../../isa/instructions.js';
import { BANK_BYTES, BANKED_RAM, COMMON_RAM, STACK_DEPTH } from '../../isa/memory.js';
import { Covered, type Cpu } from './cpu.js';
import type { Op } from './program.js';

/** An instruction as one number: its operation in the lowest six bits, then these, a bit mask and the operand. */
enum Code {
  Operation = 0x3f,
  Allowed = 0x40,
  Addresses = 0x80,
  /** Its address depends on R4. */
  Selected = 0x100,
  OfStatus = 0x200,
  WritesA = 0x400,
  MaskAt = 12,
  OperandAt = 20,
}

const LEFT_TO_STEP = 1;
const O = Operation;
const INVOLVED = [
  ...[O.DecimalAdjust, O.ReturnInterrupt, O.EnableInterrupts, O.DisableInterrupts],
  ...[O.ReadControl, O.WriteControl, O.ClearWatchdog, O.Sleep],
];

/** Never gives 0. */
export function encodeForLoop({
  operation,
  operand,
  bit,
  fault,
  readsRegister,
  writesRegister,
  writesA,
}: Op): number {
  if (fault !== null || INVOLVED.includes(operation)) return LEFT_TO_STEP;
  const code =
    operation |
    Code.Allowed |
    (writesA ? Code.WritesA : 0) |
    (bit << Code.MaskAt) |
    (operand << Code.OperandAt);
  if (!readsRegister && !writesRegister) return code;
  if (operand === STATUS)
    return bit === 0 || bit & (TIMEOUT | POWER) ? LEFT_TO_STEP : code | Code.Addresses | Code.OfStatus;
  if (operand === INDIRECT || operand >= BANKED_RAM) return code | Code.Addresses | Code.Selected;
  return operand >= COMMON_RAM || operand === RSR ? code | Code.Addresses : LEFT_TO_STEP;
}

/**
 * Executes instructions that involve only A, the flags, RAM and the stack, and stops before any other. It gives true
 * if it stopped after a jump because `untilJump` said so. It calls nothing, and each `| 0` keeps a variable a machine
 * integer, so V8 holds everything in registers: that makes it several times as fast as `step`.
 */
export function createTightLoop(cpu: Cpu, codes: Int32Array): (untilJump: boolean) => boolean {
  const { state, ram, stack, clock, coverage } = cpu;
  return (untilJump) => {
    const plainFrom = cpu.plainWritesFrom | 0;
    let pc = state.pc | 0;
    let a = state.a | 0;
    let status = ram[STATUS];
    let left = clock.left | 0;
    let secondCycles = 0;
    let jumped = false;
    if ((a | status) > BYTE) return false;

    instructions: while (left > 0) {
      const code = codes[pc];
      if ((code & Code.Allowed) === 0) break;
      let value = code >> Code.OperandAt;
      let cell = value;
      if ((code & Code.OfStatus) !== 0) value = status;
      else if ((code & Code.Addresses) !== 0) {
        if ((code & Code.Selected) !== 0) {
          if (cell === INDIRECT) cell = ram[RSR] & POINTER_BITS;
          if (cell >= BANKED_RAM) cell = (cell + (ram[RSR] >> BANK_SHIFT) * BANK_BYTES) | 0;
        }
        value = ram[cell];
        if (value > BYTE || (cell < plainFrom && cell !== RSR)) break;
      }

      // A case that breaks has a result that sets Z. One that leaves `operation` has a result that does not.
      operation: {
        switch (code & Code.Operation) {
          case Operation.Move:
            if ((code & Code.Addresses) === 0) break operation;
            break;
          case Operation.Store:
            value = a;
            break operation;
          case Operation.Clear:
            value = 0;
            break;
          case Operation.Add:
          case Operation.Subtract: {
            const negate = (code & Code.Operation) === Operation.Subtract ? 1 : 0;
            const addend = negate === 1 ? a ^ BYTE : a;
            const sum = (value + addend + negate) | 0;
            status =
              (status & ~(CARRY | DIGIT_CARRY)) | (sum >> 8) | (((value ^ addend ^ sum) >> 3) & DIGIT_CARRY);
            value = sum & BYTE;
            break;
          }
          case Operation.Or:
            value |= a;
            break;
          case Operation.And:
            value &= a;
            break;
          case Operation.Xor:
            value ^= a;
            break;
          case Operation.Complement:
            value ^= BYTE;
            break;
          case Operation.Increment:
            value = (value + 1) & BYTE;
            break;
          case Operation.Decrement:
            value = (value - 1) & BYTE;
            break;
          case Operation.RotateRight:
            value |= (status & CARRY) << 8;
            status = (status & ~CARRY) | (value & 1);
            value >>= 1;
            break operation;
          case Operation.RotateLeft:
            value = (value << 1) | (status & CARRY);
            status = (status & ~CARRY) | (value >> 8);
            value &= BYTE;
            break operation;
          case Operation.Swap:
            value = ((value << 4) | (value >> 4)) & BYTE;
            break operation;
          case Operation.IncrementSkip:
          case Operation.DecrementSkip:
            value = (value + ((code & Code.Operation) === Operation.IncrementSkip ? 1 : -1)) & BYTE;
            if (value !== 0) coverage[pc] |= Covered.ran;
            else {
              coverage[pc] |= Covered.skipped;
              pc = (pc + 1) | 0;
              secondCycles = (secondCycles + 1) | 0;
              left = (left - 1) | 0;
            }
            break operation;
          case Operation.ClearBit:
          case Operation.SetBit:
            value |= (code >> Code.MaskAt) & BYTE;
            if ((code & Code.Operation) === Operation.ClearBit) value ^= (code >> Code.MaskAt) & BYTE;
            if ((code & Code.OfStatus) === 0) break operation;
            status = value;
            pc = (pc + 1) | 0;
            left = (left - 1) | 0;
            continue;
          case Operation.Nop:
            pc = (pc + 1) | 0;
            left = (left - 1) | 0;
            continue;
          case Operation.SkipIfClear:
          case Operation.SkipIfSet: {
            const isSet = ((value & (code >> Code.MaskAt) & BYTE) + BYTE) >> 8;
            const skip = (code & Code.Operation) === Operation.SkipIfSet ? isSet : isSet ^ 1;
            coverage[pc] |= Covered.ran << skip;
            pc = (pc + 1 + skip) | 0;
            secondCycles = (secondCycles + skip) | 0;
            left = (left - 1 - skip) | 0;
            continue;
          }
          default:
            if ((code & Code.Operation) === Operation.Jump) pc = ((status & PAGE_BITS) << PAGE_SHIFT) | value;
            else if ((code & Code.Operation) === Operation.Call) {
              if (state.stackDepth === STACK_DEPTH) break instructions;
              state.stackDepth++;
              stack[state.stackTop] = pc + 1;
              state.stackTop = (state.stackTop + 1) & (STACK_DEPTH - 1);
              pc = ((status & PAGE_BITS) << PAGE_SHIFT) | value;
            } else {
              if (state.stackDepth === 0) break instructions;
              state.stackDepth--;
              state.stackTop = (state.stackTop - 1) & (STACK_DEPTH - 1);
              pc = stack[state.stackTop];
              if ((code & Code.WritesA) !== 0) a = value;
            }
            secondCycles = (secondCycles + 1) | 0;
            left = (left - 2) | 0;
            if (!untilJump) continue;
            jumped = true;
            break instructions;
        }
        status = (status & ~ZERO) | (((value - 1) >> 31) & ZERO);
      }
      if ((code & Code.WritesA) !== 0) a = value;
      else ram[cell] = value;
      pc = (pc + 1) | 0;
      left = (left - 1) | 0;
    }

    state.pc = pc;
    state.a = a;
    ram[STATUS] = status;
    clock.executed += clock.left - left - secondCycles;
    clock.left = left;
    return jumped;
  };
}
