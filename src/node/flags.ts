import { type Command, InvalidArgumentError, Option } from 'commander';

/** The flags of every command that takes FIRMWARE. */
export interface FirmwareFlags {
  include?: string[];
  define?: string[];
  encoding?: string;
  option?: string[];
}

/** The flags of every command that runs it. */
export interface BoardFlags extends FirmwareFlags {
  board?: string;
  engine?: 'interpreter' | 'compiled';
}

export const FIRMWARE_HELP = 'a source (.asm, .dt), a project (.apj) or an image (.cds, .aop, .hex, .bin)';

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text.replaceAll('_', ''));
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

export function hostAddress(text: string): string {
  // To the system, no address means every address.
  if (text.trim() === '') throw new InvalidArgumentError('It must be an address or a host name.');
  return text;
}

export function withFirmwareFlags(command: Command): Command {
  return command
    .option('-I, --include <dir>', 'also look here for included files', collect)
    .option('-D, --define <name[=value]>', 'define a symbol; the value defaults to 1', collect)
    .option('--encoding <name>', 'the encoding of the sources, such as gbk or big5')
    .option('--option <name=value>', 'set a code option, such as frequency=12', collect);
}

function engineFlag(): Option {
  return new Option('--engine <name>', 'how to execute the ROM; the results are the same').choices([
    'interpreter',
    'compiled',
  ]);
}

export function withBoardFlags(command: Command): Command {
  return withFirmwareFlags(command)
    .option('--board <file>', 'the board file (default: board.yaml beside the firmware, else a bare chip)')
    .addOption(engineFlag());
}
