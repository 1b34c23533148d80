import process from 'node:process';
import { withHost } from '../../board/board-config.js';
import { Board } from '../../board/board.js';
import { inputError } from '../../diagnostics/diagnostic.js';
import { printable } from '../../diagnostics/format.js';
import { pcapngHeader } from '../../trace/pcapng.js';
import { usbId } from '../../usb/descriptors.js';
import { identify } from '../../usbip/identity.js';
import { BUS_ID } from '../../usbip/protocol.js';
import { type HostedBoard, UsbipServer } from '../../usbip/server.js';
import { EXIT, type ExitStatus, FirmwareError } from '../exit.js';
import { protectInputs } from '../output-files.js';
import { boardPathFor, loadBoardConfig } from '../load-board.js';
import { loadFirmware } from '../load-firmware.js';
import { StreamFile } from '../stream-file.js';
import { print, tell } from '../terminal.js';
import { Runner } from '../usbip/runner.js';
import { isInBackground, readActions, readKeys } from '../usbip/input.js';
import { listen } from '../usbip/sockets.js';
import type { UsbipFlags } from './usbip.js';

const QUIT_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

export async function runUsbip(path: string, flags: UsbipFlags): Promise<ExitStatus> {
  const firmware = loadFirmware(path, flags);
  const config = withHost(await loadBoardConfig(path, flags.board), 'usb-host');
  const inputs = [path, boardPathFor(path, flags.board) ?? path, ...(firmware.sourceMap?.files.keys() ?? [])];
  if (flags.pcap) protectInputs([{ path: flags.pcap }], inputs);
  const powerUp = (): HostedBoard => {
    const board = new Board(firmware, config, flags.engine);
    if (!board.usbHost) throw new Error('the board has lost its USB host');
    return { board, host: board.usbHost };
  };

  const trial = powerUp();
  const { keyMatrix } = trial.board;
  if (flags.type !== undefined) {
    if (!keyMatrix) throw inputError('cannot-type', 'typing needs a board with a key-matrix');
    keyMatrix.typist.check(flags.type);
  }
  const identity = identify(trial);
  if (typeof identity === 'string') {
    const message = `there is no USB device to export: ${identity}`;
    throw new FirmwareError([
      { severity: 'error', code: 'usb-enumeration-failed', message, place: { file: path } },
    ]);
  }

  const capture = flags.pcap ? new StreamFile(flags.pcap) : undefined;
  try {
    capture?.write(pcapngHeader());
    const runner = new Runner({ ...flags, capture: capture?.write });
    const server = new UsbipServer(identity, powerUp);
    server.attached.listen((attachment) => runner.attach(attachment));
    server.detached.listen((attachment) => runner.detach(attachment));
    server.refused.listen(({ link, cause }) => tell(printable(`note: hung up on ${link.name}: ${cause}`)));
    const listener = await listen(server, flags.host, flags.port);
    const served = serveUser(runner, keyMatrix !== undefined);
    print(`listening on ${listener.name}; bus id ${BUS_ID} is ${usbId(identity.device)}`);
    await served.finally(() => listener.close());
    capture?.commit();
  } finally {
    capture?.discard();
  }
  return EXIT.fine;
}

/** Until the user ends it, or the runner fails. */
async function serveUser(runner: Runner, hasKeys: boolean): Promise<void> {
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
