import { bytesToHex } from '../../src/base/hex.js';
import type { Board } from '../../src/board/board.js';
import type { PacketEvent } from '../../src/sim/air.js';
import type { Mark } from './mark.js';

export function radioMark({ boards }: Board, packet: PacketEvent): Mark {
  const { sender, isInjected, kind, channel, start, end, address, payload, fate } = packet;
  const board = boards.findIndex(({ circuit }) => circuit === sender.circuit);
  const { name } = boards[board];
  const radio = boards.length > 1 ? `${name}.${sender.name}` : sender.name;
  const bytes = bytesToHex(payload, ' ');
  const isIntact = fate === 'intact';
  const from = isInjected ? 'injected' : boards.length > 1 ? name : radio;
  const content = [kind === 'ack' && 'ack', bytes].filter(Boolean).join(' ');
  return {
    start,
    end,
    board,
    tone: !isIntact ? 'fault' : kind === 'ack' ? 'bus' : 'report',
    label: `${isIntact ? '' : `${fate}, `}${from} ch ${channel}: ${content}`,
    title: `${kind === 'ack' ? 'Acknowledgement' : 'Data'} ${isInjected ? 'injected at' : 'from'} ${radio}, ${fate}`,
    detail: `channel ${channel}, address ${bytesToHex(address, ' ')}\n${bytes}`.trim(),
  };
}
