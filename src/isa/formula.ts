/** `v` is the operand, `a` is A, `bit` the mask of a bit instruction, and `c` and `dc` are the flags as 0 or 1. */
export type FormulaInput = 'v' | 'a' | 'bit' | 'c' | 'dc';

const OPERATORS = {
  '+': (x: number, y: number) => x + y,
  '*': (x: number, y: number) => x * y,
  '&': (x: number, y: number) => x & y,
  '|': (x: number, y: number) => x | y,
  '^': (x: number, y: number) => x ^ y,
  '<<': (x: number, y: number) => x << y,
  '>>': (x: number, y: number) => x >> y,
};
export type Operator = keyof typeof OPERATORS;

export type Term = number | FormulaInput | { operator: Operator; left: Term; right: Term };

/** Arithmetic on small whole numbers, as data, so that it can be evaluated, analysed and translated. */
export interface Formula {
  /** It is valid JavaScript too. */
  text: string;
  term: Term;
  inputs: ReadonlySet<string>;
}

/** There is no precedence: operators that differ must be kept apart by parentheses. */
export function parseFormula(text: string): Formula {
  const tokens = text.match(/\w+|<<|>>|\S/g) ?? [];
  let at = 0;
  const operand = (): Term => {
    const token = tokens[at++];
    if (token === '(') return chain();
    return /^\d/.test(token) ? Number(token) : (token as FormulaInput);
  };
  const chain = (): Term => {
    let left = operand();
    const operator = tokens[at] as Operator;
    while (at < tokens.length && tokens[at++] !== ')') {
      if (tokens[at - 1] !== operator) throw new Error(`${text} needs parentheses`);
      left = { operator, left, right: operand() };
    }
    return left;
  };
  return { text, term: chain(), inputs: new Set(text.match(/\b[a-z]+/g)) };
}

export function applyOperator(operator: Operator, x: number, y: number): number {
  return OPERATORS[operator](x, y);
}

export function evaluate(term: Term, inputs: Record<FormulaInput, number>): number {
  if (typeof term !== 'object') return typeof term === 'number' ? term : inputs[term];
  return applyOperator(term.operator, evaluate(term.left, inputs), evaluate(term.right, inputs));
}
