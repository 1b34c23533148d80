import process from 'node:process';
import { FirmwareError } from '../../base/diagnostic.js';
import { printable } from '../../base/format.js';
import { Board } from '../../board/board.js';
import { withUsbHost } from '../../board/board-config.js';
import type { UsbHost } from '../../parts/usb-host/usb-host.js';
import { usbId } from '../../protocols/usb/descriptors.js';
import { pcapngHeader } from '../../tools/trace/pcapng.js';
import { identify } from '../../tools/usbip/identity.js';
import { BUS_ID } from '../../tools/usbip/protocol.js';
import { type HostedBoard, UsbipServer } from '../../tools/usbip/server.js';
import { EXIT, type ExitStatus } from '../exit.js';
import type { BoardFlags } from '../flags.js';
import { loadBoard } from '../load-board.js';
import { OutputFile, protectInputs } from '../output-files.js';
import { print, tell } from '../terminal.js';
import { checkHosts } from '../tracing.js';
import { isInBackground, readActions, readKeys } from '../usbip/input.js';
import { UsbipRunner, type UsbipRunnerOptions } from '../usbip/runner.js';
import { listen } from '../usbip/sockets.js';

const QUIT_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

interface UsbipFlags extends BoardFlags, UsbipRunnerOptions {
  host: string;
  port: number;
  pcap?: string;
}

export async function run(path: string, flags: UsbipFlags): Promise<ExitStatus> {
  const { board: loaded, inputs } = await loadBoard(path, { ...flags, usb: true });
  // Only Linux's host reads the whole identity.
  const config = withUsbHost(loaded.config, 'linux');
  if (flags.pcap) protectInputs([{ path: flags.pcap }], inputs);
  checkHosts(loaded, flags);
  const hosted = (board: Board): HostedBoard => ({ board, host: board.usbHost as UsbHost });
  const powerUp = (): HostedBoard => hosted(new Board(loaded.firmware, config, flags.engine));
  if (flags.type !== undefined) loaded.typingInput(flags.type);
  const identity = identify(powerUp());
  if (typeof identity === 'string') {
    const message = `there is no USB device to export: ${identity}`;
    throw new FirmwareError([
      { severity: 'error', code: 'usb-enumeration-failed', message, place: { file: path } },
    ]);
  }

  const capture = flags.pcap ? new OutputFile(flags.pcap) : undefined;
  try {
    capture?.write(pcapngHeader());
    const runner = new UsbipRunner({ ...flags, capture: capture?.write });
    const server = new UsbipServer(identity, powerUp);
    server.attached.listen((attachment) => runner.attach(attachment));
    server.detached.listen((attachment) => runner.detach(attachment));
    server.refused.listen(({ connection, cause }) =>
      tell(printable(`note: hung up on ${connection.name}: ${cause}`)),
    );
    const listener = await listen(server, flags.host, flags.port);
    const served = serveUser(runner, loaded.matrixBoard.keyMatrix !== undefined);
    print(`listening on ${listener.name}; bus id ${BUS_ID} is ${usbId(identity.device)}`);
    await served.finally(() => listener.close());
    capture?.commit();
  } finally {
    capture?.discard();
  }
  return EXIT.fine;
}

/** Until the user ends it, or the runner fails. */
async function serveUser(runner: UsbipRunner, hasKeys: boolean): Promise<void> {
  let stopReading: (() => void) | undefined;
  await new Promise<void>((quit, fail) => {
    runner.failed.listen(fail);
    for (const signal of QUIT_SIGNALS) process.once(signal, () => quit());
    if (isInBackground()) return;
    const takesKeys = process.stdin.isTTY && hasKeys;
    stopReading = takesKeys
      ? readKeys((key) => runner.press(key), quit)
      : readActions((input) => runner.act(input));
    if (process.stdin.isTTY)
      tell(
        `${takesKeys ? "What you type presses the board's keys" : 'Type PART ACTION [VALUE] to act on the board'}; Ctrl-C stops.`,
      );
  }).finally(() => stopReading?.());
}
