import type { Operand } from './expression.js';
import { FatalFault, Fault, LIMITS, quote } from './fault.js';
import type { Argument, Scope } from './scope.js';
import { type Span, textOf } from './span.js';
import type { Statement } from './statement.js';
import { redefinition } from './symbols.js';

export interface Macro {
  name: string;
  span: Span;
  parameters: string[];
  /** `@` or `x` for each parameter. Macros of one name differ in this. */
  shape: string;
  body: Statement[];
}

export function parseMacro(span: Span, operands: Operand[], body: Statement[]): Macro {
  const parameters = new Set<string>();
  for (const { expression, span: at } of operands) {
    if (expression.kind !== 'name') throw new Fault('syntax', 'a parameter must be a name', at);
    if (parameters.has(expression.key)) {
      throw new Fault('redefined', `there are two parameters named ${quote(textOf(expression.span))}`, at);
    }
    parameters.add(expression.key);
  }
  const shape = operands.map((operand) => (operand.isLiteral ? '@' : 'x')).join('');
  return { name: textOf(span), span, parameters: [...parameters], shape, body };
}

/** The index of the ENDM that closes the MACRO at `start`, or the length if there is none. */
export function endOfMacro(statements: Statement[], start: number): number {
  let depth = 0;
  for (let at = start; at < statements.length; at++) {
    if (statements[at].keyword === 'MACRO') depth++;
    if (statements[at].keyword === 'ENDM' && --depth === 0) return at;
  }
  return statements.length;
}

/** A parameter written `@k` takes the `@` off its argument; a plain one passes it on. */
export function bindArguments(macro: Macro, operands: Operand[], scope: Scope): Map<string, Argument> {
  const bound = new Map<string, Argument>();
  operands.forEach((operand, index) => {
    const takesSign = macro.shape[index] === '@';
    bound.set(macro.parameters[index], {
      operand: takesSign ? { ...operand, isLiteral: false } : operand,
      scope,
    });
  });
  return bound;
}

export class MacroTable {
  /** By upper-case name, then by shape. */
  private readonly macros = new Map<string, Map<string, Macro>>();

  define(macro: Macro): void {
    const key = macro.name.toUpperCase();
    const overloads = this.macros.get(key) ?? new Map<string, Macro>();
    const first = overloads.get(macro.shape);
    if (first && first.span !== macro.span) {
      throw redefinition(macro.span, first.span, 'is already a macro with these parameters');
    }
    if (!first && overloads.size === LIMITS.overloads)
      throw new FatalFault('limit', `more than ${LIMITS.overloads} macros have this name`, macro.span);
    this.macros.set(key, overloads.set(macro.shape, macro));
  }

  has(key: string): boolean {
    return this.macros.has(key);
  }

  exact(key: string, shape: string): Macro | undefined {
    return this.macros.get(key)?.get(shape);
  }

  /** The only macro that fits if plain parameters take literals too. */
  loose(key: string, shape: string): Macro | undefined {
    const fitting = this.named(key).filter(
      (macro) =>
        macro.shape.length === shape.length &&
        [...shape].every((sign, at) => sign === '@' || macro.shape[at] === 'x'),
    );
    return fitting.length === 1 ? fitting[0] : undefined;
  }

  named(key: string): Macro[] {
    return [...(this.macros.get(key)?.values() ?? [])];
  }

  names(): string[] {
    return [...this.macros.keys()].map((key) => this.named(key)[0].name);
  }
}

/** Such as `load dst,@k`. */
export function signatureOf({ name, parameters, shape }: Macro): string {
  const list = parameters.map((parameter, at) => (shape[at] === '@' ? '@' : '') + parameter.toLowerCase());
  return `${name} ${list.join(',')}`.trim();
}
