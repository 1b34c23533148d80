import { type BoardFlags, FIRMWARE_HELP, withBoardFlags } from '../flags.js';
import type { DeclareCommand } from '../program.js';

export interface CheckFlags extends BoardFlags {
  json?: boolean;
}

export const declareCheck: DeclareCommand = (program, finish) => {
  const command = program
    .command('check')
    .description('find faults in firmware')
    .argument('<firmware>', FIRMWARE_HELP)
    .option('--json', 'print the result as JSON');
  withBoardFlags(command).action(async (path: string, flags: CheckFlags) => {
    const { runCheck } = await import('./check-action.js');
    finish(await runCheck(path, flags));
  });
};
