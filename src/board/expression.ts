import { knownNames, meaningOf, type Target, targetAt } from '../analysis/names.js';
import { catchInput, type InputError, inputError } from '../base/diagnostic.js';
import { didYouMean } from '../base/suggest.js';
import { MICROSECOND, parseDuration } from '../base/time.js';
import { applyBinary, applyUnary, fold, isBinary } from '../firmware/asm/operators.js';
import type { Firmware } from '../firmware/firmware.js';
import { BYTE } from '../isa/core.js';
import { extract } from '../isa/registers.js';
import { peekTarget } from '../sim/cpu/access.js';
import type { Board } from './board.js';

/** What a watchpoint's bits held before an access and after it. */
export interface Transition {
  before: number;
  after: number;
}

export interface BoardExpression {
  /** Has no effect on the board. Throws an InputError for a division by zero or an address that does not exist. */
  value: (board: Board, transition?: Transition) => number;
  /** Its value, if that is always the same. */
  constant?: number;
  /** The bits that it reads, if it is nothing more than that. */
  target?: Locator;
  mask?: number;
  /** For an address that starts from a variable's name: that variable's bank, if it is known. */
  bank?: number;
  /** If it is nothing more than a term of another board: that term, to be asked of that board. It has no target here. */
  elsewhere?: { board: Board; expression: BoardExpression };
}

type Locator = (board: Board, transition?: Transition) => Target;

const MAX_DEPTH = 256;
const MAX_LENGTH = 4096;
const TOKEN = /\d*\.?\d+ ?(?:[nuµμm]?s|min)\b|[\p{L}\p{N}_$][\p{L}\p{N}_$.]*|'.'|<<|>>|[<>=!]=|&&|\|\||\S/giu;
/** Why a prefix may not name another board, and what to do instead. */
const CONFINED = {
  address: [
    'an address or a place is on one board',
    'put the prefix before all of it, as in pad.[buffer + 2]',
  ],
  run: ['a condition or a log message reads only its own board', 'within a run, boards may be 50 us apart'],
};
const RADIXES: [RegExp, number][] = [
  [/^0x([\da-f]+)$/i, 16],
  [/^0b([01]+)$/i, 2],
  [/^(\d[\da-f]*)h$/i, 16],
  [/^([01]+)b$/i, 2],
  [/^(\d+)$/, 10],
];

/**
 * C's operators over numbers, names and `[address]`. A variable's name gives its content, and `&name` its address.
 * With the mask of a watchpoint's bits, `$old` and `$new` read the transition that its value is asked with.
 * Given a board, a term may have the prefix of any board, as in `pad.count`, `pad.[0x20]` or `pad.(x + y)`.
 */
export function parseExpression(
  scope: Firmware | Board,
  text: string,
  watchedMask?: number,
): BoardExpression {
  return new Parser(scope, text, watchedMask).whole();
}

/** One that reads no other board: for an address, or to be asked within a run. */
export function parseOwnExpression(
  board: Board,
  text: string,
  use: keyof typeof CONFINED,
  watchedMask?: number,
): BoardExpression {
  return new Parser(board, text, watchedMask, use).whole();
}

