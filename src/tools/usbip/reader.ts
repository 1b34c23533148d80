import { hex } from '../../base/hex.js';
import {
  BUS_ID_BYTES,
  type Submit,
  URB_HEADER_BYTES,
  UrbCommand,
  type UsbipMessage,
  UsbipOperation,
  VERSION,
} from './protocol.js';

/** The most that a control transfer can hold, and over a minute's work for an interrupt endpoint. */
export const LONGEST_TRANSFER = 0xffff;
const OPERATION_HEADER_BYTES = 8;
const SHORT_NOT_OK = 1;

/** After a fault the stream cannot be followed any further. */
export type ReadResult = UsbipMessage | { kind: 'fault'; cause: string };

/** The next so many bytes, and what to make of them. */
interface PendingRead {
  bytes: Uint8Array;
  take: (view: DataView, bytes: Uint8Array) => ReadResult | undefined;
}

/** Cuts a client's stream into messages, however it arrives. It never holds more than one. */
export class MessageReader {
  private expected: PendingRead | undefined;
  private filled = 0;

  constructor() {
    this.expect(OPERATION_HEADER_BYTES, (view) => this.takeOperation(view));
  }

  /** Whatever follows a fault, or a request for the list, is ignored. */
  *read(chunk: Uint8Array): Generator<ReadResult> {
    while (this.expected && chunk.length > 0) {
      const { bytes, take } = this.expected;
      const piece = chunk.subarray(0, bytes.length - this.filled);
      bytes.set(piece, this.filled);
      this.filled += piece.length;
      chunk = chunk.subarray(piece.length);
      if (this.filled < bytes.length) return;
      this.expected = undefined;
      const reading = take(new DataView(bytes.buffer), bytes);
      if (reading) yield reading;
    }
  }

  private expect(size: number, take: PendingRead['take']): undefined {
    this.expected = { bytes: new Uint8Array(size), take };
    this.filled = 0;
  }

  private takeOperation(view: DataView): ReadResult | undefined {
    const [version, operation] = [view.getUint16(0), view.getUint16(2)];
    if (version !== VERSION)
      return fault(`it speaks version ${hex(version, 4)}, not USB/IP's ${hex(VERSION, 4)}`);
    if (operation === UsbipOperation.list) return { kind: 'list' };
    if (operation !== UsbipOperation.import) return fault(`there is no operation ${hex(operation, 4)}`);
    return this.expect(BUS_ID_BYTES, (_, bytes) =>
      this.finish({ kind: 'import', busId: String.fromCharCode(...bytes).split('\0')[0] }),
    );
  }

  private takeCommand(view: DataView, bytes: Uint8Array): ReadResult | undefined {
    const [command, sequence, , direction, endpoint, flags, length, , , interval] = Array.from(
      { length: 10 },
      (_, index) => view.getUint32(4 * index),
    );
    if (command === UrbCommand.unlink) return this.finish({ kind: 'unlink', sequence, target: flags });
    if (command !== UrbCommand.submit) return fault(`there is no command ${hex(command, 8)}`);
    if (direction > 1) return fault(`there is no direction ${direction}`);
    if (length > LONGEST_TRANSFER)
      return fault(`a transfer of ${length} bytes is above the limit of ${LONGEST_TRANSFER}`);
    const submit: Submit = {
      kind: 'submit',
      sequence,
      reads: direction === 1,
      endpoint,
      wantsAll: (flags & SHORT_NOT_OK) !== 0,
      length,
      interval,
      setup: bytes.subarray(-8),
      data: new Uint8Array(),
    };
    if (submit.reads || length === 0) return this.finish(submit);
    return this.expect(length, (_, data) => this.finish({ ...submit, data }));
  }

  private finish(message: UsbipMessage): UsbipMessage {
    this.expect(URB_HEADER_BYTES, (view, bytes) => this.takeCommand(view, bytes));
    return message;
  }
}

function fault(cause: string): ReadResult {
  return { kind: 'fault', cause };
}
