import { PCL, WORD_MASK } from './core.js';
import { Operation, SEMANTICS, type Semantics } from './semantics.js';

/**
 * The operands as a source spells them: r is a register, b a bit, n a control register, k an address, @k a literal and
 * m a bank.
 */
export type Syntax = '' | 'r' | 'A,r' | 'r,A' | 'r,r' | 'r,b' | 'n' | 'k' | '@k' | 'A,@k' | 'm';

export interface Instruction extends Semantics {
  mnemonic: string;
  syntax: Syntax;
  /** The word with every operand zero. */
  opcode: number;
  operation: Operation;
  /** Where the result goes. */
  destination: 'A' | 'r' | 'none';
  readsRegister: boolean;
  summary: string;
  /** The register or control register of an instruction that does not spell it. */
  implied?: number;
  /** A second word holds a whole address. */
  words: 1 | 2;
  /** The values of the main operand that the first word can hold. */
  range: readonly [min: number, max: number];
}

const RANGES: Record<Syntax, Instruction['range']> = {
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
  m: [0, 0],
};

const O = Operation;

function row(
  opcode: number,
  form: string,
  operation: Operation,
  destination: Instruction['destination'],
  summary: string,
  implied?: number,
): Instruction {
  const [mnemonic, syntax = ''] = form.split(' ') as [string, Syntax?];
  const semantics = SEMANTICS[operation];
  const readsRegister = (syntax.includes('r') || destination === 'r') && semantics.result.inputs.has('v');
  const spelling = { mnemonic, syntax, opcode, implied, words: 1, range: RANGES[syntax] } as const;
  return { ...semantics, ...spelling, operation, destination, readsRegister, summary };
}

/** Two instructions that differ only in where the result goes. */
function pair(opcode: number, toA: string, toR: string, operation: Operation, result: string): Instruction[] {
  const then = SEMANTICS[operation].skips ? ', skip if zero' : '';
  return [
    row(opcode, toA, operation, 'A', `${result} → A${then}`),
    row(opcode + 0x40, toR, operation, 'r', `${result} → r${then}`),
  ];
}

/** The family's basic set. A device lists the rows that it has. */
export const INSTRUCTIONS: readonly Instruction[] = [
  row(0x0000, 'NOP', O.Nop, 'none', 'Nothing'),
  row(0x0001, 'DAA', O.DecimalAdjust, 'A', 'Adjust A after adding two BCD numbers'),
  row(0x0002, 'CONTW', O.WriteControl, 'none', 'A → CONT', 2),
  row(0x0003, 'SLEP', O.Sleep, 'none', 'Clear the watchdog and power down'),
  row(0x0004, 'WDTC', O.ClearWatchdog, 'none', 'Clear the watchdog'),
  row(0x0000, 'IOW n', O.WriteControl, 'none', 'A → control register n'),
  row(0x0010, 'ENI', O.EnableInterrupts, 'none', 'Turn interrupts on'),
  row(0x0011, 'DISI', O.DisableInterrupts, 'none', 'Turn interrupts off'),
  row(0x0012, 'RET', O.Return, 'none', 'Return'),
  row(0x0013, 'RETI', O.ReturnInterrupt, 'none', 'Return, restore A and turn interrupts on'),
  row(0x0014, 'CONTR', O.ReadControl, 'A', 'CONT → A', 2),
  row(0x0010, 'IOR n', O.ReadControl, 'A', 'Control register n → A'),
  row(0x0020, 'TBL', O.Add, 'r', 'R2 + A → R2', PCL),
  row(0x0040, 'MOV r,A', O.Store, 'r', 'A → r'),
  ...pair(0x0080, 'CLRA', 'CLR r', O.Clear, '0'),
  ...pair(0x0100, 'SUB A,r', 'SUB r,A', O.Subtract, 'r − A'),
  ...pair(0x0180, 'DECA r', 'DEC r', O.Decrement, 'r − 1'),
  ...pair(0x0200, 'OR A,r', 'OR r,A', O.Or, 'r or A'),
  ...pair(0x0280, 'AND A,r', 'AND r,A', O.And, 'r and A'),
  ...pair(0x0300, 'XOR A,r', 'XOR r,A', O.Xor, 'r xor A'),
  ...pair(0x0380, 'ADD A,r', 'ADD r,A', O.Add, 'r + A'),
  ...pair(0x0400, 'MOV A,r', 'MOV r,r', O.Move, 'r'),
  ...pair(0x0480, 'COMA r', 'COM r', O.Complement, 'not r'),
  ...pair(0x0500, 'INCA r', 'INC r', O.Increment, 'r + 1'),
  ...pair(0x0580, 'DJZA r', 'DJZ r', O.DecrementSkip, 'r − 1'),
  ...pair(0x0600, 'RRCA r', 'RRC r', O.RotateRight, 'r rotated right through C'),
  ...pair(0x0680, 'RLCA r', 'RLC r', O.RotateLeft, 'r rotated left through C'),
  ...pair(0x0700, 'SWAPA r', 'SWAP r', O.Swap, 'r with its nibbles exchanged'),
  ...pair(0x0780, 'JZA r', 'JZ r', O.IncrementSkip, 'r + 1'),
  row(0x0800, 'BC r,b', O.ClearBit, 'r', 'Clear bit b of r; reads and writes the whole register'),
  row(0x0a00, 'BS r,b', O.SetBit, 'r', 'Set bit b of r; reads and writes the whole register'),
  row(0x0c00, 'JBC r,b', O.SkipIfClear, 'none', 'Skip if bit b of r is 0'),
  row(0x0e00, 'JBS r,b', O.SkipIfSet, 'none', 'Skip if bit b of r is 1'),
  row(0x1000, 'CALL k', O.Call, 'none', 'Call k in the page that R3 selects'),
  row(0x1400, 'JMP k', O.Jump, 'none', 'Jump to k in the page that R3 selects'),
  row(0x1800, 'MOV A,@k', O.Load, 'A', 'k → A'),
  row(0x1900, 'OR A,@k', O.Or, 'A', 'k or A → A'),
  row(0x1a00, 'AND A,@k', O.And, 'A', 'k and A → A'),
  row(0x1b00, 'XOR A,@k', O.Xor, 'A', 'k xor A → A'),
  row(0x1c00, 'RETL @k', O.ReturnLiteral, 'A', 'k → A, return'),
  row(0x1d00, 'SUB A,@k', O.Subtract, 'A', 'k − A → A'),
  row(0x1f00, 'ADD A,@k', O.Add, 'A', 'k + A → A'),
];

