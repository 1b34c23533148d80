import process from 'node:process';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { formatDiagnostic } from '../diagnostics/format.js';

/** Results go to standard output. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Messages go to standard error. */
export function tell(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function report(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) tell(formatDiagnostic(diagnostic));
}
