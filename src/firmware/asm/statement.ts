import { type Operand, parseOperands } from './expression.js';
import { Fault } from './fault.js';
import { NO_TOKENS } from './lexer.js';
import type { Line, Span, Token } from './span.js';

/** A line taken apart. Any line can be: what is wrong with it shows when its parts are used. */
export interface Statement {
  line: Line;
  labels: Token[];
  /** What `EQU` or `MACRO` defines. */
  name?: Token;
  /** The directive, mnemonic or macro. */
  head?: Token;
  /** The head in upper case, with `==` and `=` as `EQU`. Empty if there is no head. */
  keyword: string;
  rest: Token[];
  operands?: Operand[];
}

const DEFINERS = new Map([
  ['EQU', 'EQU'],
  ['==', 'EQU'],
  ['=', 'EQU'],
  ['MACRO', 'MACRO'],
]);

export function parseStatement(line: Line): Statement {
  const { tokens } = line;

  const labels: Token[] = [];
  let at = 0;
  for (; tokens[at]?.kind === 'word' && tokens[at + 1]?.key === ':'; at += 2) labels.push(tokens[at]);
  const isNamed = tokens[at]?.kind === 'word' && DEFINERS.has(tokens[at + 1]?.key);
  let name = isNamed ? tokens[at++] : undefined;
  const head = tokens.at(at);
  const key = head?.key ?? '';
  if (DEFINERS.has(key)) name ??= labels.pop();
  const rest = at + 1 < tokens.length ? tokens.slice(at + 1) : NO_TOKENS;
  const keyword = DEFINERS.get(key) ?? key;
  return {
    line,
    labels: labels.length > 0 ? labels : NO_TOKENS,
    name,
    head,
    keyword,
    rest,
    operands: undefined,
  };
}

/** Parsed once, however often a macro repeats the statement. */
export function operandsOf(statement: Statement): Operand[] {
  return (statement.operands ??= parseOperands(withoutPageSuffix(statement)));
}

export function oneOperand(statement: Statement, head: Span): Operand {
  const operands = operandsOf(statement);
  if (operands.length === 1) return operands[0];
  throw new Fault('syntax', `${statement.keyword} takes one value`, operands[1]?.span ?? head);
}

/** `:RPAGE n` and `:IOPAGE n` after an EQU matter only to ELAN's debugger. */
function withoutPageSuffix({ keyword, rest }: Statement): Token[] {
  if (keyword !== 'EQU') return rest;
  const colon = rest.findIndex((token, at) => token.key === ':' && /^(R|IO)PAGE/.test(rest[at + 1]?.key));
  return colon < 0 ? rest : rest.slice(0, colon);
}
