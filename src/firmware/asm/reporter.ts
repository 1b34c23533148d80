import { type Diagnostic, formatPlace } from '../../base/diagnostic.js';
import { FatalFault, Fault, LIMITS } from './fault.js';
import type { Scope } from './scope.js';
import { placeAt } from './span.js';

/** Suggestions search every symbol, so only the first errors get one. */
const SUGGESTIONS = 50;

/** Collects the diagnostics of one assembly, each once, in the order of the source. */
export class Reporter {
  /** How many lines were read before the statement in hand. */
  position = 0;
  private errors = 0;
  private repeats = 0;
  private readonly entries = new Map<string, { position: number; diagnostic: Diagnostic }>();
  private readonly fatal: Diagnostic[] = [];

  get diagnostics(): Diagnostic[] {
    const sorted = [...this.entries.values()].sort((a, b) => a.position - b.position);
    return [...sorted.map((entry) => entry.diagnostic), ...this.fatal];
  }

  report(severity: Diagnostic['severity'], fault: Fault, scope: Scope): void {
    const isError = severity === 'error';
    if (!isError && this.entries.size > LIMITS.errors) return;
    const key = `${formatPlace(placeAt(fault.span))} ${fault.message}`;
    if (this.entries.has(key)) {
      if (!isError || ++this.repeats <= LIMITS.repeatedErrors) return;
      throw new FatalFault(
        'limit',
        `stopped after errors repeated ${LIMITS.repeatedErrors} times`,
        fault.span,
      );
    }
    this.entries.set(key, { position: this.position, diagnostic: this.describe(severity, fault, scope) });
    if (isError && ++this.errors >= LIMITS.errors) {
      throw new FatalFault('limit', `stopped after ${LIMITS.errors} errors`, fault.span);
    }
  }

  /** For the `catch` around one statement. */
  recover(thrown: unknown, scope: Scope): void {
    if (!(thrown instanceof Fault)) throw thrown;
    if (!(thrown instanceof FatalFault)) return this.report('error', thrown, scope);
    thrown.notes ??= scope.chain();
    throw thrown;
  }

  /** Runs a stage of the assembly. Gives false if a fatal fault ended it. */
  survive(stage: () => void): boolean {
    try {
      stage();
      return true;
    } catch (thrown) {
      if (!(thrown instanceof FatalFault)) throw thrown;
      this.fatal.push(this.describe('error', thrown));
      return false;
    }
  }

  private describe(severity: Diagnostic['severity'], fault: Fault, scope?: Scope): Diagnostic {
    const { code, message, span } = fault;
    const diagnostic: Diagnostic = { severity, code, message, place: placeAt(span) };
    if (severity === 'note')
      return { ...diagnostic, place: { file: span.line.file, line: span.line.number } };
    const suggest = this.errors < SUGGESTIONS;
    const hint = typeof fault.hint === 'function' ? suggest && fault.hint() : fault.hint;
    if (hint) diagnostic.hint = hint;
    const notes = [...(fault.notes ?? []), ...(scope?.chain() ?? [])];
    if (notes.length > 0) diagnostic.notes = notes;
    return diagnostic;
  }
}
