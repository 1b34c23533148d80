import { hex } from '../../diagnostics/hex.js';
import { CARRY, DIGIT_CARRY, ZERO } from '../../isa/flags.js';
import { Operation } from '../../isa/instructions.js';
import { BANKED_RAM, COMMON_RAM } from '../../isa/memory.js';
import {
  BYTE,
  INDIRECT,
  NO_CELL,
  NO_SAVED_A,
  PAGE_BITS,
  PAGE_SHIFT,
  PC_MASK,
  PCL,
  STATUS,
  UNWRITTEN,
} from '../../isa/core-registers.js';
import { Covered, type Cpu, statusAfterWrite } from './cpu.js';
import { type Op, Trait } from './program.js';
import { stepWithUnwritten } from './unwritten.js';

/** When the interpreter hands back before the burst is over: after an instruction with this trait. */
export const Pause = { Never: 0, AfterJump: Trait.Jumps, AfterOne: Trait.Any } as const;

/**
 * The reference engine: it defines what every instruction does. The program counter, A, R3 and the time are held in
 * variables, and put in their places only for an instruction that involves more than those and RAM.
 * Each `| 0` lets V8 keep a variable as a machine integer.
 */
export function interpret(cpu: Cpu, pause: (typeof Pause)[keyof typeof Pause]): void {
  const { state, ram, clock, program, coverage } = cpu;
  const plainWritesFrom = cpu.plainWritesFrom | 0;
  let pc = state.pc | 0;
  let a = state.a | 0;
  let left = clock.left | 0;
  let status = ram[STATUS];
  let executed = 0;
  do {
    const op = program[pc];
    const { traits } = op;
    let value = op.operand | 0;
    let cell = NO_CELL;
    let attention = (traits & Trait.Involved) | ((a | status) & UNWRITTEN);
    if ((traits & (Trait.Reads | Trait.Writes)) !== 0) {
      cell = value === INDIRECT || value >= BANKED_RAM ? cpu.locate(value) | 0 : value;
      if (cell === STATUS) value = status;
      else {
        if (cell < plainWritesFrom) attention |= Trait.Involved;
        if ((traits & Trait.Reads) !== 0) attention |= (value = ram[cell]) & UNWRITTEN;
      }
    }
    if (attention !== 0) {
      state.pc = pc;
      state.a = a;
      ram[STATUS] = status;
      clock.left = left;
      if (attention > BYTE) {
        stepWithUnwritten(cpu, op, cell === NO_CELL ? 0 : cell, step);
        pc = state.pc | 0;
        a = state.a | 0;
        left = clock.left | 0;
        status = ram[STATUS];
        if ((traits & pause) !== 0) break;
        continue;
      }
      if (op.fault !== null) reportFault(cpu, op);
      if ((traits & Trait.Reads) !== 0 && cell < COMMON_RAM) value = cpu.read(cell, op.testedBit) | 0;
    }

    let next = pc + 1;
    let cycles = op.cycles | 0;
    let carries = 0;
    let skip = 0;
    switch (op.operation) {
      case Operation.Nop:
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
        skip = value === 0 ? 1 : 0;
        break;
      case Operation.DecrementSkip:
        value = (value - 1) & BYTE;
        skip = value === 0 ? 1 : 0;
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
        skip = (value & op.bit) === 0 ? 1 : 0;
        break;
      case Operation.SkipIfSet:
        skip = (value & op.bit) === 0 ? 0 : 1;
        break;
      case Operation.DecimalAdjust:
        value = decimalAdjust(a, status) | 0;
        carries = value >> 8;
        value &= BYTE;
        break;
      case Operation.Jump:
        next = ((status & PAGE_BITS) << PAGE_SHIFT) | value;
        break;
      case Operation.Call:
        cpu.push(next & PC_MASK);
        next = ((status & PAGE_BITS) << PAGE_SHIFT) | value;
        break;
      case Operation.Return:
      case Operation.ReturnLiteral:
        next = cpu.pop() | 0;
        break;
      case Operation.ReturnInterrupt:
        next = cpu.pop() | 0;
        if (state.savedA !== NO_SAVED_A) a = state.savedA | 0;
        state.savedA = NO_SAVED_A;
        cpu.enableInterrupts();
        break;
      case Operation.EnableInterrupts:
        cpu.enableInterrupts();
        break;
      case Operation.DisableInterrupts:
        state.interruptsOn = false;
        break;
      case Operation.ReadControl:
        value = cpu.io.control[value].peek() | 0;
        break;
      case Operation.WriteControl:
        cpu.writeHardware(cpu.io.control[value], a);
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

    if ((traits & Trait.WritesA) !== 0) a = value;
    else if ((traits & Trait.Writes) !== 0) {
      if (cell >= plainWritesFrom) ram[cell] = value;
      else if (cell === STATUS) status = statusAfterWrite(status, value) | 0;
      else if (cell !== PCL) cpu.write(cell, value);
      else {
        if (op.operation === Operation.Add && carries & CARRY) reportTableOverflow(cpu, a);
        next = ((status & PAGE_BITS) << PAGE_SHIFT) | (next & 0x300) | value;
        cycles = 2 - skip;
      }
    }
    if (attention !== 0) {
      left = clock.left | 0;
      status = statusAfterWrite(ram[STATUS], status) | 0;
    }
    const flags = op.flags & (ZERO | DIGIT_CARRY | CARRY);
    status = (status & ~flags) | ((carries | (((value - 1) >> 31) & ZERO)) & flags);
    coverage[pc] |= Covered.ran << skip;
    pc = (next + skip) & PC_MASK;
    left = (left - cycles - skip) | 0;
    executed = (executed + 1) | 0;
    if ((traits & pause) !== 0) break;
  } while (left > 0);
  state.pc = pc;
  state.a = a;
  ram[STATUS] = status;
  clock.left = left;
  clock.executed += executed;
}

export function step(cpu: Cpu): void {
  interpret(cpu, Pause.AfterOne);
}

/** Gives the new A, with the new carry in bit 8. */
export function decimalAdjust(a: number, status: number): number {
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
