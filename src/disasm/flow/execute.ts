import { CARRY, DIGIT_CARRY, ZERO } from '../../isa/flags.js';
import { type Decoded, Operation } from '../../isa/instructions.js';
import { COMMON_RAM } from '../../isa/memory.js';
import { maskOf, registerNamed } from '../../isa/registers.js';
import { combine, formulaOf, outcomeOf, passedBits } from './arithmetic.js';
import { type Registers, STATUS } from './registers.js';
import type { Comparison } from './state.js';
import {
  bitsOf,
  canBe,
  constant,
  forget,
  Held,
  swapped,
  UNKNOWN,
  type Value,
  valueOf,
  withBits,
} from './value.js';

/** The host sets it. */
const REMOTE_WAKEUP = maskOf('REMOTE_WAKEUP');
const CONTROL = new Map([
  [registerNamed('IOCA').address, Held.Mode],
  [registerNamed('IOCF').address, Held.InterruptMask],
]);

/** Applies an instruction to the data; where control goes is the explorer's job. Gives the result, if any. */
export function execute(registers: Registers, decoded: Decoded): Value {
  const { state, effects } = registers;
  const { instruction, operand, bit } = decoded;
  const a = state.held[Held.A];
  switch (instruction.operation) {
    case Operation.EnableInterrupts:
    case Operation.DisableInterrupts:
      state.interruptsOn = instruction.operation === Operation.EnableInterrupts;
      return UNKNOWN;
    case Operation.ReadControl: {
      const held = CONTROL.get(operand);
      const value = held === undefined ? UNKNOWN : state.held[held];
      return store(registers, decoded, held === Held.Mode ? forget(value, REMOTE_WAKEUP) : value);
    }
    case Operation.WriteControl: {
      const held = CONTROL.get(operand);
      if (held !== undefined) state.held[held] = a;
      effects.writesInterruptMask ||= held === Held.InterruptMask;
      return UNKNOWN;
    }
    case Operation.ReturnLiteral:
      return store(registers, decoded, constant(operand));
    case Operation.Store: {
      store(registers, decoded, a);
      registers.writeA(a, registers.locate(operand));
      return a;
    }
    case Operation.Clear:
      return store(registers, decoded, constant(0), constant(ZERO));
    case Operation.Swap:
      return store(registers, decoded, swapped(registers.read(operand)));
    case Operation.DecimalAdjust:
      return store(registers, decoded, UNKNOWN);
    case Operation.ClearBit:
    case Operation.SetBit: {
      const ones = instruction.operation === Operation.SetBit ? 0xff : 0;
      const result = withBits(registers.read(operand), 1 << bit, 0xff, ones);
      registers.write(operand, result, 1 << bit);
      return result;
    }
    default:
      return instruction.destination === 'none' ? UNKNOWN : calculate(registers, decoded);
  }
}

function store(
  registers: Registers,
  decoded: Decoded,
  result: Value,
  flags = UNKNOWN,
  changed = 0xff,
): Value {
  const { instruction, operand } = decoded;
  const isCopy = instruction.operation === Operation.Move && instruction.readsRegister;
  if (instruction.destination === 'A')
    registers.writeA(result, isCopy ? registers.locate(operand) : undefined);
  else if (!isCopy) registers.write(operand, result, changed);
  if (instruction.flags === 0) return result;
  const { held } = registers.state;
  held[Held.Status] = withBits(held[Held.Status], instruction.flags, flags.known & ~DIGIT_CARRY, flags.ones);
  registers.detachFlags(instruction.flags);
  return result;
}

function calculate(registers: Registers, decoded: Decoded): Value {
  const { state, effects, address } = registers;
  const { operation, readsRegister, destination, flags } = decoded.instruction;
  const [a, status] = state.held;
  const cell = readsRegister ? registers.locate(decoded.operand) : undefined;
  const operand = readsRegister ? registers.read(decoded.operand) : constant(decoded.operand);
  const formula = formulaOf(operation, operand, a, status, cell !== undefined && cell === state.aCopyOf);
  const input = formula?.varies === 'A' ? a : operand;
  const outcome = formula && outcomeOf(formula, input);
  const passed = formula && passedBits(formula);
  if (passed === undefined) effects.escape(operand);
  if (decoded.instruction.readsA && (passed === undefined || input !== a)) effects.escape(a);
  if (operation === Operation.RotateLeft || operation === Operation.RotateRight)
    effects.escape(status, CARRY);
  if (!formula || !outcome) return store(registers, decoded, combine(operation, operand, a));

  const { known, ones, min, max } = outcome.result;
  const copy = input.copy && { ...input.copy, mask: input.copy.mask & (passed ?? 0) };
  const source = formula.varies === 'A' ? state.aCopyOf : cell;
  const changed = formula.varies === 'operand' ? ~(passed ?? 0) & 0xff : 0xff;
  const result = store(registers, decoded, valueOf(known, ones, min, max, copy), outcome.flags, changed);
  const resultAt = destination === 'A' ? 'A' : inRam(cell);
  const inputCell = source === resultAt ? undefined : inRam(source);
  if (flags !== 0) state.comparison = { address, formula, input, flags, inputCell, resultAt };
  return result;
}

function inRam(cell: number | undefined): number | undefined {
  return cell !== undefined && cell >= COMMON_RAM ? cell : undefined;
}

/** Narrows the state to the case where a skip is taken, or is not. Gives false if that case cannot be. */
export function assumeSkip(registers: Registers, decoded: Decoded, result: Value, isTaken: boolean): boolean {
  const { instruction, operand, bit } = decoded;
  if (instruction.destination !== 'none') return isTaken ? canBe(result, 0) : result.max > 0;
  const mask = 1 << bit;
  const isSet = isTaken === (instruction.operation === Operation.SkipIfSet);
  const value = registers.read(operand);
  registers.effects.escape(value, mask);
  const known = bitsOf(value, mask);
  if (known !== undefined) return (known !== 0) === isSet;
  const cell = registers.locate(operand);
  if (cell === undefined) return true;
  const narrowed = valueOf(
    value.known | mask,
    value.ones | (isSet ? mask : 0),
    value.min,
    value.max,
    value.copy,
  );
  if (narrowed.min > narrowed.max) return false;
  registers.learn(cell, narrowed);
  const { comparison } = registers.state;
  if (cell !== STATUS || !comparison || !(comparison.flags & mask & (CARRY | ZERO))) return true;
  return assumeFlag(registers, comparison, mask, isSet);
}

function assumeFlag(registers: Registers, comparison: Comparison, flag: number, isSet: boolean): boolean {
  const outcome = outcomeOf(comparison.formula, comparison.input, flag, isSet);
  if (!outcome) return false;
  if (comparison.inputCell !== undefined) registers.learn(comparison.inputCell, outcome.input);
  if (comparison.resultAt !== undefined) registers.learn(comparison.resultAt, outcome.result);
  registers.state.comparison = { ...comparison, input: outcome.input };
  return true;
}
