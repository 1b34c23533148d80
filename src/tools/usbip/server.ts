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
  link: Connection;
  bridge: Bridge;
}

/** The server's side of USB/IP, without sockets and without a clock. One client at a time has the device. */
export class UsbipServer {
  readonly attached = new Signal<Attachment>();
  readonly detached = new Signal<Attachment>();
  /** A connection is closed for a fault. */
  readonly refused = new Signal<{ link: Connection; cause: string }>();
  /** Oldest first. */
  private readonly readers = new Map<Connection, MessageReader>();
  private attachment: Attachment | undefined;

  constructor(
    private readonly identity: Identity,
    private readonly powerUp: () => HostedBoard,
  ) {}

  connect(link: Connection): void {
    const oldest = [...this.readers.keys()].find((other) => other !== this.attachment?.link);
    if (oldest && this.readers.size >= MOST_CONNECTIONS) this.refuse(oldest, 'too many connections are open');
    this.readers.set(link, new MessageReader());
  }

  receive(link: Connection, chunk: Uint8Array): void {
    for (const reading of this.readers.get(link)?.read(chunk) ?? []) {
      this.take(link, reading);
      if (!this.readers.has(link)) return;
    }
  }

  /** Whichever side ends it. */
  disconnect(link: Connection): void {
    if (!this.readers.delete(link)) return;
    link.close();
    const { attachment } = this;
    if (attachment?.link !== link) return;
    this.attachment = undefined;
    this.detached.emit(attachment);
  }

  refuse(link: Connection, cause: string): void {
    if (this.readers.has(link)) this.refused.emit({ link, cause });
    this.disconnect(link);
  }

  private take(link: Connection, reading: ReadResult): void {
    if (reading.kind === 'fault') this.refuse(link, reading.cause);
    else if (reading.kind === 'import') this.attach(link, reading.busId);
    else if (reading.kind === 'submit') this.attachment?.bridge.submit(reading);
    else if (reading.kind === 'unlink') this.attachment?.bridge.unlink(reading);
    else {
      link.send(listReply(this.identity));
      this.disconnect(link);
    }
  }

  private attach(link: Connection, busId: string): void {
    if (busId !== BUS_ID) {
      link.send(importRefusal(Refusal.noDevice));
      return this.refuse(link, `it asked for bus id ${JSON.stringify(busId)}, but the device is ${BUS_ID}`);
    }
    if (this.attachment) {
      link.send(importRefusal(Refusal.busy));
      return this.refuse(link, `the device is attached to ${this.attachment.link.name}`);
    }
    const hosted = this.powerUp();
    const bridge = new Bridge(hosted.host, this.identity, (reply) => {
      if (this.readers.has(link)) link.send(reply);
    });
    bridge.lost.listen((cause) => this.refuse(link, cause));
    this.attachment = { ...hosted, link, bridge };
    this.attached.emit(this.attachment);
    link.send(importReply(this.identity));
  }
}
