import { applyUnary, fold, isBinary } from '../asm/operators.js';
import type { Firmware } from '../asm/source-map.js';
import type { Board } from '../board/board.js';
import { MICROSECOND, parseDuration } from '../circuit/time.js';
import { type InputError, inputError } from '../diagnostics/diagnostic.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { knownNames, meaningOf, type Reading, targetAt } from './names.js';
import { currentSpot, extract, peekSpot, type Target } from './spot.js';

export interface Expression {
  /** Has no effect on the board. Throws an InputError for a division by zero or an address that does not exist. */
  value: Reading;
  /** The bits that it reads, if it is nothing more than that. */
  target?: (board: Board) => Target;
  /** For an address that starts from a variable's name: that variable's bank, if it is known. */
  bank?: number;
}

const MAX_DEPTH = 256;
const MAX_LENGTH = 4096;
const TOKEN = /\d*\.?\d+ ?(?:[nuµμm]?s|min)\b|[\p{L}\p{N}_$][\p{L}\p{N}_$.]*|'.'|<<|>>|[<>=!]=|&&|\|\||\S/giu;
const RADIXES: [RegExp, number][] = [
  [/^0x([\da-f]+)$/i, 16],
  [/^0b([01]+)$/i, 2],
  [/^(\d[\da-f]*)h$/i, 16],
  [/^([01]+)b$/i, 2],
  [/^(\d+)$/, 10],
];

/** C's operators over numbers, names and `[address]`. A variable's name gives its content, and `&name` its address. */
export function parseExpression(firmware: Firmware, text: string): Expression {
  return new Parser(firmware, text).whole();
}

/** Like the inside of brackets, so `buffer + 2` and `1:0x20` name a byte. */
export function parseTarget(firmware: Firmware, text: string): (board: Board) => Target {
  return new Parser(firmware, text).wholeTarget();
}

function reading(target: (board: Board) => Target): Expression {
  return {
    target,
    value(board) {
      const { cpu } = board.chip;
      const bits = target(board);
      return extract(peekSpot(cpu, currentSpot(cpu, bits)), bits.mask);
    },
  };
}

function fault(message: string, hint?: string): InputError {
  return inputError('bad-expression', message, undefined, hint);
}

/** `addresses` is true within brackets, where a variable's name stands for its address. */
class Parser {
  private readonly tokens: string[];
  private at = 0;
  private depth = 0;

  constructor(
    private readonly firmware: Firmware,
    text: string,
  ) {
    if (text.length > MAX_LENGTH) throw fault(`an expression may have ${MAX_LENGTH} characters at most`);
    this.tokens = text.match(TOKEN) ?? [];
  }

  whole(): Expression {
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

  private address(): (board: Board) => Target {
    const first = this.chain(true);
    if (!this.take(':')) return (board) => targetAt(first.value(board), first.bank);
    const second = this.chain(true);
    return (board) => targetAt(second.value(board), first.value(board));
  }

  private chain(addresses: boolean): Expression {
    const terms = [this.term(addresses)];
    const operators: string[] = [];
    while (isBinary(this.tokens[this.at])) {
      operators.push(this.tokens[this.at++]);
      terms.push(this.term(addresses));
    }
    if (operators.length === 0) return terms[0];
    return {
      bank: terms[0].bank,
      value(board) {
        const values = terms.map((term) => term.value(board));
        const result = fold(values, operators, 'c');
        if (Number.isNaN(result)) throw fault('division by zero');
        return result;
      },
    };
  }

  private term(addresses: boolean): Expression {
    if (++this.depth > MAX_DEPTH) throw fault(`the expression nests deeper than ${MAX_DEPTH} levels`);
    const term = this.bareTerm(addresses);
    this.depth--;
    return term;
  }

  private bareTerm(addresses: boolean): Expression {
    const token = this.tokens.at(this.at) ?? '';
    if (!/^(?:[-+~!&@([]$|'.'|\.\d|[\p{L}\p{N}_$])/u.test(token)) throw this.unexpected('a value');
    this.at++;
    if (token === '(') return this.closed(this.chain(addresses), ')');
    if (token === '[') {
      const byte = reading(this.closed(this.address(), ']'));
      return this.take('.') ? this.bitOf(byte, this.tokens[this.at++]) : byte;
    }
    if (token === '&' || token === '@') return { value: this.term(true).value };
    if ('-+~!'.includes(token)) {
      const { value } = this.term(addresses);
      return { value: (board) => applyUnary(token, value(board)) };
    }
    if (!/^['.\d]/.test(token)) return this.name(token, addresses);
    const number = parseNumber(token);
    return { value: () => number };
  }

  private name(name: string, addresses: boolean): Expression {
    const meaning = meaningOf(this.firmware, name);
    if (!meaning) {
      const [, whole, bit] = /^(.+)\.(\d+)$/.exec(name) ?? [];
      if (whole && meaningOf(this.firmware, whole)) return this.bitOf(this.name(whole, false), bit);
      throw inputError(
        'unknown-name',
        `unknown name '${name}'`,
        undefined,
        didYouMean(name, knownNames(this.firmware)),
      );
    }
    if ('read' in meaning) return { value: meaning.read };
    if ('value' in meaning) return { value: () => meaning.value };
    const { address, bank, target } = meaning;
    return addresses && address !== undefined ? { value: () => address, bank } : reading(() => target);
  }

  private bitOf({ value, target }: Expression, bit = ''): Expression {
    if (!/^[0-7]$/.test(bit)) throw fault('a dot must be followed by a bit number from 0 to 7');
    const place = target ?? ((board) => targetAt(value(board)));
    return reading((board) => ({ ...place(board), mask: 1 << Number(bit) }));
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
