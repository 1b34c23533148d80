import { SECOND } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import type { Sink, Trace } from './trace.js';

const Block = { section: 0x0a0d0d0a, interface: 1, packet: 6 };
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const VERSION_1_0 = 1;
const UNKNOWN_LENGTH = [0xffffffff, 0xffffffff];
const LINKTYPE_USB_2_0_LOW_SPEED = 293;
/** The option if_tsresol, one byte long, with the value 9; then the end of options. */
const NANOSECONDS = [0x00010009, 9, 0];

/** Every USB packet from its PID to its CRC, stamped with simulated time. Keep-alives are no packets. */
export function tracePcapng(board: Board, write: Sink<Uint8Array>): Trace {
  write(pcapngHeader());
  return tracePackets(board, write, 0);
}

export function pcapngHeader(): Uint8Array {
  return Uint8Array.from([
    ...block(Block.section, [BYTE_ORDER_MAGIC, VERSION_1_0, ...UNKNOWN_LENGTH]),
    ...block(Block.interface, [LINKTYPE_USB_2_0_LOW_SPEED, 0, ...NANOSECONDS]),
  ]);
}

/** Continues a capture in which this board's time zero is `origin`. */
export function tracePackets(board: Board, write: Sink<Uint8Array>, origin: number): Trace {
  const finish = board.chip.usbBus?.arrived.listen(({ start, packet }) => {
    const time = (BigInt(origin + start) * 1_000_000_000n) / BigInt(SECOND);
    write(
      block(
        Block.packet,
        [0, Number(time >> 32n), Number(time & 0xffffffffn), packet.length, packet.length],
        packet,
      ),
    );
  });
  return { finish: () => finish?.() };
}

function block(type: number, words: number[], data: readonly number[] = []): Uint8Array {
  const length = 4 * (3 + words.length + Math.ceil(data.length / 4));
  const bytes = new Uint8Array(length);
  const view = new DataView(bytes.buffer);
  [type, length, ...words].forEach((word, index) => view.setUint32(4 * index, word, true));
  bytes.set(data, 4 * (2 + words.length));
  view.setUint32(length - 4, length, true);
  return bytes;
}
