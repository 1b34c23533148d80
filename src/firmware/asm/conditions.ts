import type { Expression } from './expression.js';
import { Fault } from './fault.js';
import type { Program } from './program.js';
import { resolve, type Scope } from './scope.js';
import type { Span } from './span.js';
import { oneOperand, type Statement } from './statement.js';
import { UndefinedName } from './symbols.js';

export const CONDITIONALS = new Set([
  ...['IF', 'IFDEF', 'IFNDEF'].flatMap((keyword) => [keyword, `ELSE${keyword}`]),
  'ELSE',
  'ENDIF',
]);

interface OpenIf {
  span: Span;
  /** `waiting` for a true condition, in the `taken` branch, or `done` with it. */
  state: 'waiting' | 'taken' | 'done';
  hasElse: boolean;
}

/** The IFs that are open in one file or one expansion of a macro. */
export class Conditions {
  private readonly open: OpenIf[] = [];

  constructor(
    private readonly program: Program,
    private readonly scope: Scope,
  ) {}

  get isActive(): boolean {
    return this.open.length === 0 || this.open[this.open.length - 1].state === 'taken';
  }

  apply(statement: Statement, span: Span): void {
    const { keyword, rest } = statement;
    if (keyword.startsWith('IF'))
      this.open.push({ span, state: this.isActive ? 'waiting' : 'done', hasElse: false });
    const current = this.open.at(-1);
    if (!current) throw new Fault('unbalanced', `${keyword} has no IF`, span);
    if (keyword === 'ENDIF') {
      this.open.pop();
    } else {
      if (current.hasElse) throw new Fault('unbalanced', `${keyword} comes after the ELSE of its IF`, span);
      current.hasElse = keyword === 'ELSE';
      const wasWaiting = current.state === 'waiting';
      // A faulty condition leaves every branch out.
      current.state = 'done';
      if (wasWaiting) current.state = current.hasElse || this.holds(statement, span) ? 'taken' : 'waiting';
    }
    if (rest.length > 0 && (keyword === 'ELSE' || keyword === 'ENDIF')) {
      const hint = rest[0].key.startsWith('IF') ? `write ELSE${rest[0].key} as one word` : undefined;
      throw new Fault('syntax', `${keyword} takes no operand`, rest[0], { hint });
    }
  }

  close(): void {
    for (const { span } of this.open) {
      this.program.reporter.report(
        'error',
        new Fault('unbalanced', 'this IF has no ENDIF', span),
        this.scope,
      );
    }
  }

  private holds(statement: Statement, head: Span): boolean {
    const { expression } = oneOperand(statement, head);
    if (!statement.keyword.endsWith('DEF')) return this.isTrue(expression);
    return this.isDefined(expression) !== statement.keyword.endsWith('NDEF');
  }

  /** A condition on a later name counts as false, as in ELAN's assembler. Here it must turn out so. */
  private isTrue(expression: Expression): boolean {
    const { evaluator, address } = this.program;
    const isTrue = (): boolean => evaluator.evaluate(expression, this.scope, address) !== 0;
    try {
      return isTrue();
    } catch (thrown) {
      if (!(thrown instanceof UndefinedName)) throw thrown;
      this.program.later(this.scope, () => {
        if (!isTrue()) return;
        const message = 'the condition is true, but rests on a name that is defined further down';
        throw new Fault('forward-reference', message, thrown.span, {
          hint: 'put the IF after the definition',
        });
      });
      return false;
    }
  }

  private isDefined(written: Expression): boolean {
    const { symbols, evaluator, address, reporter } = this.program;
    const { expression, scope } = resolve(written, this.scope);
    if (expression.kind === 'name') return symbols.find(expression, scope) !== undefined;
    // ELAN's assembler takes `IFDEF n == 1`, and is known only to find it false where n is 0.
    if (!evaluator.attempt(expression, scope, address)) return false;
    const message = "this tests an expression, not a name; it is true here, but ELAN's assembler may differ";
    reporter.report(
      'warning',
      new Fault('ifdef-expression', message, written.span, { hint: 'use IF' }),
      this.scope,
    );
    return true;
  }
}
