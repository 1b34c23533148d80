import { Argument, Command, Option } from 'commander';
import packageJson from '../../package.json' with { type: 'json' };
import type { ExitStatus } from './exit.js';
import { DEFAULT_WEB_PORT, durationFlag, hostAddress, speedFlag, wholeNumber } from './flags.js';
import { tell } from './terminal.js';

const FIRMWARE =
  'a source (.asm, .dt), a project (em78.yaml or its folder, .apj, .cpj) or an image (.cds, .aop, .hex, .bin)';
const BOARD = "the board file (default: the project's, or board.yaml beside the firmware, else a bare chip)";
const USB = 'add a USB host, in place of a PS/2 host';
const PCAP = 'write the USB packets as pcapng';
const ADDRESS = 'the address to listen on';
const TEMPLATES = ['keyboard', 'keyboard-ps2', 'keyboard-mouse', 'joystick', 'receiver', 'wireless'];

function withFirmwareFlags(command: Command): Command {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  return command
    .option('--chip <name>', 'the chip, for firmware that does not name its own')
    .option('-I, --include <dir>', 'also look here for included files', collect)
    .option('-D, --define <name[=value]>', 'define a symbol; the value defaults to 1', collect)
    .option('--encoding <name>', 'the encoding of the sources, such as gbk or big5')
    .option('--option <name=value>', 'set a code option, such as frequency=12', collect);
}

function withBoardFlags(command: Command): Command {
  const engine = new Option('--engine <name>', 'how to execute the ROM; the results are the same');
  return withFirmwareFlags(command)
    .option('--board <file>', BOARD)
    .addOption(engine.choices(['interpreter', 'compiled']));
}

function vcdStepFlag(): Option {
  const step = new Option(
    '--vcd-step <time>',
    'the resolution of --vcd; decoders are quickest with the default',
  );
  return step.choices(['1ns', '10ns', '100ns']).default('100ns');
}

function logFlag(...buses: string[]): Option {
  return new Option('--log <bus>', 'print the traffic as it happens').choices(buses);
}

