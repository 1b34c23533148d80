import { CARRY, DIGIT_CARRY, ZERO } from '../../isa/core.js';
import type { Op } from '../cpu/program.js';

export type Assign = (variable: string, value: string) => string;

export const assign: Assign = (variable, value) => `${variable} = ${value};`;

/** Assigns only where `mask` is all ones, without a branch. */
export const assignMasked: Assign = (variable, value) => `${variable} ^= (${variable} ^ (${value})) & mask;`;

/** Leaves the result in `r`, and the carry in bit 8 of `t`. */
export function emitResult({ instruction, bit }: Op): string {
  return `t = ${instruction.result.text.replaceAll('bit', `${bit}`)}; r = t & 255;`;
}

/**
 * To follow `emitResult` while `a` is as it was. `c` and `dc` are 0 or 1. `z` is the last result that set Z, so Z
 * costs nothing until it is tested, and flags that nothing reads are dead code for the JavaScript engine to drop.
 */
export function emitFlags({ instruction, flags }: Op, set: Assign): string {
  const updates = [
    flags & CARRY && set('c', 't >> 8'),
    flags & DIGIT_CARRY && set('dc', instruction.digitCarry.text),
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
