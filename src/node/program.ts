import { Command } from 'commander';
import packageJson from '../../package.json' with { type: 'json' };
import { declareAsm } from './commands/asm.js';
import { declareCheck } from './commands/check.js';
import { declareDebug } from './commands/debug.js';
import { declareDisasm } from './commands/disasm.js';
import { declareRun } from './commands/run.js';
import { declareUsbip } from './commands/usbip.js';
import { declareInit } from './commands/init.js';
import { declareTest } from './commands/test.js';
import { declareWeb } from './commands/web.js';
import type { ExitStatus } from './exit.js';

/** Declares one command. Its action imports the code that does the work, so that no command loads another's. */
export type DeclareCommand = (program: Command, finish: (status: ExitStatus) => void) => void;

const COMMANDS: DeclareCommand[] = [
  declareAsm,
  declareDisasm,

  declareRun,

  declareTest,

  declareCheck,

  declareUsbip,

  declareDebug,

  declareWeb,

  declareInit,
];

export function createProgram(finish: (status: ExitStatus) => void): Command {
  const program = new Command('em78')
    .description(packageJson.description)
    .version(packageJson.version)
    .exitOverride();
  for (const declare of COMMANDS) declare(program, finish);
  return program;
}
