import type { Image } from '../../image/image.js';
import { decode, isSkip, Operation } from '../../isa/instructions.js';
import { ADDRESS_SPACE, BLANK_WORD, ROM_WORDS } from '../../isa/memory.js';
import { PCL } from '../../isa/core-registers.js';

/** A ROM word, decoded once into the shape that the engines want. */
export interface Op {
  word: number;
  operation: Operation;
  /** A register address, a control register, a literal or a jump's ten bits. */
  operand: number;
  /** The mask of a bit instruction. */
  bit: number;
  /** The mask of JBS and JBC alone. */
  testedBit: number;
  readsRegister: boolean;
  writesRegister: boolean;
  writesA: boolean;
  readsA: boolean;
  flags: number;
  skips: boolean;
  /** Execution may go on somewhere that other code jumps to, where compiled code can take over. */
  jumps: boolean;
  cycles: number;
  fault: 'blank-rom' | 'undefined-opcode' | null;
  /** A stretch of blank ROM is one place: a warning for each word of it would bury the first. */
  faultPlace: string;
}

const NOP = 0x0000;

/** One Op for each value of the program counter. */
export function decodeProgram({ words, placed }: Image): Op[] {
  let blank: Op | undefined;
  const ops = new Map<number, Op>();
  return Array.from({ length: ADDRESS_SPACE }, (_, address) => {
    if (address >= ROM_WORDS || (words[address] === BLANK_WORD && !placed[address])) {
      return (blank ??= decodeWord(BLANK_WORD, 'blank-rom', `blank from ${address}`));
    }
    blank = undefined;
    const word = words[address];
    const op = ops.get(word) ?? decodeWord(word, null);
    ops.set(word, op);
    return op;
  });
}

function decodeWord(word: number, fault: Op['fault'], faultPlace = ''): Op {
  const decoded = decode(word);
  if (!decoded) return decodeWord(NOP, 'undefined-opcode');
  const { instruction, operand, bit } = decoded;
  const { operation, destination, cycles } = instruction;
  const mask = instruction.syntax === 'r,b' ? 1 << bit : 0;
  const jumps =
    (cycles === 2 && operation !== Operation.ReturnInterrupt) || (destination === 'r' && operand === PCL);
  return {
    word,
    operation,
    operand,
    bit: mask,
    testedBit: isSkip(instruction) ? mask : 0,
    readsRegister: instruction.readsRegister,
    writesRegister: destination === 'r',
    writesA: destination === 'A',
    readsA: instruction.readsA,
    flags: instruction.flags,
    skips: isSkip(instruction),
    jumps,
    cycles,
    fault,
    faultPlace,
  };
}
