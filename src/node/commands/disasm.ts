import { FIRMWARE_HELP, type FirmwareFlags, withFirmwareFlags } from '../flags.js';
import type { DeclareCommand } from '../program.js';

export interface DisasmFlags extends FirmwareFlags {
  output?: string;
}

export const declareDisasm: DeclareCommand = (program) => {
  const command = program
    .command('disasm')
    .description('write source that assembles to the same words')
    .argument('<firmware>', FIRMWARE_HELP)
    .option('-o, --output <file>', 'write to a file instead of standard output');
  withFirmwareFlags(command).action(async (path: string, flags: DisasmFlags) => {
    const { runDisasm } = await import('./disasm-action.js');
    runDisasm(path, flags);
  });
};
