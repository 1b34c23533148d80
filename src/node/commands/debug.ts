import { type BoardFlags, FIRMWARE_HELP, withBoardFlags } from '../flags.js';
import type { DeclareCommand } from '../program.js';

export interface DebugFlags extends BoardFlags {
  usb?: boolean;
}

export const declareDebug: DeclareCommand = (program, finish) => {
  const command = program
    .command('debug')
    .description('debug firmware, forwards and backwards, with commands from the terminal or a pipe')
    .argument('<firmware>', FIRMWARE_HELP)
    .option('--usb', 'add a USB host, in place of a PS/2 host');
  withBoardFlags(command).action(async (path: string, flags: DebugFlags) => {
    const { debugFirmware } = await import('./debug-action.js');
    finish(await debugFirmware(path, flags));
  });
};
