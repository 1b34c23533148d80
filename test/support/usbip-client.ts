import { once } from 'node:events';
import { connect, type Socket } from 'node:net';

/** A client's side of USB/IP, written from Linux's usbip_protocol.rst and sharing no code with the server. */
export const bytes = (hex: string) => Buffer.from(hex.replaceAll(' ', ''), 'hex');

export const LIST = bytes('0111 8005 00000000');
const IMPORT_REPLY_BYTES = 8 + 312;

export function importing(busId = '1-1') {
  return Buffer.concat([bytes('0111 8003 00000000'), Buffer.from(busId.padEnd(32, '\0'))]);
}

function header(words: number[], setup = '') {
  const buffer = Buffer.alloc(48);
  words.forEach((word, index) => buffer.writeUInt32BE(word, 4 * index));
  bytes(setup).copy(buffer, 40);
  return buffer;
}

export interface Urb {
  endpoint?: number;
  reads?: boolean;
  length?: number;
  flags?: number;
  setup?: string;
  data?: string;
}

/** For a control transfer, the direction and the length follow from the SETUP unless they are given. */
export function submitting(sequence: number, urb: Urb) {
  const { endpoint = 0, flags = 0, setup, data = '' } = urb;
  const reads = urb.reads ?? (setup ? bytes(setup)[0] >= 0x80 : data === '');
  const length = urb.length ?? (setup ? bytes(setup).readUInt16LE(6) : reads ? 8 : bytes(data).length);
  return Buffer.concat([
    header([1, sequence, 0x10002, Number(reads), endpoint, flags, length, 0, 0, 8], setup),
    bytes(data),
  ]);
}

export function unlinking(sequence: number, target: number) {
  return header([2, sequence, 0x10002, 0, 0, target]);
}

export function parseReply(reply: Buffer) {
  return {
    command: reply.readUInt32BE(0),
    sequence: reply.readUInt32BE(4),
    status: reply.readInt32BE(20),
    length: reply.readUInt32BE(24),
    data: reply.subarray(48).toString('hex'),
  };
}

export class TcpClient {
  readonly closed: Promise<unknown>;
  private received = Buffer.alloc(0);
  private sequence = 0;

  private constructor(readonly socket: Socket) {
    socket
      .on('data', (chunk) => (this.received = Buffer.concat([this.received, chunk])))
      .on('error', () => {});
    this.closed = new Promise((resolve) => socket.on('close', resolve));
  }

  static async connect(port: number) {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true });
    await once(socket, 'connect');
    return new TcpClient(socket);
  }

  static async attach(port: number) {
    const client = await TcpClient.connect(port);
    client.socket.write(importing());
    await client.read(IMPORT_REPLY_BYTES);
    return client;
  }

  async read(count: number) {
    while (this.received.length < count) {
      if (this.socket.closed)
        throw new Error(`the server hung up after ${this.received.length} of ${count} bytes`);
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
    const taken = this.received.subarray(0, count);
    this.received = this.received.subarray(count);
    return taken;
  }

  async transfer(urb: Urb) {
    const message = submitting(++this.sequence, urb);
    this.socket.write(message);
    const head = await this.read(48);
    const reads = message.readUInt32BE(12) === 1;
    return parseReply(Buffer.concat([head, await this.read(reads ? head.readUInt32BE(24) : 0)]));
  }

  control(setup: string, data?: string) {
    return this.transfer({ setup, data });
  }

  close() {
    this.socket.destroy();
  }
}
