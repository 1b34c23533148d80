import { BANK_SHIFT, BYTE, INDIRECT, NO_SAVED_A, PCL, RSR, STATUS } from '../isa/core-registers.js';
import { type Cpu, isHardware } from '../chip/cpu/cpu.js';
import type { Op } from '../chip/cpu/program.js';
import { hex } from '../diagnostics/hex.js';
import { Operation } from '../isa/instructions.js';
import { addressOf, BANKED_RAM, BANKS, cellOf, COMMON_RAM } from '../isa/memory.js';
import { type Register, REGISTERS } from '../isa/registers.js';

/** One byte of the machine, as a number: a cell of the register file, an extra or a control register, or A. */
export type Spot = number;

const SPACES = { file: 0, extra: 0x100, control: 0x200 };
export const ACCUMULATOR: Spot = 0x300;

export function spotOf({ space, address }: Register): Spot {
  return SPACES[space] + address;
}

const REGISTER_AT = new Map(REGISTERS.map((register) => [spotOf(register), register]));

export function registerOf(spot: Spot): Register | undefined {
  return REGISTER_AT.get(spot);
}

/** Bits of a spot, as the user names them. */
export interface Target {
  spot: Spot;
  mask: number;
  /** For an address in banked RAM that names no bank. `spot` is then in bank 0. */
  anyBank?: boolean;
}

export function spotsOf({ spot, anyBank }: Target): Spot[] {
  return anyBank ? Array.from({ length: BANKS }, (_, bank) => cellOf(spot, bank)) : [spot];
}

/** The spot that an instruction would reach now. */
export function currentSpot(cpu: Cpu, { spot, anyBank }: Target): Spot {
  if (spot === INDIRECT) return reached(cpu, INDIRECT);
  return anyBank ? cellOf(spot, cpu.peek(RSR) >> BANK_SHIFT) : spot;
}

/** Through R0, the bank and the EXTRA bit. */
export function reached(cpu: Cpu, operand: number): Spot {
  const cell = cpu.locate(operand);
  return isHardware(cell) ? spotOf(cpu.io.at(cell).spec) : cell;
}

export function describeSpot(spot: Spot): string {
  if (spot === ACCUMULATOR) return 'A';
  const { address, bank } = addressOf(spot);
  return registerOf(spot)?.alias ?? `[${spot < BANKED_RAM ? '' : `${bank}:`}${hex(address)}]`;
}

function hardwareAt(cpu: Cpu, spot: Spot): Cpu['io']['all'][number] | undefined {
  const register = registerOf(spot);
  return register && cpu.io.all.find(({ spec }) => spec === register);
}

export function peekSpot(cpu: Cpu, spot: Spot): number {
  if (spot === ACCUMULATOR) return cpu.state.a & BYTE;
  return hardwareAt(cpu, spot)?.peek() ?? cpu.peek(spot);
}

/** Writes as an instruction would, but takes no time. */
export function pokeSpot(cpu: Cpu, spot: Spot, value: number): void {
  const hardware = hardwareAt(cpu, spot);
  if (hardware) cpu.writeHardware(hardware, value);
  else if (spot === ACCUMULATOR) cpu.state.a = value;
  else if (spot === PCL) cpu.state.pc = (cpu.state.pc & ~BYTE) | value;
  else if (spot < COMMON_RAM) cpu.write(spot, value);
  else cpu.ram[spot] = value;
}

/** The bits of a spot that the instruction about to execute reads. */
export function bitsRead(cpu: Cpu, op: Op, spot: Spot): number {
  if (spot === ACCUMULATOR) return op.readsA ? BYTE : 0;
  if (op.operation === Operation.ReadControl) return spot === SPACES.control + op.operand ? BYTE : 0;
  return op.readsRegister && reached(cpu, op.operand) === spot ? op.bit || BYTE : 0;
}

/** The bits that it means to write: BS and BC also write the other seven back. */
export function bitsWritten(cpu: Cpu, op: Op, spot: Spot): number {
  if (spot === ACCUMULATOR) {
    const restores = op.operation === Operation.ReturnInterrupt && cpu.state.savedA !== NO_SAVED_A;
    return op.writesA || restores ? BYTE : 0;
  }
  if (op.operation === Operation.WriteControl) return spot === SPACES.control + op.operand ? BYTE : 0;
  const stored = op.writesRegister && reached(cpu, op.operand) === spot ? op.bit || BYTE : 0;
  return spot === STATUS ? stored | op.flags : stored;
}

/** The bits under a mask, moved down to bit 0. */
export function extract(value: number, mask: number): number {
  return (value & mask) / (mask & -mask);
}
