import {
  BANK_BYTES,
  BANKED_RAM,
  BYTE,
  INDIRECT,
  PAGE_SHIFT,
  PAGE_WORDS,
  POINTER_BITS,
  RSR,
  STATUS,
  ZERO,
} from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import { Covered, type Cpu } from './cpu.js';
import { Packed } from './packed-op.js';

/**
 * Executes instructions that involve only A, the flags, RAM and the stack, and stops before any other. It calls
 * nothing, and each `| 0` keeps a variable a machine integer, so V8 holds everything in registers: that makes it
 * several times as fast as `step`. Two zeros at the end of `codes` stop it where the program counter wraps.
 */
export function createTightLoop(cpu: Cpu, codes: Int32Array): () => void {
  const { state, ram, stack, clock, coverage, banks, jumpCycles, pcMask, isPaged } = cpu;
  return () => {
    const plainFrom = cpu.plainWritesFrom | 0;
    let pc = state.pc | 0;
    let a = state.a | 0;
    let status = ram[STATUS];
    let left = clock.left | 0;
    let secondCycles = 0;
    if ((a | status) > BYTE) return;

    instructions: while (left > 0) {
      const code = codes[pc];
      if ((code & Packed.IsPlain) === 0) break;
      let v = code >> Packed.OperandAt;
      let cell = v;
      if ((code & Packed.OfStatus) !== 0) v = status;
      else if ((code & Packed.Addresses) !== 0) {
        if ((code & Packed.Selected) !== 0) {
          if (cell === INDIRECT) cell = ram[RSR] & POINTER_BITS;
          if (cell >= BANKED_RAM) cell = (cell + banks.ofRam * BANK_BYTES) | 0;
          else if (cell === RSR) break;
        }
        v = ram[cell];
        if (v > BYTE || (cell < plainFrom && cell !== RSR)) break;
      }

      // A case that just breaks sets Z. One that leaves `skip` may skip, and one that leaves `flags` does neither.
      let t: number;
      flags: {
        skip: {
          // prettier-ignore
          switch (code & Packed.Operation) {
            // generated: operations
            case Operation.Nop: t = (0) | 0; break flags;
            case Operation.Load: t = (v) | 0; break flags;
            case Operation.Move: t = (v) | 0; break;
            case Operation.Store: t = (a) | 0; break flags;
            case Operation.Clear: t = (0) | 0; break;
            case Operation.Add: t = (v + a) | 0; status = (status & ~3) | (t >> 8) | ((((v & 15) + (a & 15)) >> 4) << 1); break;
            case Operation.Subtract: t = (v + (a ^ 255) + 1) | 0; status = (status & ~3) | (t >> 8) | ((((v & 15) + ((a & 15) ^ 15) + 1) >> 4) << 1); break;
            case Operation.Or: t = (v | a) | 0; break;
            case Operation.And: t = (v & a) | 0; break;
            case Operation.Xor: t = (v ^ a) | 0; break;
            case Operation.Complement: t = (v ^ 255) | 0; break;
            case Operation.Increment: t = (v + 1) | 0; break;
            case Operation.Decrement: t = (v + 255) | 0; break;
            case Operation.IncrementSkip: t = (v + 1) | 0; break skip;
            case Operation.DecrementSkip: t = (v + 255) | 0; break skip;
            case Operation.RotateRight: t = ((v >> 1) | ((status & 1) << 7) | ((v & 1) << 8)) | 0; status = (status & ~1) | (t >> 8); break flags;
            case Operation.RotateLeft: t = ((v << 1) | (status & 1)) | 0; status = (status & ~1) | (t >> 8); break flags;
            case Operation.Swap: t = (((v & 15) << 4) | (v >> 4)) | 0; break flags;
            case Operation.ClearBit: t = (v & (((code >> Packed.MaskAt) & BYTE) ^ 255)) | 0; break flags;
            case Operation.SetBit: t = (v | ((code >> Packed.MaskAt) & BYTE)) | 0; break flags;
            case Operation.SkipIfClear: t = (v & ((code >> Packed.MaskAt) & BYTE)) | 0; break skip;
            case Operation.SkipIfSet: t = ((v & ((code >> Packed.MaskAt) & BYTE)) ^ ((code >> Packed.MaskAt) & BYTE)) | 0; break skip;
            case Operation.DecimalAdjust: t = (((a + (((((a & 15) + 6) >> 4) | ((status >> 1) & 1)) * 6) + ((((a + (((((a & 15) + 6) >> 4) | ((status >> 1) & 1)) * 6) + 96) >> 8) | (status & 1)) * 96)) & 255) | ((((a + (((((a & 15) + 6) >> 4) | ((status >> 1) & 1)) * 6) + 96) >> 8) | (status & 1)) << 8)) | 0; status = (status & ~1) | (t >> 8); break flags;
            // end generated
            default:
              if ((code & Packed.Operation) === Operation.Jump || (code & Packed.Operation) === Operation.Call) {
                if ((code & Packed.Operation) === Operation.Call) {
                  if (state.stackDepth === stack.length) break instructions;
                  state.stackDepth++;
                  stack[state.stackTop] = (pc + 1) & pcMask;
                  if (++state.stackTop === stack.length) state.stackTop = 0;
                }
                pc = ((isPaged ? (status >> PAGE_SHIFT) * PAGE_WORDS : pc & -PAGE_WORDS) | v) & pcMask;
              } else {
                if (state.stackDepth === 0) break instructions;
                state.stackDepth--;
                state.stackTop = (state.stackTop || stack.length) - 1;
                pc = stack[state.stackTop];
                if ((code & Packed.WritesA) !== 0) a = v;
              }
              secondCycles = (secondCycles + jumpCycles - 1) | 0;
              left = (left - jumpCycles) | 0;
              continue;
          }
          status = (status & ~ZERO) | ((((t & BYTE) - 1) >> 31) & ZERO);
          break flags;
        }
        const skips = ((t & BYTE) - 1) >>> 31;
        coverage[pc] |= Covered.ran << skips;
        pc = (pc + skips) | 0;
        secondCycles = (secondCycles + skips) | 0;
        left = (left - skips) | 0;
      }
      if ((code & Packed.WritesA) !== 0) a = t & BYTE;
      else if ((code & Packed.WritesCell) !== 0) {
        if ((code & Packed.OfStatus) !== 0) status = t;
        else ram[cell] = t & BYTE;
      }
      pc = (pc + 1) | 0;
      left = (left - 1) | 0;
    }

    state.pc = pc & pcMask;
    state.a = a;
    ram[STATUS] = status;
    clock.executed += clock.left - left - secondCycles;
    clock.left = left;
  };
}
