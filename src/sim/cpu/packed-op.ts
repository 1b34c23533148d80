import { BANKED_RAM, COMMON_RAM, INDIRECT, isHardware, POWER, RSR, STATUS, TIMEOUT } from '../../isa/core.js';
import type { Cpu } from './cpu.js';
import type { Op } from './program.js';

/** An instruction as one number: its operation in the lowest six bits, then these, a bit mask and the operand. */
export enum Packed {
  Operation = 0x3f,
  /** It involves only A, the flags, RAM and the stack. */
  IsPlain = 0x40,
  Addresses = 0x80,
  /** Its address depends on R4. */
  Selected = 0x100,
  OfStatus = 0x200,
  WritesA = 0x400,
  WritesCell = 0x800,
  MaskAt = 12,
  OperandAt = 20,
  /** It would be plain if its operand were no hardware register, which it only reads. */
  ReadsHardware = 0x4000_0000,
}

export const LEFT_TO_STEP = 1;

/** For the loops that execute one instruction at a time. Never gives 0. */
export function packOp(op: Op, { statusControls, rsrReadOnly }: Cpu): number {
  const { operation, operand, bit, readsRegister, writesRegister } = op;
  if (op.fault !== null || op.instruction.isSystem || op.words + op.skippedWords > 2) return LEFT_TO_STEP;
  const writes = op.writesA ? Packed.WritesA : writesRegister ? Packed.WritesCell : 0;
  const bare = operation | writes | (bit << Packed.MaskAt);
  const code = bare | Packed.IsPlain | (operand << Packed.OperandAt);
  if (!readsRegister && !writesRegister) return code;
  if (isHardware(operand)) return writesRegister ? LEFT_TO_STEP : bare | Packed.ReadsHardware;
  if (operand === STATUS)
    return bit === 0 || bit & (TIMEOUT | POWER | statusControls)
      ? LEFT_TO_STEP
      : code | Packed.Addresses | Packed.OfStatus;
  if (operand === INDIRECT || operand >= BANKED_RAM) return code | Packed.Addresses | Packed.Selected;
  return operand >= COMMON_RAM || (operand === RSR && rsrReadOnly === 0)
    ? code | Packed.Addresses
    : LEFT_TO_STEP;
}
