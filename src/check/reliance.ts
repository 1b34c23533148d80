import type { Step } from '../disasm/flow/graph.js';
import { FIFO_ADDRESS, FIFO_DATA, INDIRECT, PCL, RSR, STATUS } from '../disasm/flow/registers.js';
import type { Rom } from '../disasm/flow/rom.js';
import { BANK_BITS, EXTRA_BIT, usesExtraRegisters } from '../disasm/flow/state.js';
import { PAGE_BITS, POINTER_BITS } from '../isa/core-registers.js';
import { Held } from '../disasm/flow/value.js';
import { ARITHMETIC_FLAGS, CARRY, DIGIT_CARRY } from '../isa/flags.js';
import { decode, type Decoded, Operation } from '../isa/instructions.js';
import { BANKED_RAM } from '../isa/memory.js';
import { registerAt, registerNamed } from '../isa/registers.js';

const MODE = registerNamed('IOCA').address;
const ADDRESSES = new Map([
  [Held.Status, STATUS],
  [Held.Rsr, RSR],
  [Held.FifoAddress, FIFO_ADDRESS],
]);

/** For each step before which some of these bits must not change: the step that depends on them. */
export function relianceOn(rom: Rom, steps: Step[], register: Held, mask: number): Map<Step, Step> {
  const users = new Map<Step, Step>();
  const decodedAt = ({ address }: Step): Decoded | undefined => decode(rom.image.words[address]);
  for (const step of steps) {
    const decoded = decodedAt(step);
    if (decoded && bitsUsed(decoded, step, register) & mask) users.set(step, step);
  }
  // The map grows as it is walked, which makes this a search backwards from the users, nearest first.
  for (const [step, user] of users) {
    for (const earlier of step.predecessors) {
      const decoded = decodedAt(earlier);
      const isSet = decoded !== undefined && (bitsSet(decoded, earlier, register) & mask) === mask;
      if (!isSet && !users.has(earlier)) users.set(earlier, user);
    }
  }
  return users;
}

function bitsUsed({ instruction, operand, bit }: Decoded, step: Step, register: Held): number {
  const { operation, readsRegister, destination, syntax } = instruction;
  const file = readsRegister || destination === 'r' ? operand : undefined;
  const isTest = syntax === 'r,b' && destination === 'none';
  const tested = isTest && file === ADDRESSES.get(register) ? 1 << bit : 0;
  const isRead = readsRegister && syntax !== 'r,b' && file === ADDRESSES.get(register);
  switch (register) {
    case Held.A:
      return instruction.readsA ? 0xff : 0;
    case Held.Status: {
      if (syntax === 'k' || (destination === 'r' && file === PCL)) return PAGE_BITS;
      if (operation === Operation.RotateLeft || operation === Operation.RotateRight) return CARRY;
      if (operation === Operation.DecimalAdjust) return CARRY | DIGIT_CARRY;
      return isRead && destination === 'A' ? ARITHMETIC_FLAGS : tested;
    }
    case Held.Rsr:
      if (file === INDIRECT) return 0xff;
      if (file !== undefined && file >= BANKED_RAM) return BANK_BITS;
      return isRead && destination === 'A' ? POINTER_BITS : tested;
    case Held.FifoAddress:
      return file === FIFO_DATA && !usesExtraRegisters(step.state) ? 0xff : 0;
    default:
      return file !== undefined && registerAt('extra', file) ? EXTRA_BIT : 0;
  }
}

/** The bits that an instruction replaces without regard to their old value. */
function bitsSet({ instruction, operand, bit }: Decoded, step: Step, register: Held): number {
  const { operation, destination, readsRegister, syntax } = instruction;
  if (register === Held.A) return destination === 'A' ? 0xff : 0;
  if (register === Held.Mode) return operation === Operation.WriteControl && operand === MODE ? 0xff : 0;
  const flags = register === Held.Status ? instruction.flags : 0;
  if (destination !== 'r' || operand !== ADDRESSES.get(register)) return flags;
  if (register === Held.FifoAddress && usesExtraRegisters(step.state)) return 0;
  if (syntax === 'r,b') return 1 << bit;
  if (operation === Operation.And || operation === Operation.Or) {
    const { known, ones } = step.state.held[Held.A];
    return flags | (operation === Operation.Or ? ones : known & ~ones);
  }
  return readsRegister ? flags : 0xff;
}
