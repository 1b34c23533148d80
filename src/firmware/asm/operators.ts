interface Binary {
  /** How tightly it binds in ELAN's dialect, and in C. */
  elan: number;
  c: number;
  apply(left: number, right: number): number;
}

function binary(elan: number, c: number, apply: (a: number, b: number) => number | boolean): Binary {
  return { elan, c, apply: (a, b) => (Number.isNaN(a + b) ? NaN : Number(apply(a, b))) };
}

/** Arithmetic has 32 bits. A division by zero gives NaN, which spreads. */
const BINARY = new Map<string, Binary>([
  ['*', binary(7, 10, Math.imul)],
  ['/', binary(7, 10, (a, b) => (b === 0 ? NaN : (a / b) | 0))],
  ['%', binary(7, 10, (a, b) => (b === 0 ? NaN : (a % b) | 0))],
  ['<<', binary(7, 8, (a, b) => (b >>> 0 > 31 ? 0 : a << b))],
  ['>>', binary(7, 8, (a, b) => a >> Math.min(b >>> 0, 31))],
  ['+', binary(6, 9, (a, b) => (a + b) | 0)],
  ['-', binary(6, 9, (a, b) => (a - b) | 0)],
  ['&', binary(5, 5, (a, b) => a & b)],
  ['^', binary(4, 4, (a, b) => a ^ b)],
  ['|', binary(4, 3, (a, b) => a | b)],
  ['&&', binary(3, 2, (a, b) => a !== 0 && b !== 0)],
  ['||', binary(2, 1, (a, b) => a !== 0 || b !== 0)],
  ['<', binary(1, 7, (a, b) => a < b)],
  ['<=', binary(1, 7, (a, b) => a <= b)],
  ['>', binary(1, 7, (a, b) => a > b)],
  ['>=', binary(1, 7, (a, b) => a >= b)],
  ['==', binary(1, 6, (a, b) => a === b)],
  ['!=', binary(1, 6, (a, b) => a !== b)],
]);

export function isBinary(sign: string): boolean {
  return BINARY.has(sign);
}

export function applyUnary(operator: string, value: number): number {
  if (operator === '-') return -value | 0;
  if (operator === '~') return ~value;
  return operator === '!' ? Number(value === 0) : value;
}

export function applyBinary(sign: string, left: number, right: number): number {
  return BINARY.get(sign)?.apply(left, right) ?? NaN;
}

/** Works out `values[0] operators[0] values[1] …` with one language's precedence. */
export function fold<T>(
  values: T[],
  operators: string[],
  order: 'elan' | 'c',
  apply: (sign: string, left: T, right: T) => T,
): T {
  let next = 0;
  const climb = (lowest: number): T => {
    let left = values[next];
    for (;;) {
      const operator = BINARY.get(operators[next]);
      if (!operator || operator[order] < lowest) return left;
      left = apply(operators[next++], left, climb(operator[order] + 1));
    }
  };
  return climb(0);
}
