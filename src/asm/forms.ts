import { type Instruction, INSTRUCTIONS, type Syntax } from '../isa/instructions.js';
import type { Resolved } from './scope.js';

/**
 * The operands that each syntax takes, one letter each: `A`, `@` for a literal and `x` for anything else.
 * A macro of the same name yields to a strict shape and beats a loose one.
 */
const SHAPES: Record<Syntax, { strict: string[]; loose?: string[] }> = {
  '': { strict: [''] },
  r: { strict: ['x'] },
  'A,r': { strict: ['Ax'] },
  'r,A': { strict: ['xA'] },
  'r,r': { strict: [], loose: ['xx'] },
  'r,b': { strict: ['xx', 'x'], loose: ['x@'] },
  n: { strict: ['x'], loose: ['@'] },
  k: { strict: ['x'], loose: ['@', 'A'] },
  '@k': { strict: ['@'], loose: ['x'] },
  'A,@k': { strict: ['A@'] },
};

const FORMS = new Map<string, Instruction[]>();
for (const row of INSTRUCTIONS) FORMS.set(row.mnemonic, [...(FORMS.get(row.mnemonic) ?? []), row]);

export const MNEMONICS: readonly string[] = [...FORMS.keys()];

export function isMnemonic(key: string): boolean {
  return FORMS.has(key);
}

export function shapeOf(operands: Resolved[]): string {
  let shape = '';
  for (const { expression, isLiteral } of operands) {
    shape += isLiteral ? '@' : expression.kind === 'name' && expression.key === 'A' ? 'A' : 'x';
  }
  return shape;
}

export function strictForm(mnemonic: string, shape: string, operands: Resolved[]): Instruction | undefined {
  return FORMS.get(mnemonic)?.find(({ syntax }) =>
    syntax === 'r,r' ? shape === 'xx' && areSpeltAlike(operands) : SHAPES[syntax].strict.includes(shape),
  );
}

export function looseForm(mnemonic: string, shape: string): Instruction | undefined {
  return FORMS.get(mnemonic)?.find(({ syntax }) => SHAPES[syntax].loose?.includes(shape));
}

/** Such as `MOV A,@k`. */
export function formsOf(mnemonic: string): string[] {
  return (FORMS.get(mnemonic) ?? []).map(({ syntax }) => `${mnemonic} ${syntax}`.trim());
}

function areSpeltAlike(operands: Resolved[]): boolean {
  const [first, second] = operands.map(({ expression, scope }) => {
    if (expression.kind === 'number') return expression.value;
    if (expression.kind === 'name') return expression.key;
    const { line, start, end } = expression.span;
    return `${scope.id} ${line.text.slice(start, end).replace(/\s/g, '').toUpperCase()}`;
  });
  return first === second;
}
