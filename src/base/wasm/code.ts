// WebAssembly instructions, as far as whole numbers of 32 bits and control flow go.

/** A character for each byte. Joining strings is quick even in JavaScript that has never run, which arrays are not. */
export type Bytes = string;
/** A constant, or instructions that leave one number on the stack. */
export type Value = number | Bytes;
/** Statements, nested in any way. */
export type Code = Bytes | Scope | Label | readonly Code[];

/** The end of a block, or the start of a loop. Among code it stands for its distance from there. */
export class Label {
  /** How many scopes enclose it. `encode` sets this. */
  depth = 0;
}

class Scope {
  constructor(
    readonly opening: Bytes,
    readonly body: Code,
    readonly label?: Label,
  ) {}
}

export const bytes = String.fromCharCode;
export const I32 = '\x7f';
export const END = '\x0b';
const NO_RESULT = '\x40';

const OPERATORS = {
  '==': '\x46',
  '!=': '\x47',
  '<': '\x48',
  '>': '\x4a',
  '<=': '\x4c',
  '>=': '\x4e',
  '+': '\x6a',
  '-': '\x6b',
  '*': '\x6c',
  '/': '\x6d',
  '&': '\x71',
  '|': '\x72',
  '^': '\x73',
  '<<': '\x74',
  '>>': '\x75',
};
type Operator = keyof typeof OPERATORS;

/** By the size in bytes, each with an alignment of 1. Loads do not extend the sign. */
const LOADS = { 1: '\x2d\0', 2: '\x2f\0', 4: '\x28\0' };
const STORES = { 1: '\x3a\0', 2: '\x3b\0', 4: '\x36\0' };
export type Size = keyof typeof LOADS;

/** LEB128. */
export function unsigned(value: number): Bytes {
  return value < 0x80 ? bytes(value) : bytes((value & 0x7f) | 0x80) + unsigned(value >>> 7);
}

function signed(value: number): Bytes {
  return value >= -0x40 && value < 0x40
    ? bytes(value & 0x7f)
    : bytes((value & 0x7f) | 0x80) + signed(value >> 7);
}

function push(value: Value): Bytes {
  return typeof value === 'number' ? '\x41' + signed(value) : value;
}

/** Signed. A comparison gives 0 or 1. */
export function compute(left: Value, operator: Operator, right: Value): Bytes {
  return push(left) + push(right) + OPERATORS[operator];
}

export function not(value: Value): Bytes {
  return push(value) + '\x45';
}

/** Without a branch: both are worked out. */
export function select(condition: Value, ifTrue: Value, ifFalse: Value): Bytes {
  return push(ifTrue) + push(ifFalse) + push(condition) + '\x1b';
}

export function call(index: number, ...values: Value[]): Bytes {
  return values.map(push).join('') + '\x10' + unsigned(index);
}

/** A variable, or a place in memory. */
export interface Place {
  readonly get: Bytes;
  set(value: Value): Bytes;
}

export function local(index: number): Place {
  const store = '\x21' + bytes(index);
  return { get: '\x20' + bytes(index), set: (value) => push(value) + store };
}

/** At `address` plus `offset`, in bytes. */
export function memory(size: Size, address: number, offset: Value = 0): Place {
  const base = push(offset);
  const immediate = unsigned(address);
  return {
    get: base + LOADS[size] + immediate,
    set: (value) => base + push(value) + STORES[size] + immediate,
  };
}

export function update(place: Place, operator: Operator, value: Value): Bytes {
  return place.set(compute(place.get, operator, value));
}

export function block(label: Label, body: Code): Code {
  return new Scope('\x02' + NO_RESULT, body, label);
}

/** A block that gives a number: what its body leaves, or what a branch to its label carries. */
export function blockWithResult(label: Label, body: Code): Code {
  return new Scope('\x02' + I32, body, label);
}

/** Only a branch to the label repeats it. */
export function loop(label: Label, body: Code): Code {
  return new Scope('\x03' + NO_RESULT, body, label);
}

export function when(condition: Value, body: Code, otherwise?: Code): Code {
  return new Scope(push(condition) + '\x04' + NO_RESULT, otherwise ? [body, '\x05', otherwise] : body);
}

export function branch(label: Label, result?: Value): Code {
  return [result === undefined ? '\x0c' : push(result) + '\x0c', label];
}

/** Returns from the function. */
export function leave(result: Value): Bytes {
  return push(result) + '\x0f';
}

export function branchIf(condition: Value, label: Label, result?: Value): Code {
  if (result === undefined) return [push(condition) + '\x0d', label];
  return [push(result) + push(condition) + '\x0d', label, '\x1a'];
}

/** Goes to `targets[index]`, or to `otherwise` if there is none. Each body follows its label, and falls into the next. */
export function cases(index: Value, targets: Label[], otherwise: Label, bodies: [Label, Code][]): Code {
  const table = [push(index) + '\x0e' + unsigned(targets.length), targets, otherwise];
  return bodies.reduce<Code>((earlier, [label, body]) => [block(label, earlier), body], table);
}

export function encode(code: Code, depth = 0): Bytes {
  if (typeof code === 'string') return code;
  if (code instanceof Label) return unsigned(depth - code.depth);
  if (code instanceof Scope) {
    if (code.label) code.label.depth = depth + 1;
    return code.opening + encode(code.body, depth + 1) + END;
  }
  let all = '';
  for (let index = 0; index < code.length; index++) all += encode(code[index], depth);
  return all;
}
