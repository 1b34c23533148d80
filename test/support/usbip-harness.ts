import { MILLISECOND } from '../../src/base/time.js';
import { Board } from '../../src/board/board.js';
import { identify } from '../../src/tools/usbip/identity.js';
import type { Identity } from '../../src/tools/usbip/protocol.js';
import { type Connection, UsbipServer } from '../../src/tools/usbip/server.js';
import { UsbipSession } from '../../src/tools/usbip/session.js';
import { type Changes, usbBoard } from './usb-firmware.js';
import { importing, parseReply, submitting, type Urb } from './usbip-client.js';

/** A server for the small test firmware, with connections and a clock in the test's hands. */
export class UsbipHarness {
  readonly server: UsbipServer;
  readonly causes: string[] = [];
  session: UsbipSession | undefined;

  constructor(changes: Changes = {}) {
    const trial = usbBoard(changes);
    this.server = new UsbipServer(identify(trial) as Identity, () => {
      const board = new Board(trial.board.firmware, trial.board.config);
      return { board, host: board.usbHost! };
    });
    this.server.attached.listen((attachment) => (this.session = new UsbipSession(attachment)));
    this.server.detached.listen(() => (this.session = undefined));
    this.server.refused.listen(({ cause }) => this.causes.push(cause));
  }

  run(milliseconds: number) {
    const { session } = this;
    const end = (session?.board.now ?? 0) + milliseconds * MILLISECOND;
    while (session && session === this.session && session.board.now < end) session.advance(end);
  }

  connect() {
    const client = new HarnessClient(this);
    this.server.connect(client);
    return client;
  }

  /** With the device at its address. */
  attach() {
    const client = this.connect().write(importing());
    this.run(200);
    client.received.length = 0;
    return client;
  }
}

class HarnessClient implements Connection {
  readonly name = 'client';
  readonly received: Buffer[] = [];
  isClosed = false;

  constructor(private readonly harness: UsbipHarness) {}

  send(bytes: Uint8Array) {
    if (this.isClosed) throw new Error('the server wrote to a closed connection');
    this.received.push(Buffer.from(bytes));
  }

  close() {
    this.isClosed = true;
  }

  write(...messages: Uint8Array[]) {
    this.harness.server.receive(this, Buffer.concat(messages));
    return this;
  }

  /** Those that come within so many milliseconds. */
  replies(milliseconds = 50) {
    this.harness.run(milliseconds);
    return this.received.splice(0).map(parseReply);
  }

  transfer(urb: Urb) {
    return this.write(submitting(99, urb)).replies()[0];
  }
}
