import process from 'node:process';
import { CommanderError } from 'commander';
import { FirmwareError, InputError } from '../base/diagnostic.js';
import { EXIT, type ExitStatus } from './exit.js';
import { createProgram } from './program.js';
import { handleOutputError, report } from './terminal.js';

export async function main(args: string[]): Promise<ExitStatus> {
  process.stdout.on('error', handleOutputError);
  process.stderr.on('error', handleOutputError);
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
