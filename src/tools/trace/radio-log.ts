import { printable } from '../../base/format.js';
import { bytesToHex } from '../../base/hex.js';
import type { Board } from '../../board/board.js';
import type { PacketEvent } from '../../sim/air.js';
import type { LogEntry } from './host-log.js';
import { TimeOrder } from './time-order.js';
import type { Sink, Trace } from './trace.js';

/** Each packet on the air, in the order of their ends. */
export function logRadio(main: Board, write: Sink<LogEntry>): Trace {
  const order = new TimeOrder(main, write);
  const stop = main.air.packets.listen((packet) => {
    const rank = main.boards.findIndex(({ circuit }) => circuit === packet.sender.circuit);
    const board = main.boards[rank];
    const { sender, isInjected, start, end, fate } = packet;
    const text = `${sender.name} ${isInjected ? 'injects' : 'sends'} ${describePacket(packet)}  (${fate})`;
    order.add(rank, end, { start, end, text: printable(board.prefix + text) });
    order.trim(board);
  });
  return {
    finish() {
      stop();
      order.finish();
    },
  };
}

export function describePacket({ kind, channel, address, payload }: PacketEvent): string {
  const bytes = payload.length > 0 ? `: ${bytesToHex(payload, ' ')}` : '';
  return `${kind} on channel ${channel} to ${bytesToHex(address, ' ')}${bytes}`;
}