/** The board of all of a text, and the text without its prefix. That may stand within brackets, as in `[pad.list + 1]`. */
export function splitPrefix(board: Board, text: string): [owner: Board, rest: string] {
  const [brackets = ''] = /^[[\s]*/.exec(text) ?? [];
  const [owner, rest] = ownerOf(board, text.slice(brackets.length));
  return [owner, brackets + rest];
}

/** Like `Board.ownerOf`, but a name of the board's own firmware wins, such as `pad.3` for a bit of its `pad`. */
function ownerOf(board: Board, text: string): [owner: Board, rest: string] {
  const [owner, rest] = board.ownerOf(text);
  const [name = ''] = /^[\p{L}\p{N}_$.]+/u.exec(text) ?? [];
  if (rest === text || name.length <= owner.name.length) return [owner, rest];
  const whole = name.replace(/\.[0-7]$/, '');
  const meaning = meaningOf(board.firmware, whole);
  return meaning && (whole === name || 'target' in meaning) ? [board, text] : [owner, rest];
}

/** The bits that a text names now, and their board. A prefix holds for all of it, as in `pad.buffer + 2`. */
export function locateData(from: Board, text: string): { board: Board; target: Target } {
  const [board, rest] = splitPrefix(from, text.trim());
  return { board, target: new Parser(board, rest, undefined, 'address').wholeTarget()(board) };
}

/** Like the inside of brackets, so `buffer + 2` and `1:0x20` name a byte. */
export function parseTarget(firmware: Firmware, text: string): (board: Board) => Target {
  return new Parser(firmware, text).wholeTarget();
}

/** One byte, bit, pin or constant, as scenarios and the library name it. A bare number is an address. */
export function parseValueName(firmware: Firmware, text: string): BoardExpression {
  const name = text.trim();
  const parse = (): BoardExpression => {
    if (/^(\d+|0x[\da-f]+)$/i.test(name)) {
      const target = { ...targetAt(firmware.image.device, Number(name)), anyBank: false };
      return reading(() => target, BYTE);
    }
    const expression = parseExpression(firmware, name);
    if (expression.target || /^[\p{L}_$][\p{L}\p{N}_$.]*$/u.test(name)) return expression;
    throw fault('', `for the byte at that address, write [${name}]`);
  };
  return catchInput(parse, ({ diagnostics: [{ hint }] }) => {
    throw inputError('unknown-value', `'${text}' is no register, variable or RAM address`, undefined, hint);
  });
}

/** The least and the most that these bits can hold. A whole byte may be taken as signed. */
export function limitsOf(mask: number): { min: number; max: number } {
  return { min: mask === BYTE ? -128 : 0, max: extract(BYTE, mask) };
}

export function asSigned(byte: number): number {
  return (byte << 24) >> 24;
}

const COUNTER_VALUES = {
  PC: ({ chip }: Board) => chip.cpu.state.pc,
  time: ({ now }: Board) => Math.floor(now / MICROSECOND),
  cycles: ({ chip }: Board) => chip.cpu.clock.cycles,
  depth: ({ chip }: Board) => chip.cpu.state.stackDepth,
};

function reading(target: Locator, mask: number): BoardExpression {
  return {
    target,
    mask,
    value: (board, transition) => peekTarget(board.chip.cpu, target(board, transition)),
  };
}

function fixed(constant: number, bank?: number): BoardExpression {
  return { constant, bank, value: () => constant };
}

function combine(sign: string, left: BoardExpression, right: BoardExpression): BoardExpression {
  const compares = /^([<>]|[<>=!]=)$/.test(sign);
  const x = compares ? comparedWith(left, right, sign === '<' || sign === '>=') : left.value;
  const y = compares ? comparedWith(right, left, sign === '>' || sign === '<=') : right.value;
  const constant = applyBinary(sign, left.constant ?? NaN, right.constant ?? NaN);
  if (!Number.isNaN(constant)) return fixed(constant, left.bank);
  const value = (board: Board, transition?: Transition): number => {
    const result = applyBinary(sign, x(board, transition), y(board, transition));
    if (Number.isNaN(result)) throw fault('division by zero');
    return result;
  };
  return { bank: left.bank, value };
}

/** A byte is signed beside a negative number, and where the question is whether it is below zero. */
function comparedWith(
  { value, mask }: BoardExpression,
  { constant }: BoardExpression,
  asksIfBelow: boolean,
): BoardExpression['value'] {
  if (mask === undefined || constant === undefined) return value;
  const { min, max } = limitsOf(mask);
  if (constant < min || constant > max)
    throw fault(`this compares ${constant} with what holds only ${min} to ${max}`);
  return constant < 0 || (constant === 0 && asksIfBelow)
    ? (board, transition) => asSigned(value(board, transition))
    : value;
}

function fault(message: string, hint?: string): InputError {
  return inputError('bad-expression', message, undefined, hint);
}

/** `addresses` is true within brackets, where a variable's name stands for its address. */
class Parser {
  private readonly tokens: string[] = [];
  /** The boards that tokens are the prefixes of, by their index. */
  private readonly owners = new Map<number, Board>();
  /** Whose names are being read. */
  private firmware: Firmware;
  private board: Board | undefined;
  private at = 0;
  private depth = 0;

  constructor(
    scope: Firmware | Board,
    text: string,
    private readonly watchedMask?: number,
    private confined?: keyof typeof CONFINED,
  ) {
    if (text.length > MAX_LENGTH) throw fault(`an expression may have ${MAX_LENGTH} characters at most`);
    const { tokens, owners } = this;
    const board = (this.board = 'boards' in scope ? scope : undefined);
    this.firmware = 'boards' in scope ? scope.firmware : scope;
    const pattern = new RegExp(TOKEN);
    for (let match; (match = pattern.exec(text));) {
      const tail = text.slice(match.index);
      const [owner, rest] = board && !owners.has(tokens.length - 1) ? ownerOf(board, tail) : [];
      if (owner && rest !== tail) {
        owners.set(tokens.length, owner);
        pattern.lastIndex = match.index + owner.name.length + 1;
      }
      tokens.push(text.slice(match.index, pattern.lastIndex));
    }
  }

  whole(): BoardExpression {
    const expression = this.chain(false);
    if (this.at < this.tokens.length) throw this.unexpected('an operator');
    return expression;
  }

  wholeTarget(): (board: Board) => Target {
    const { target } = this.chain(false);
    if (target && this.at === this.tokens.length) return target;
    this.at = 0;
    const address = this.address();
    if (this.at < this.tokens.length) throw this.unexpected('an operator');
    return address;
  }

  private address(): Locator {
    const { confined } = this;
    this.confined ??= 'address';
    const first = this.chain(true);
    const second = this.take(':') ? this.chain(true) : undefined;
    this.confined = confined;
    if (!second)
      return (board, transition) => targetAt(board.device, first.value(board, transition), first.bank);
    return (board, transition) =>
      targetAt(board.device, second.value(board, transition), first.value(board, transition));
  }

  private chain(addresses: boolean): BoardExpression {
    const terms = [this.term(addresses)];
    const operators: string[] = [];
    while (isBinary(this.tokens[this.at])) {
      operators.push(this.tokens[this.at++]);
      terms.push(this.term(addresses));
    }
    return fold(terms, operators, 'c', combine);
  }

  private term(addresses: boolean): BoardExpression {
    if (++this.depth > MAX_DEPTH) throw fault(`the expression nests deeper than ${MAX_DEPTH} levels`);
    let first = this.at;
    while (this.owners.size > 0 && this.tokens[first] === '[') first++;
    const owner = this.owners.get(first);
    const term = owner ? this.termOf(owner, addresses) : this.bareTerm(addresses);
    this.depth--;
    return term;
  }

  private termOf(owner: Board, addresses: boolean): BoardExpression {
    const { board, firmware, confined } = this;
    if (this.owners.has(this.at)) this.at++;
    if (owner === board) return this.bareTerm(addresses);
    if (confined) {
      const [reason, hint] = CONFINED[confined];
      throw fault(`${reason}, so on ${board?.name} it cannot hold '${owner.name}.'`, hint);
    }
    Object.assign(this, { board: owner, firmware: owner.firmware });
    const expression = this.bareTerm(addresses);
    Object.assign(this, { board, firmware });
    const { constant, mask, value, elsewhere = { board: owner, expression } } = expression;
    return { constant, mask, elsewhere, value: () => value(owner) };
  }

  private bareTerm(addresses: boolean): BoardExpression {
    const token = this.tokens.at(this.at) ?? '';
    if (!/^(?:[-+~!&@([]$|'.'|\.\d|[\p{L}\p{N}_$])/u.test(token)) throw this.unexpected('a value');
    this.at++;
    if (token === '(') return this.closed(this.chain(addresses), ')');
    if (token === '[') {
      const byte = reading(this.closed(this.address(), ']'), BYTE);
      return this.take('.') ? this.bitOf(byte, this.tokens[this.at++]) : byte;
    }
    if (token === '&' || token === '@') {
      const { value, constant } = this.term(true);
      return { value, constant };
    }
    if ('-+~!'.includes(token)) {
      const { value, constant } = this.term(addresses);
      return constant === undefined
        ? { value: (board, transition) => applyUnary(token, value(board, transition)) }
        : fixed(applyUnary(token, constant));
    }
    if (!/^['.\d]/.test(token)) return this.name(token, addresses);
    return fixed(parseNumber(token));
  }

  private name(name: string, addresses: boolean): BoardExpression {
    const meaning = meaningOf(this.firmware, name);
    if (!meaning) {
      const [, side, sideBit] = /^\$(old|new)(?:\.(.*))?$/i.exec(name) ?? [];
      if (side) return this.watched(side.toLowerCase(), sideBit);
      const [, whole, bit] = /^(.+)\.(\d+)$/.exec(name) ?? [];
      if (whole && meaningOf(this.firmware, whole)) return this.bitOf(this.name(whole, false), bit);
      const other = this.board?.boards.find(({ firmware }) => meaningOf(firmware, whole ?? name));
      const hint = other
        ? `did you mean '${other.name}.${name}'?`
        : didYouMean(name, knownNames(this.firmware));
      throw inputError('unknown-name', `unknown name '${name}'`, undefined, hint);
    }
    if ('counter' in meaning) return { value: COUNTER_VALUES[meaning.counter] };
    if ('pin' in meaning)
      return { mask: 1, value: ({ circuit }) => Number(circuit.nets.isHigh(meaning.pin)) };
    if ('value' in meaning) return fixed(meaning.value);
    const { address, bank, target } = meaning;
    return addresses && address !== undefined ? fixed(address, bank) : reading(() => target, target.mask);
  }

  private watched(side: string, bit: string | undefined): BoardExpression {
    if (this.watchedMask === undefined) throw fault(`only the condition of a watchpoint has $${side}`);
    const key = side === 'old' ? 'before' : 'after';
    const part = bit === undefined ? BYTE : maskOfBit(bit);
    return {
      mask: bit === undefined ? this.watchedMask : part,
      value: (_, transition) => extract(transition?.[key] ?? 0, part),
    };
  }

  private bitOf({ value, target }: BoardExpression, bit = ''): BoardExpression {
    const mask = maskOfBit(bit);
    const place = target ?? ((board) => targetAt(board.device, value(board)));
    return reading((board, transition) => ({ ...place(board, transition), mask }), mask);
  }

  private closed<T>(inner: T, sign: string): T {
    if (!this.take(sign)) throw this.unexpected(`'${sign}'`);
    return inner;
  }

  private take(sign: string): boolean {
    return this.tokens[this.at] === sign && ++this.at > 0;
  }

  private unexpected(expected: string): InputError {
    const token = this.tokens.at(this.at);
    return fault(`expected ${expected}${token === undefined ? '' : `, not '${token}'`}`);
  }
}

function maskOfBit(bit: string): number {
  if (!/^[0-7]$/.test(bit)) throw fault('a dot must be followed by a bit number from 0 to 7');
  return 1 << Number(bit);
}

/** A duration counts microseconds, as `time` does. */
function parseNumber(token: string): number {
  if (token.startsWith("'")) return token.codePointAt(1) ?? 0;
  for (const [pattern, radix] of RADIXES) {
    const value = parseInt(pattern.exec(token)?.[1] ?? '', radix);
    if (Number.isSafeInteger(value)) return value;
  }
  const ticks = parseDuration(token);
  if (ticks === undefined) throw fault(`'${token}' is no number`);
  return Math.round(ticks / MICROSECOND);
}
