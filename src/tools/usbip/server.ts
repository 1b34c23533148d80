import { Signal } from '../../base/signal.js';
import type { Board } from '../../board/board.js';
import type { UsbHost } from '../../parts/usb-host/usb-host.js';
import { Bridge } from './bridge.js';
import { BUS_ID, type Identity, importRefusal, importReply, listReply, Refusal } from './protocol.js';
import { MessageReader, type ReadResult } from './reader.js';

/** Beyond this many, the oldest connection that has not attached makes room. */
export const MOST_CONNECTIONS = 32;

/** The way to one client. */
export interface Connection {
  readonly name: string;
  send(bytes: Uint8Array): void;
  /** What was sent before still goes out. */
  close(): void;
}

export interface HostedBoard {
  board: Board;
  host: UsbHost;
}

/** A board that a client has plugged in. Whoever owns the server must run it. */
export interface Attachment extends HostedBoard {
  connection: Connection;
  bridge: Bridge;
}

/** The server's side of USB/IP, without sockets and without a clock. One client at a time has the device. */
export class UsbipServer {
  readonly attached = new Signal<Attachment>();
  readonly detached = new Signal<Attachment>();
  /** A connection is closed for a fault. */
  readonly refused = new Signal<{ connection: Connection; cause: string }>();
  /** Oldest first. */
  private readonly readers = new Map<Connection, MessageReader>();
  private attachment: Attachment | undefined;

  constructor(
    private readonly identity: Identity,
    private readonly powerUp: () => HostedBoard,
  ) {}

  connect(connection: Connection): void {
    const oldest = [...this.readers.keys()].find((other) => other !== this.attachment?.connection);
    if (oldest && this.readers.size >= MOST_CONNECTIONS) this.refuse(oldest, 'too many connections are open');
    this.readers.set(connection, new MessageReader());
  }

  receive(connection: Connection, chunk: Uint8Array): void {
    for (const reading of this.readers.get(connection)?.read(chunk) ?? []) {
      this.take(connection, reading);
      if (!this.readers.has(connection)) return;
    }
  }

  /** Whichever side ends it. */
  disconnect(connection: Connection): void {
    if (!this.readers.delete(connection)) return;
    connection.close();
    const { attachment } = this;
    if (attachment?.connection !== connection) return;
    this.attachment = undefined;
    this.detached.emit(attachment);
  }

  refuse(connection: Connection, cause: string): void {
    if (this.readers.has(connection)) this.refused.emit({ connection, cause });
    this.disconnect(connection);
  }

  private take(connection: Connection, reading: ReadResult): void {
    if (reading.kind === 'fault') this.refuse(connection, reading.cause);
    else if (reading.kind === 'import') this.attach(connection, reading.busId);
    else if (reading.kind === 'submit') this.attachment?.bridge.submit(reading);
    else if (reading.kind === 'unlink') this.attachment?.bridge.unlink(reading);
    else {
      connection.send(listReply(this.identity));
      this.disconnect(connection);
    }
  }

  private attach(connection: Connection, busId: string): void {
    if (busId !== BUS_ID) {
      connection.send(importRefusal(Refusal.noDevice));
      return this.refuse(
        connection,
        `it asked for bus id ${JSON.stringify(busId)}, but the device is ${BUS_ID}`,
      );
    }
    if (this.attachment) {
      connection.send(importRefusal(Refusal.busy));
      return this.refuse(connection, `the device is attached to ${this.attachment.connection.name}`);
    }
    const hosted = this.powerUp();
    const bridge = new Bridge(hosted.host, this.identity, (reply) => {
      if (this.readers.has(connection)) connection.send(reply);
    });
    bridge.lost.listen((cause) => this.refuse(connection, cause));
    this.attachment = { ...hosted, connection, bridge };
    this.attached.emit(this.attachment);
    connection.send(importReply(this.identity));
  }
}
