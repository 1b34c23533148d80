import { bytesToHex } from '../../src/base/hex.js';
import { MILLISECOND } from '../../src/base/time.js';
import type { Board } from '../../src/board/board.js';
import type { Ps2Host } from '../../src/parts/ps2-host/ps2-host.js';
import { describeFailure, describeTransfer } from '../../src/parts/usb-host/transfer.js';
import type { UsbHost } from '../../src/parts/usb-host/usb-host.js';
import { decodeScanCode } from '../../src/protocols/ps2/scan-codes.js';
import { describeRequest, TO_HOST } from '../../src/protocols/usb/request.js';
import type { Player } from '../../src/tools/debug/player.js';
import { describeReport, logUsb } from '../../src/tools/trace/host-log.js';

/** One thing that crossed the cable, decoded. */
export interface Message {
  start: number;
  end: number;
  kind: 'report' | 'request' | 'bus' | 'fault';
  title: string;
  /** The bytes, or what went wrong. */
  detail: string;
}

/** The title of a report in which nothing is pressed or moved. */
export const IDLE = 'idle';

const PS2_COMMANDS: Record<number, string> = {
  0xed: 'set LEDs',
  0xee: 'echo',
  0xf2: 'identify',
  0xf3: 'set rate',
  0xf4: 'enable',
  0xf5: 'disable',
  0xfe: 'resend',
  0xff: 'reset',
};
const PS2_REPLIES: Record<number, string> = {
  0xaa: 'self-test passed',
  0xee: 'echo',
  0xfa: 'acknowledge',
  0xfe: 'resend',
};
/** The bytes of one scan code follow each other sooner than this. */
const SCAN_CODE_GAP = 20 * MILLISECOND;
const MOST_MESSAGES = 20_000;

export function listenToTraffic(board: Board, tell: (message: Message) => void): void {
  if (board.usbHost) listenToUsb(board, board.usbHost, tell);
  if (board.ps2Host) listenToPs2(board.ps2Host, board.keyMatrix !== undefined, tell);
}

function listenToUsb(board: Board, host: UsbHost, tell: (message: Message) => void): void {
  logUsb(board, ({ start, end, text, completion }) => {
    if (!completion) return tell({ start, end, kind: 'bus', title: text, detail: '' });
    const { request, status, endpoint, data } = completion;
    const name = request ? describeRequest(request) : describeTransfer(completion);
    if (status !== 'ok')
      return tell({ start, end, kind: 'fault', title: name, detail: describeFailure(completion) });
    const isReport = !request && (endpoint & TO_HOST) !== 0;
    const title = isReport ? describeReport(host, endpoint & 15, data) || IDLE : name;
    tell({ start, end, kind: isReport ? 'report' : 'request', title, detail: bytesToHex(data, ' ') });
  });
}

function listenToPs2(host: Ps2Host, isKeyboard: boolean, tell: (message: Message) => void): void {
  let code: number[] = [];
  let lastEnd = 0;
  host.transferred.listen(({ sender, byte, start, end }) => {
    const detail = bytesToHex([byte]);
    if (sender === 'host')
      return tell({ start, end, kind: 'request', title: PS2_COMMANDS[byte] ?? 'argument', detail });
    if (!isKeyboard) return tell({ start, end, kind: 'report', title: detail, detail });
    if (byte in PS2_REPLIES) return tell({ start, end, kind: 'bus', title: PS2_REPLIES[byte], detail });
    code = Math.abs(start - lastEnd) < SCAN_CODE_GAP ? [...code, byte] : [byte];
    lastEnd = end;
    const event = decodeScanCode(code);
    if (!event) return;
    const title = `${event.key ?? 'unknown key'}${event.down ? '' : ' up'}`;
    tell({ start, end, kind: 'report', title, detail: bytesToHex(code.splice(0), ' ') });
  });
}

/** The traffic of a whole history. Replays add nothing to it, and another future takes the old one's place. */
export class TrafficLog {
  messages: Message[] = [];
  /** While a history that was made elsewhere is replayed for the first time. */
  isCatchingUp = false;

  constructor(player: Player) {
    const board = player.board.hostBoard;
    listenToTraffic(board, (message) => {
      if ((player.isFresh || this.isCatchingUp) && this.messages.push(message) > MOST_MESSAGES)
        this.messages.splice(0, MOST_MESSAGES / 2);
    });
    player.changed.listen(() => {
      if (player.isFresh) this.messages.length = this.countUpTo(board.now);
    });
  }

  countUpTo(time: number): number {
    return this.messages.findLastIndex(({ end }) => end <= time) + 1;
  }
}