/** For a chip without page bits, where JMP and CALL stay in their own page. It lacks the mnemonics that are named. */
export function unpagedInstructions(...lacking: string[]): Instruction[] {
  return INSTRUCTIONS.filter(({ mnemonic }) => !lacking.includes(mnemonic)).map((each) => ({
    ...each,
    summary: each.summary.replace('the page that R3 selects', 'this page').replace(', restore A and', ' and'),
  }));
}

export const LONG_JUMPS: readonly Instruction[] = [
  row(0x1ea0, 'LCALL k', O.LongCall, 'none', 'Call k in any page; two words'),
  row(0x1eb0, 'LJMP k', O.LongJump, 'none', 'Jump to k in any page; two words'),
].map((each) => ({ ...each, words: 2, range: [0, 0] }));

export function bankInstruction(opcode: number, banks: number): Instruction {
  return { ...row(opcode, 'BANK m', O.SelectBank, 'none', 'Select bank m'), range: [0, banks - 1] };
}

export interface Decoded {
  instruction: Instruction;
  /** The register, control register, literal, bank or address, spelt or implied. */
  operand: number;
  bit: number;
}

/** The first word. The operand must be within the instruction's `range`. */
export function encode(instruction: Instruction, operand = 0, bit = 0): number {
  return instruction.syntax === '' ? instruction.opcode : instruction.opcode + (bit << 6) + operand;
}

/** Its result gives undefined for a word that is no instruction. A ROM has few of all the words, so it decodes on demand. */
export function decoderOf(instructions: readonly Instruction[]): (word: number) => Decoded | undefined {
  const indexes = new Int8Array(WORD_MASK + 1).fill(-1);
  instructions.forEach((instruction, index) => {
    const [min, max] = instruction.range;
    for (let bit = 0; bit < (instruction.syntax === 'r,b' ? 8 : 1); bit++)
      indexes.fill(index, encode(instruction, min, bit), encode(instruction, max, bit) + 1);
  });
  const known = new Array<Decoded | undefined>(indexes.length).fill(undefined);
  const decode = (word: number): Decoded => {
    const instruction = instructions[indexes[word]];
    const bit = instruction.syntax === 'r,b' ? (word - instruction.opcode) >> 6 : 0;
    const spelt = instruction.syntax === '' ? instruction.range[1] : word - encode(instruction, 0, bit);
    return { instruction, operand: instruction.implied ?? spelt, bit };
  };
  return (word) => (indexes[word] >= 0 ? (known[word] ??= decode(word)) : undefined);
}

export function writesPcl({ instruction, operand }: Decoded): boolean {
  return instruction.destination === 'r' && operand === PCL;
}

/** Whether control never goes on to the next word. */
export function endsFlow({ transfer }: Instruction): boolean {
  return transfer === 'jump' || transfer === 'return';
}

/** Such as `MOV A,@k`. */
export function formOf({ mnemonic, syntax }: Instruction): string {
  return `${mnemonic} ${syntax}`.trim();
}
