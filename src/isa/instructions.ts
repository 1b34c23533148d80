import { ARITHMETIC_FLAGS, CARRY, POWER, TIMEOUT, ZERO } from './flags.js';
import { WORD_MASK } from './memory.js';

/** What an instruction does, apart from where its operand comes from and where its result goes. */
export enum Operation {
  Nop,
  Move,
  Store,
  Clear,
  Add,
  Subtract,
  Or,
  And,
  Xor,
  Complement,
  Increment,
  Decrement,
  IncrementSkip,
  DecrementSkip,
  RotateRight,
  RotateLeft,
  Swap,
  ClearBit,
  SetBit,
  SkipIfClear,
  SkipIfSet,
  DecimalAdjust,
  Jump,
  Call,
  Return,
  ReturnLiteral,
  ReturnInterrupt,
  EnableInterrupts,
  DisableInterrupts,
  ReadControl,
  WriteControl,
  ClearWatchdog,
  Sleep,
}

/** The operands as a source spells them: r is a register, b a bit, n a control register, k an address, @k a literal. */
export type Syntax = '' | 'r' | 'A,r' | 'r,A' | 'r,r' | 'r,b' | 'n' | 'k' | '@k' | 'A,@k';

export interface Instruction {
  mnemonic: string;
  syntax: Syntax;
  /** The word with every operand zero. */
  opcode: number;
  operation: Operation;
  /** Where the result goes. */
  destination: 'A' | 'r' | 'none';
  readsRegister: boolean;
  readsA: boolean;
  /** The bits of R3 that it sets or clears. */
  flags: number;
  /** A skip that is taken and a write to R2 add one. */
  cycles: number;
  summary: string;
  /** The register or control register of an instruction that does not spell it. */
  implied?: number;
}

const O = Operation;
const READS_A = [O.Store, O.Add, O.Subtract, O.Or, O.And, O.Xor, O.DecimalAdjust, O.WriteControl];
const TWO_CYCLES = [O.Jump, O.Call, O.Return, O.ReturnLiteral, O.ReturnInterrupt];

function row(
  opcode: number,
  form: string,
  operation: Operation,
  destination: Instruction['destination'],
  flags: number,
  summary: string,
  more: Partial<Instruction> = {},
): Instruction {
  const [mnemonic, syntax = ''] = form.split(' ');
  return {
    mnemonic,
    syntax: syntax as Syntax,
    opcode,
    operation,
    destination,
    readsRegister: syntax.includes('r') && operation !== O.Store && operation !== O.Clear,
    readsA: READS_A.includes(operation),
    flags,
    cycles: TWO_CYCLES.includes(operation) ? 2 : 1,
    summary,
    ...more,
  };
}

/** Two instructions that differ only in where the result goes. */
function pair(
  opcode: number,
  toA: string,
  toRegister: string,
  operation: Operation,
  flags: number,
  result: string,
  then = '',
): Instruction[] {
  return [
    row(opcode, toA, operation, 'A', flags, `${result} → A${then}`),
    row(opcode + 0x40, toRegister, operation, 'r', flags, `${result} → r${then}`),
  ];
}

