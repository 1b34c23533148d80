import { CARRY, DIGIT_CARRY, ZERO } from '../../isa/flags.js';
import { Operation } from '../../isa/instructions.js';
import type { Op } from '../cpu/program.js';

const O = Operation;

interface Formula {
  /** From the operand `v` and from `a`. Bits above the byte may be anything, and give the carries. */
  sum: string;
  carry?: string;
  digitCarry?: string;
}

const FORMULAS: Partial<Record<Operation, Formula>> = {
  [O.Move]: { sum: 'v' },
  [O.ReturnLiteral]: { sum: 'v' },
  [O.ReadControl]: { sum: 'v' },
  [O.Store]: { sum: 'a' },
  [O.Clear]: { sum: '0' },
  [O.Add]: { sum: 'v + a', carry: 't >> 8', digitCarry: '((v ^ a ^ t) >> 4) & 1' },
  [O.Subtract]: { sum: 'v + (a ^ 255) + 1', carry: 't >> 8', digitCarry: '(~(v ^ a ^ t) >> 4) & 1' },
  [O.Or]: { sum: 'v | a' },
  [O.And]: { sum: 'v & a' },
  [O.Xor]: { sum: 'v ^ a' },
  [O.Complement]: { sum: '~v' },
  [O.Increment]: { sum: 'v + 1' },
  [O.IncrementSkip]: { sum: 'v + 1' },
  [O.Decrement]: { sum: 'v - 1' },
  [O.DecrementSkip]: { sum: 'v - 1' },
  [O.RotateRight]: { sum: '(v >> 1) | (c << 7)', carry: 'v & 1' },
  [O.RotateLeft]: { sum: '(v << 1) | c', carry: 'v >> 7' },
  [O.Swap]: { sum: '(v << 4) | (v >> 4)' },
  [O.DecimalAdjust]: { sum: 'decimalAdjust(a, (dc << 1) | c)', carry: 't >> 8' },
};

export type Assign = (variable: string, value: string) => string;

export const assign: Assign = (variable, value) => `${variable} = ${value};`;

/** Assigns only where `mask` is all ones, without a branch. */
export const assignMasked: Assign = (variable, value) => `${variable} ^= (${variable} ^ (${value})) & mask;`;

/** Leaves the result in `r`. */
export function emitResult({ operation, bit }: Op): string {
  const formula =
    operation === O.SetBit
      ? `v | ${bit}`
      : operation === O.ClearBit
        ? `v & ${~bit}`
        : FORMULAS[operation]?.sum;
  return `t = ${formula}; r = t & 255;`;
}

/**
 * To follow `emitResult` while `a` is as it was. `c` and `dc` are 0 or 1. `z` is the last result that set Z, so Z
 * costs nothing until it is tested, and flags that nothing reads are dead code for the JavaScript engine to drop.
 */
export function emitFlags({ operation, flags }: Op, set: Assign): string {
  const { carry = '', digitCarry = '' } = FORMULAS[operation] ?? {};
  const updates = [
    flags & CARRY && set('c', carry),
    flags & DIGIT_CARRY && set('dc', digitCarry),
    flags & ZERO && set('z', 'r'),
  ];
  return updates.filter(Boolean).join(' ');
}

export const FLAGS = '(z === 0 ? 4 : 0) | (dc << 1) | c';

/** T and P stay in memory, since peripherals change them. */
export function statusOf(page: number): string {
  return `((ram[3] & 24) | ${page << 5} | ${FLAGS})`;
}

export function unpackFlags(status: string): string {
  return `c = ${status} & 1; dc = (${status} >> 1) & 1; z = ~${status} & 4;`;
}
