import process from 'node:process';
import { CommanderError } from 'commander';
import { InputError } from '../diagnostics/diagnostic.js';
import { EXIT, type ExitStatus, FirmwareError } from './exit.js';
import { createProgram } from './program.js';
import { report, tell } from './terminal.js';

export async function main(args: string[]): Promise<ExitStatus> {
  process.stdout.on('error', endOnOutputError);
  process.stderr.on('error', endOnOutputError);
  let status: ExitStatus = EXIT.fine;
  try {
    await createProgram((result) => (status = result)).parseAsync(args, { from: 'user' });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.fine : EXIT.unusable;
    if (!(error instanceof InputError)) throw error;
    report(error.diagnostics);
    return error instanceof FirmwareError ? EXIT.firmwareFault : EXIT.unusable;
  }
}

function endOnOutputError(error: NodeJS.ErrnoException): void {
  // A reader such as `head` has all it wants.
  if (error.code === 'EPIPE') process.exit();
  tell(`error: cannot write the output: ${error.message}`);
  process.exit(EXIT.unusable);
}
