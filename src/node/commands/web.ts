import { FIRMWARE_HELP, type FirmwareFlags, hostAddress, wholeNumber, withFirmwareFlags } from '../flags.js';
import type { DeclareCommand } from '../program.js';

export interface WebFlags extends FirmwareFlags {
  board?: string;
  host: string;
  port?: number;
}

export const DEFAULT_PORT = 7861;

export const declareWeb: DeclareCommand = (program, finish) => {
  const command = program
    .command('web')
    .description('serve the workbench: write, run and debug firmware in a browser')
    .argument('[firmware]', `${FIRMWARE_HELP}; the page follows its changes on disk`)
    .option('--host <address>', 'the address to listen on', hostAddress, '127.0.0.1')
    .option(
      '--port <n>',
      `the TCP port; 0 takes a free one (default: ${DEFAULT_PORT}, or the next that is free)`,
      wholeNumber(0, 65535),
    )
    .option('--board <file>', 'the board file (default: board.yaml beside the firmware, else a bare chip)');
  withFirmwareFlags(command).action(async (path: string | undefined, flags: WebFlags) => {
    const { serveWorkbench } = await import('./web-action.js');
    finish(await serveWorkbench(path, flags));
  });
};
