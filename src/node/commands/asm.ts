import { FIRMWARE_HELP, type FirmwareFlags, withFirmwareFlags } from '../flags.js';
import type { DeclareCommand } from '../program.js';

export interface AsmFlags extends FirmwareFlags {
  output?: string;
  listing?: string;
  map?: string;
}

export const declareAsm: DeclareCommand = (program) => {
  const command = program
    .command('asm')
    .description('assemble firmware, or convert an image')
    .argument('<firmware>', FIRMWARE_HELP)
    .option('-o, --output <file>', 'write the image; .cds, .hex or .bin')
    .option('--listing <file>', 'write each source line with its address and word')
    .option('--map <file>', 'write ROM use and the symbols');
  withFirmwareFlags(command).action(async (path: string, flags: AsmFlags) => {
    const { runAsm } = await import('./asm-action.js');
    runAsm(path, flags);
  });
};
