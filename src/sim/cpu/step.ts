import { hex } from '../../base/hex.js';
import {
  ARITHMETIC_FLAGS,
  BYTE,
  CARRY,
  COMMON_RAM,
  DIGIT_CARRY,
  PAGE_SHIFT,
  PAGE_WORDS,
  pageOf,
  PCL,
  STATUS,
  ZERO,
} from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import { Covered, type Cpu } from './cpu.js';
import { writeMark } from './footprint.js';
import type { Op } from './program.js';
import { stepWithUnwritten } from './unwritten.js';

/** Executes one instruction. This is the definition of what each does; the engines only take shortcuts to it. */
export function step(cpu: Cpu): void {
  const { state, ram, clock, pcMask } = cpu;
  const { pc, a } = state;
  const op = cpu.program[pc];
  const status = ram[STATUS];
  const cell = op.readsRegister || op.writesRegister ? cpu.locate(op.operand) : 0;
  if ((a | status | (op.readsRegister ? ram[cell] : 0)) > BYTE) return stepWithUnwritten(cpu, op, cell, step);
  if (op.fault !== null) reportFault(cpu, op);

  let value = op.operand;
  if (op.readsRegister) value = cell >= COMMON_RAM ? ram[cell] : cpu.read(cell, op.testedBit);
  const page = ((cpu.isPaged ? status >> PAGE_SHIFT : pageOf(pc)) * PAGE_WORDS) & pcMask;
  let next = (pc + op.words) & pcMask;
  let { cycles } = op;
  let carries = 0;
  let skip = false;
  switch (op.operation) {
    case Operation.Nop:
    case Operation.Load:
    case Operation.Move:
      break;
    case Operation.Store:
      value = a;
      break;
    case Operation.Clear:
      value = 0;
      break;
    case Operation.Add:
      carries = ((value + a) >> 8) | ((((value & 15) + (a & 15)) >> 4) << 1);
      value = (value + a) & BYTE;
      break;
    case Operation.Subtract:
      carries = (value >= a ? CARRY : 0) | ((value & 15) >= (a & 15) ? DIGIT_CARRY : 0);
      value = (value - a) & BYTE;
      break;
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
    case Operation.IncrementSkip:
      value = (value + 1) & BYTE;
      skip = value === 0;
      break;
    case Operation.DecrementSkip:
      value = (value - 1) & BYTE;
      skip = value === 0;
      break;
    case Operation.RotateRight:
      carries = value & 1;
      value = (value >> 1) | ((status & CARRY) << 7);
      break;
    case Operation.RotateLeft:
      carries = value >> 7;
      value = ((value << 1) & BYTE) | (status & CARRY);
      break;
    case Operation.Swap:
      value = ((value << 4) | (value >> 4)) & BYTE;
      break;
    case Operation.ClearBit:
      value &= ~op.bit;
      break;
    case Operation.SetBit:
      value |= op.bit;
      break;
    case Operation.SkipIfClear:
      skip = (value & op.bit) === 0;
      break;
    case Operation.SkipIfSet:
      skip = (value & op.bit) !== 0;
      break;
    case Operation.DecimalAdjust:
      value = decimalAdjust(a, status);
      carries = value >> 8;
      value &= BYTE;
      break;
    case Operation.Jump:
      next = page | value;
      break;
    case Operation.Call:
      cpu.push(next);
      next = page | value;
      break;
    case Operation.LongJump:
      next = value;
      break;
    case Operation.LongCall:
      cpu.push(next);
      next = value;
      break;
    case Operation.SelectBank:
      cpu.banks.select(value);
      break;
    case Operation.Return:
    case Operation.ReturnLiteral:
      next = cpu.pop();
      break;
    case Operation.ReturnInterrupt:
      next = cpu.pop();
      cpu.restoreSaved();
      cpu.enableInterrupts();
      break;
    case Operation.EnableInterrupts:
      cpu.enableInterrupts();
      break;
    case Operation.DisableInterrupts:
      state.interruptsOn = false;
      break;
    case Operation.ReadControl:
      value = cpu.readHardware(cpu.io.control(value));
      break;
    case Operation.WriteControl:
      cpu.writeHardware(cpu.io.control(value), a);
      break;
    case Operation.ClearWatchdog:
      cpu.clearWatchdog();
      break;
    case Operation.Sleep:
      clock.sync();
      cpu.clearWatchdog();
      cpu.sleeping.emit();
      break;
  }

  // The flags come first, as in translated code, for whoever hears of the write. They override a write to R3.
  const flags = op.flags & ARITHMETIC_FLAGS;
  const raised = (carries | (value === 0 ? ZERO : 0)) & flags;
  if (flags !== 0) ram[STATUS] = (ram[STATUS] & ~flags) | raised;
  if (op.writesA) state.a = value;
  else if (op.writesRegister) {
    if (op.operation !== Operation.Move)
      cpu.marks.written[cell] |= writeMark(op.bit || BYTE, ram[cell], value);
    if (cell >= cpu.plainWritesFrom) ram[cell] = value;
    else if (cell !== PCL) cpu.write(cell, cell === STATUS ? (value & ~flags) | raised : value);
    else {
      if (op.operation === Operation.Add && carries & CARRY) reportTableOverflow(cpu, a);
      next = (cpu.isPaged ? page | (next & 0x300) : next & ~BYTE) | value;
      cycles = 2;
    }
  }
  cpu.coverage[pc] |= skip ? Covered.skipped : Covered.ran;
  cpu.marks.executed[pc] = 1;
  state.pc = skip ? (next + op.skippedWords) & pcMask : next;
  clock.left -= skip ? 1 + op.skippedWords : cycles;
  clock.executed++;
}

/** Gives the new A, with the new carry in bit 8. */
function decimalAdjust(a: number, status: number): number {
  const sum = (a & 15) > 9 || status & DIGIT_CARRY ? a + 6 : a;
  return sum > 0x9f || status & CARRY ? (sum + 0x60) | 0x100 : sum;
}

function reportFault(cpu: Cpu, { fault, faultPlace }: Op): void {
  const where = hex(cpu.state.pc, 4);
  if (fault === 'undefined-opcode') cpu.warn(fault, `the word at ${where} is no instruction`);
  else cpu.warn('blank-rom', `the CPU ran into blank ROM at ${where}`, faultPlace);
}

function reportTableOverflow(cpu: Cpu, offset: number): void {
  cpu.warn(
    'table-overflow',
    `a computed jump by ${offset} left its 256-word block and wrapped to the block's start`,
  );
}
