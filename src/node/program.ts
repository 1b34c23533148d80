import { Command } from 'commander';
import packageJson from '../../package.json' with { type: 'json' };
import type { ExitStatus } from './exit.js';

/** Declares one command. Its action imports the code that does the work, so that no command loads another's. */
export type DeclareCommand = (program: Command, finish: (status: ExitStatus) => void) => void;

const COMMANDS: DeclareCommand[] = [
  // asm
  // disasm

  // run

  // test

  // check

  // usbip

  // debug

  // web

  // init
];

export function createProgram(finish: (status: ExitStatus) => void): Command {
  const program = new Command('em78')
    .description(packageJson.description)
    .version(packageJson.version)
    .exitOverride();
  for (const declare of COMMANDS) declare(program, finish);
  return program;
}
