import process from 'node:process';
import type { Diagnostic } from '../base/diagnostic.js';
import { formatDiagnostic } from '../base/format.js';
import { EXIT } from './exit.js';

let endsWithReader = true;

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

/** For a command whose exit status is a verdict, which it must reach even if nobody reads its output. */
export function outliveReader(): void {
  endsWithReader = false;
}

export function handleOutputError(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') {
    tell(`error: cannot write the output: ${error.message}`);
    process.exit(EXIT.unusable);
  }
  // A reader such as `head` has all it wants.
  if (endsWithReader) process.exit();
}
