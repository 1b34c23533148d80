import { InvalidArgumentError, Option } from 'commander';
import { type BoardFlags, FIRMWARE_HELP, hostAddress, wholeNumber, withBoardFlags } from '../flags.js';
import type { DeclareCommand } from '../program.js';

export interface UsbipFlags extends BoardFlags {
  host: string;
  port: number;
  speed: number;
  type?: string;
  log?: 'usb';
  pcap?: string;
}

function speed(text: string): number {
  const value = Number(text);
  if (value >= 0.001 && value <= 1000) return value;
  throw new InvalidArgumentError('It must be a number from 0.001 to 1000.');
}

export const declareUsbip: DeclareCommand = (program, finish) => {
  const command = program
    .command('usbip')
    .description('plug the board into a real computer: serve it over USB/IP as bus id 1-1')
    .argument('<firmware>', FIRMWARE_HELP)
    .option('--host <address>', 'the address to listen on', hostAddress, '127.0.0.1')
    .option('--port <n>', 'the TCP port; 0 takes a free one', wholeNumber(0, 65535), 3240)
    .option('--speed <factor>', 'simulated seconds for each real one', speed, 1)
    .option('--type <text>', "type on the key matrix, from two seconds after the host's first poll")
    .addOption(new Option('--log <bus>', 'print the traffic as it happens').choices(['usb']))
    .option('--pcap <file>', 'write the USB packets as pcapng');
  withBoardFlags(command).action(async (path: string, flags: UsbipFlags) => {
    const { runUsbip } = await import('./usbip-action.js');
    finish(await runUsbip(path, flags));
  });
};
