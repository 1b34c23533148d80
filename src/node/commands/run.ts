import { InvalidArgumentError, Option } from 'commander';
import { DURATION_HINT, parseDuration } from '../../circuit/time.js';
import { type BoardFlags, FIRMWARE_HELP, wholeNumber, withBoardFlags } from '../flags.js';
import type { DeclareCommand } from '../program.js';

export interface RunFlags extends BoardFlags {
  for?: number;
  cycles?: number;
  usb?: boolean;
  type?: string;
  json?: boolean;
  strict?: boolean;
  log?: 'usb' | 'ps2';
  vcd?: string;
  pcap?: string;
  eeprom?: string;
  seed?: number;
}

function duration(text: string): number {
  const ticks = parseDuration(text);
  if (ticks === undefined) throw new InvalidArgumentError(`It is no duration: ${DURATION_HINT}.`);
  return ticks;
}

export const declareRun: DeclareCommand = (program, finish) => {
  const command = program
    .command('run')
    .description('run firmware on its board; by default until typing is done, else for 1 s')
    .argument('<firmware>', FIRMWARE_HELP)
    .option('--for <duration>', 'simulated time, such as 250ms', duration)
    .option('--cycles <n>', 'instruction cycles', wholeNumber(0, Number.MAX_SAFE_INTEGER))
    .option('--usb', 'add a USB host, in place of a PS/2 host')
    .option('--type <text>', 'type on the key matrix once the host is ready')
    .option('--json', 'print the result as JSON')
    .option('--strict', 'exit with status 1 after any warning')
    .addOption(new Option('--log <bus>', 'print the traffic as it happens').choices(['usb', 'ps2']))
    .option('--vcd <file>', 'write the waveforms of all pins')
    .option('--pcap <file>', 'write the USB packets as pcapng')
    .option('--eeprom <file>', "keep the chip's EEPROM in this file")
    .option('--seed <n>', 'start RAM, A and the flags at random', wholeNumber(0, 2 ** 32 - 1));
  withBoardFlags(command).action(async (path: string, flags: RunFlags) => {
    const { runFirmware } = await import('./run-action.js');
    finish(await runFirmware(path, flags));
  });
};