/** The one table that the assembler, the disassembler, both engines and the reference pages are made from. */
// prettier-ignore
export const INSTRUCTIONS: readonly Instruction[] = [
  row(0x0000, 'NOP', O.Nop, 'none', 0, 'Nothing'),
  row(0x0001, 'DAA', O.DecimalAdjust, 'A', CARRY, 'Adjust A after adding two BCD numbers'),
  row(0x0002, 'CONTW', O.WriteControl, 'none', 0, 'A → CONT', { implied: 2 }),
  row(0x0003, 'SLEP', O.Sleep, 'none', TIMEOUT | POWER, 'Clear the watchdog and power down'),
  row(0x0004, 'WDTC', O.ClearWatchdog, 'none', TIMEOUT | POWER, 'Clear the watchdog'),
  row(0x0000, 'IOW n', O.WriteControl, 'none', 0, 'A → control register n'),
  row(0x0010, 'ENI', O.EnableInterrupts, 'none', 0, 'Turn interrupts on'),
  row(0x0011, 'DISI', O.DisableInterrupts, 'none', 0, 'Turn interrupts off'),
  row(0x0012, 'RET', O.Return, 'none', 0, 'Return'),
  row(0x0013, 'RETI', O.ReturnInterrupt, 'none', 0, 'Return, restore A and turn interrupts on'),
  row(0x0014, 'CONTR', O.ReadControl, 'A', 0, 'CONT → A', { implied: 2 }),
  row(0x0010, 'IOR n', O.ReadControl, 'A', 0, 'Control register n → A'),
  row(0x0020, 'TBL', O.Add, 'r', ARITHMETIC_FLAGS, 'R2 + A → R2', { implied: 2, readsRegister: true }),
  row(0x0040, 'MOV r,A', O.Store, 'r', 0, 'A → r'),
  ...pair(0x0080, 'CLRA', 'CLR r', O.Clear, ZERO, '0'),
  ...pair(0x0100, 'SUB A,r', 'SUB r,A', O.Subtract, ARITHMETIC_FLAGS, 'r − A'),
  ...pair(0x0180, 'DECA r', 'DEC r', O.Decrement, ZERO, 'r − 1'),
  ...pair(0x0200, 'OR A,r', 'OR r,A', O.Or, ZERO, 'r or A'),
  ...pair(0x0280, 'AND A,r', 'AND r,A', O.And, ZERO, 'r and A'),
  ...pair(0x0300, 'XOR A,r', 'XOR r,A', O.Xor, ZERO, 'r xor A'),
  ...pair(0x0380, 'ADD A,r', 'ADD r,A', O.Add, ARITHMETIC_FLAGS, 'r + A'),
  ...pair(0x0400, 'MOV A,r', 'MOV r,r', O.Move, ZERO, 'r'),
  ...pair(0x0480, 'COMA r', 'COM r', O.Complement, ZERO, 'not r'),
  ...pair(0x0500, 'INCA r', 'INC r', O.Increment, ZERO, 'r + 1'),
  ...pair(0x0580, 'DJZA r', 'DJZ r', O.DecrementSkip, 0, 'r − 1', ', skip if zero'),
  ...pair(0x0600, 'RRCA r', 'RRC r', O.RotateRight, CARRY, 'r rotated right through C'),
  ...pair(0x0680, 'RLCA r', 'RLC r', O.RotateLeft, CARRY, 'r rotated left through C'),
  ...pair(0x0700, 'SWAPA r', 'SWAP r', O.Swap, 0, 'r with its nibbles exchanged'),
  ...pair(0x0780, 'JZA r', 'JZ r', O.IncrementSkip, 0, 'r + 1', ', skip if zero'),
  row(0x0800, 'BC r,b', O.ClearBit, 'r', 0, 'Clear bit b of r; reads and writes the whole register'),
  row(0x0a00, 'BS r,b', O.SetBit, 'r', 0, 'Set bit b of r; reads and writes the whole register'),
  row(0x0c00, 'JBC r,b', O.SkipIfClear, 'none', 0, 'Skip if bit b of r is 0'),
  row(0x0e00, 'JBS r,b', O.SkipIfSet, 'none', 0, 'Skip if bit b of r is 1'),
  row(0x1000, 'CALL k', O.Call, 'none', 0, 'Call k in the page that R3 selects'),
  row(0x1400, 'JMP k', O.Jump, 'none', 0, 'Jump to k in the page that R3 selects'),
  row(0x1800, 'MOV A,@k', O.Move, 'A', 0, 'k → A'),
  row(0x1900, 'OR A,@k', O.Or, 'A', ZERO, 'k or A → A'),
  row(0x1a00, 'AND A,@k', O.And, 'A', ZERO, 'k and A → A'),
  row(0x1b00, 'XOR A,@k', O.Xor, 'A', ZERO, 'k xor A → A'),
  row(0x1c00, 'RETL @k', O.ReturnLiteral, 'A', 0, 'k → A, return'),
  row(0x1d00, 'SUB A,@k', O.Subtract, 'A', ARITHMETIC_FLAGS, 'k − A → A'),
  row(0x1f00, 'ADD A,@k', O.Add, 'A', ARITHMETIC_FLAGS, 'k + A → A'),
];

/** The values that each syntax's main operand can take. */
export const OPERAND_RANGE: Record<Syntax, readonly [min: number, max: number]> = {
  '': [0, 0],
  r: [0, 0x3f],
  'A,r': [0, 0x3f],
  'r,A': [0, 0x3f],
  'r,r': [0, 0x3f],
  'r,b': [0, 0x3f],
  n: [0x05, 0x0f],
  k: [0, 0x3ff],
  '@k': [0, 0xff],
  'A,@k': [0, 0xff],
};

export interface Decoded {
  instruction: Instruction;
  /** The register, control register, literal or 10-bit address, spelt or implied. */
  operand: number;
  bit: number;
}

/** The operand must be within `OPERAND_RANGE`. */
export function encode(instruction: Instruction, operand = 0, bit = 0): number {
  return instruction.syntax === '' ? instruction.opcode : instruction.opcode + (bit << 6) + operand;
}

const DECODED = new Array<Decoded | undefined>(WORD_MASK + 1).fill(undefined);
for (const instruction of INSTRUCTIONS) {
  const [min, max] = OPERAND_RANGE[instruction.syntax];
  for (let bit = 0; bit < (instruction.syntax === 'r,b' ? 8 : 1); bit++) {
    for (let operand = min; operand <= max; operand++) {
      DECODED[encode(instruction, operand, bit)] = {
        instruction,
        operand: instruction.implied ?? operand,
        bit,
      };
    }
  }
}

/** Gives undefined for a word that is no instruction. */
export function decode(word: number): Decoded | undefined {
  return DECODED[word];
}

export function isSkip({ operation }: Instruction): boolean {
  return [O.SkipIfClear, O.SkipIfSet, O.IncrementSkip, O.DecrementSkip].includes(operation);
}

/** Whether control never goes on to the next word. */
export function endsFlow({ operation }: Instruction): boolean {
  return [O.Jump, O.Return, O.ReturnLiteral, O.ReturnInterrupt].includes(operation);
}
