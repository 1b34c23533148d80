import { CARRY, ZERO } from '../../isa/core.js';
import { evaluate } from '../../isa/formula.js';
import { Operation, SEMANTICS } from '../../isa/semantics.js';
import { type AbstractByte, bitsOf, canBe, isConstant, Summary, UNKNOWN, valueOf } from './value.js';

/** An operation with every input fixed but one, so that all its outcomes can be tried. */
export interface Calculation {
  operation: Operation;
  /** Which input varies: the operand, A, or both as one. */
  varies: 'operand' | 'A' | 'both';
  /** The other input. For a rotation that is the carry, or undefined. */
  fixed: number | undefined;
}

export interface Outcome {
  input: AbstractByte;
  result: AbstractByte;
  /** C and Z at their places in R3. DC is not followed. */
  flags: AbstractByte;
}

const CACHE_SIZE = 20_000;
const outcomes = new Map<number, Outcome | undefined>();

export function calculationOf(
  operation: Operation,
  operand: AbstractByte,
  a: AbstractByte,
  status: AbstractByte,
  areSame: boolean,
): Calculation | undefined {
  const { readsFlags, readsA } = SEMANTICS[operation];
  if (readsFlags) return { operation, varies: 'operand', fixed: bitsOf(status, CARRY) };
  if (!readsA) return { operation, varies: 'operand', fixed: 0 };
  if (isConstant(a)) return { operation, varies: 'operand', fixed: a.min };
  if (isConstant(operand)) return { operation, varies: 'A', fixed: operand.min };
  return areSame ? { operation, varies: 'both', fixed: 0 } : undefined;
}

/** Tries every input, keeping those that leave `flag` (C, Z or none) as `isSet` says. Undefined if none does. */
export function outcomeOf(
  formula: Calculation,
  input: AbstractByte,
  flag = 0,
  isSet = false,
): Outcome | undefined {
  const { operation, varies, fixed } = formula;
  const inputKey = ((input.known * 256 + input.ones) * 256 + input.min) * 256 + input.max;
  const formulaKey = (operation * 3 + ['operand', 'A', 'both'].indexOf(varies)) * 257 + (fixed ?? 256);
  const key = (inputKey * 0x8000 + formulaKey) * 16 + flag * 2 + Number(isSet);
  if (!outcomes.has(key)) {
    if (outcomes.size > CACHE_SIZE) outcomes.clear();
    outcomes.set(key, tryAll(formula, input, flag, isSet ? flag : 0));
  }
  return outcomes.get(key);
}

function tryAll(
  { operation, varies, fixed }: Calculation,
  value: AbstractByte,
  flag: number,
  wanted: number,
): Outcome | undefined {
  const [inputs, results, flagValues] = [new Summary(), new Summary(), new Summary()];
  for (const other of fixed === undefined ? [0, 1] : [fixed]) {
    for (let byte = value.min; byte <= value.max; byte++) {
      if (!canBe(value, byte)) continue;
      const [v, a] = [varies === 'A' ? other : byte, varies === 'operand' ? other : byte];
      const wide = evaluate(SEMANTICS[operation].result.term, { v, a, c: a, dc: 0, bit: 0 });
      const flags = (wide & 0x100 ? CARRY : 0) | (wide & 0xff ? 0 : ZERO);
      if ((flags & flag) !== wanted) continue;
      inputs.add(byte);
      results.add(wide & 0xff);
      flagValues.add(flags);
    }
  }
  const [input, result, flags] = [inputs.value(), results.value(), flagValues.value()];
  return input && result && flags && { input, result, flags };
}

/** The result where both inputs vary. */
export function combine(operation: Operation, x: AbstractByte, y: AbstractByte): AbstractByte {
  const zeros = (value: AbstractByte): number => value.known & ~value.ones;
  switch (operation) {
    case Operation.And:
      return valueOf(zeros(x) | zeros(y) | (x.ones & y.ones), x.ones & y.ones, 0, Math.min(x.max, y.max));
    case Operation.Or:
      return valueOf(x.ones | y.ones | (zeros(x) & zeros(y)), x.ones | y.ones, Math.max(x.min, y.min));
    case Operation.Xor:
      return valueOf(x.known & y.known, x.ones ^ y.ones);
    case Operation.Add:
      return x.max + y.max > 0xff ? UNKNOWN : valueOf(0, 0, x.min + y.min, x.max + y.max);
    default:
      return x.min < y.max ? UNKNOWN : valueOf(0, 0, x.min - y.max, x.max - y.min);
  }
}

/** The bits of the varying input that come through unchanged, or undefined if the operation mixes bits. */
export function passedBits({ operation, varies, fixed = 0 }: Calculation): number | undefined {
  if (SEMANTICS[operation].result.term === 'v') return 0xff;
  if (varies === 'both') return undefined;
  if (operation === Operation.And) return fixed;
  return operation === Operation.Or ? ~fixed & 0xff : undefined;
}