/** Declares every command. Each imports its code only when it runs, so that none loads another's. */
export function createProgram(finish: (status: ExitStatus) => void): Command {
  const program = new Command('em78')
    .description(packageJson.description)
    .version(packageJson.version)
    .configureOutput({ outputError: (text) => tell(text.trimEnd()) })
    .exitOverride();
  type Action = (...args: never[]) => ExitStatus | Promise<ExitStatus>;
  const declare = (name: string, summary: string, load: () => Promise<{ run: Action }>): Command =>
    program
      .command(name)
      .description(summary)
      .action(async (...args) => finish(await (await load()).run(...(args as never[]))));

  withFirmwareFlags(
    declare('asm', 'assemble firmware, or convert an image', () => import('./commands/asm.js'))
      .argument('<firmware>', FIRMWARE)
      .option('-o, --output <file>', 'write the image; .cds, .hex or .bin')
      .option('--listing <file>', 'write each source line with its address and word')
      .option('--map <file>', 'write ROM use and the symbols'),
  );
  withFirmwareFlags(
    declare('disasm', 'write source that assembles to the same words', () => import('./commands/disasm.js'))
      .argument('<firmware>', FIRMWARE)
      .option('-o, --output <file>', 'write to a file instead of standard output'),
  );
  withBoardFlags(
    declare(
      'run',
      'run firmware on its board; by default until typing is done, else for 1 s',
      () => import('./commands/run.js'),
    )
      .argument('<firmware>', FIRMWARE)
      .option('--for <duration>', 'simulated time, such as 250ms', durationFlag)
      .option('--cycles <n>', 'instruction cycles', wholeNumber(0, Number.MAX_SAFE_INTEGER))
      .option('--usb', USB)
      .option('--type <text>', 'type on the key matrix once the host is ready')
      .option('--json', 'print the result as JSON')
      .option('--strict', 'exit with status 1 after any warning')
      .addOption(logFlag('usb', 'ps2', 'radio'))
      .option('--vcd <file>', 'write the waveforms of all pins')
      .addOption(vcdStepFlag())
      .option('--pcap <file>', PCAP)
      .option('--eeprom <file>', "keep the chip's EEPROM in this file")
      .option('--seed <n>', 'start RAM, A and the flags at random', wholeNumber(0, 2 ** 32 - 1)),
  );
  withBoardFlags(
    declare('test', 'run *.test.yaml scenarios', () => import('./commands/test.js'))
      .argument('[paths...]', 'scenario files, or folders to search', ['.'])
      .option('--name <text>', 'run only the scenarios whose name contains this')
      .option('--junit <file>', 'write the results as JUnit XML')
      .option('--coverage <file>', 'write line and branch coverage as LCOV')
      .addOption(logFlag('usb', 'ps2', 'radio'))
      .option('--vcd <file>', 'write the waveforms of all pins, for one scenario')
      .addOption(vcdStepFlag())
      .option('--pcap <file>', `${PCAP}, for one scenario`),
  );
  withBoardFlags(
    declare('check', 'find faults in firmware', () => import('./commands/check.js'))
      .argument('<firmware>', FIRMWARE)
      .option('--json', 'print the result as JSON'),
  );
  withBoardFlags(
    declare(
      'usbip',
      'plug the board into a real computer: serve it over USB/IP as bus id 1-1',
      () => import('./commands/usbip.js'),
    )
      .argument('<firmware>', FIRMWARE)
      .option('--host <address>', ADDRESS, hostAddress, '127.0.0.1')
      .option('--port <n>', 'the TCP port; 0 takes a free one', wholeNumber(0, 65535), 3240)
      .option('--speed <factor>', 'simulated seconds for each real one', speedFlag, 1)
      .option('--type <text>', "type on the key matrix, from two seconds after the host's first poll")
      .addOption(logFlag('usb', 'radio'))
      .option('--pcap <file>', PCAP),
  );
  withBoardFlags(
    declare(
      'debug',
      'debug firmware, forwards and backwards, with commands from the terminal or a pipe',
      () => import('./commands/debug.js'),
    )
      .argument('<firmware>', `${FIRMWARE}; or scenarios (.test.yaml)`)
      .option('--name <text>', 'the scenario to debug, by a part of its name')
      .option('--usb', USB),
  );
  withFirmwareFlags(
    declare(
      'lsp',
      'write in an editor: speak the Language Server Protocol',
      () => import('./commands/lsp.js'),
    )
      .option('--stdio', 'use standard input and output, as it does anyway')
      .option('--clientProcessId <n>', 'end when this process does'),
  );
  declare(
    'dap',
    'debug in an editor: speak the Debug Adapter Protocol',
    () => import('./commands/dap.js'),
  ).option('--stdio', 'use standard input and output, as it does anyway');
  const webPort = `the TCP port; 0 takes a free one (default: ${DEFAULT_WEB_PORT}, or the next that is free)`;
  withFirmwareFlags(
    declare(
      'web',
      'serve the workbench: write, run and debug firmware in a browser',
      () => import('./commands/web.js'),
    )
      .argument('[firmware]', `${FIRMWARE}; the page follows its changes on disk`)
      .option('--host <address>', ADDRESS, hostAddress, '127.0.0.1')
      .option('--port <n>', webPort, wholeNumber(0, 65535))
      .option('--write', "with --host, let anyone who can reach the page save the project's files")
      .option('--board <file>', BOARD),
  );
  declare(
    'init',
    'start a project from an example; no file is ever overwritten',
    () => import('./commands/init.js'),
  )
    .addArgument(new Argument('<template>', 'the example to copy').choices(TEMPLATES))
    .argument('<dir>', 'the folder for the project');
  return program;
}
