import { bytesToHex } from '../../base/hex.js';
import { Signal } from '../../base/signal.js';
import { REQUEST_TIMEOUT } from '../../parts/usb-host/enumerator.js';
import {
  type Completion,
  type ControlOrder,
  describeFailure,
  type InterruptOrder,
  type TransferStatus,
} from '../../parts/usb-host/transfer.js';
import type { UsbHost } from '../../parts/usb-host/usb-host.js';
import { MAX_PAYLOAD } from '../../protocols/usb/packet.js';
import { isRead, makeRequest, parseRequest, Standard, TO_HOST } from '../../protocols/usb/request.js';
import { Errno, type Identity, type Submit, submitReply, type Unlink, unlinkReply } from './protocol.js';

/** Linux's HID driver has three transfers pending at most. The limit bounds what a client can make us hold. */
export const MOST_PENDING = 64;
const LAST_ENDPOINT = 15;
const LONGEST_INTERVAL = 255;
/** A hub's SET_FEATURE(PORT_RESET). Some clients send it to ask for a bus reset; Linux's does not. */
const PORT_RESET = '23030400';

const RECONFIGURE = 'reconfigure';

const STATUSES: Record<TransferStatus, number> = {
  ok: 0,
  stall: Errno.EPIPE,
  timeout: Errno.ETIMEDOUT,
  'no-answer': Errno.EPROTO,
  babble: Errno.EOVERFLOW,
  aborted: Errno.ESHUTDOWN,
};

interface Pending {
  urb: Submit;
  /** In the host's queue. It has none while the device is not ready. */
  id?: number;
}

function isPortReset({ endpoint, setup }: Submit): boolean {
  return endpoint === 0 && bytesToHex(setup).startsWith(PORT_RESET);
}

/**
 * Carries a client's transfers over the emulated bus. USB/IP knows no reset, address, packet, toggle or NAK,
 * so the board's own host supplies those.
 */
export class Bridge {
  /** With each transfer that is not refused. */
  readonly accepted = new Signal<Submit>();
  /** The device is gone, for this reason. USB/IP can say so only by hanging up. */
  readonly lost = new Signal<string>();
  /** By sequence number, oldest first. */
  private readonly pending = new Map<number, Pending>();
  /** False until the device has its address, and again during a port reset. */
  private isReady = false;
  /** The one that the device had before a port reset. */
  private configuration = 0;

  constructor(
    private readonly host: UsbHost,
    private readonly identity: Identity,
    private readonly send: (reply: Uint8Array) => void,
  ) {
    const { enumerator, port, queue } = host;
    let wasAddressed = false;
    host.relay();
    enumerator.finished.listen(() => {
      if (enumerator.obstacle) return this.lost.emit(enumerator.obstacle);
      wasAddressed = true;
      if (this.configuration === 0) return this.becomeReady();
      const request = makeRequest(0, Standard.SET_CONFIGURATION, this.configuration);
      queue.submit({ request, timeout: REQUEST_TIMEOUT }, RECONFIGURE);
    });
    port.disconnected.listen(() => {
      if (wasAddressed) this.lost.emit('the device disconnected itself');
    });
    queue.completed.listen((completion) => {
      if (completion.tag !== RECONFIGURE) this.complete(completion);
      else if (completion.status === 'ok') this.becomeReady();
      else if (completion.status !== 'aborted')
        this.lost.emit(`after a port reset, SET_CONFIGURATION failed: ${describeFailure(completion)}`);
    });
  }

  submit(urb: Submit): void {
    const refusal = this.refusalOf(urb);
    if (refusal) return this.send(submitReply(urb.sequence, refusal));
    const pending = { urb };
    this.pending.set(urb.sequence, pending);
    if (isPortReset(urb)) return this.resetPort();
    if (this.isReady) this.start(pending);
    this.accepted.emit(urb);
  }

  /** A transfer that is taken back gets no reply of its own. */
  unlink({ sequence, target }: Unlink): void {
    const id = this.pending.get(target)?.id;
    if (id !== undefined) this.host.queue.cancel(id);
    this.send(unlinkReply(sequence, this.pending.delete(target) ? Errno.ECONNRESET : 0));
  }

  private refusalOf({ sequence, endpoint, reads, length, setup }: Submit): number | undefined {
    if (endpoint > LAST_ENDPOINT || this.pending.has(sequence)) return Errno.EINVAL;
    const request = parseRequest([...setup]);
    const matchesSetup = length === request.length && (length === 0 || reads === isRead(request));
    if (endpoint === 0 && !matchesSetup) return Errno.EINVAL;
    return this.pending.size < MOST_PENDING ? undefined : Errno.ENOMEM;
  }

  /** Like Linux's server, it gives the device its address and its configuration back. Other transfers wait for that. */
  private resetPort(): void {
    if (!this.isReady) return;
    const { queue } = this.host;
    this.isReady = false;
    this.configuration = queue.state.configuration;
    for (const pending of this.pending.values()) {
      if (pending.id !== undefined) queue.cancel(pending.id);
      pending.id = undefined;
    }
    this.host.enumerateAgain();
  }

  private becomeReady(): void {
    this.isReady = true;
    for (const [sequence, pending] of this.pending) {
      if (!isPortReset(pending.urb)) this.start(pending);
      else if (this.pending.delete(sequence)) this.send(submitReply(sequence, 0));
    }
  }

  private start(pending: Pending): void {
    pending.id ??= this.host.queue.submit(this.orderFor(pending.urb));
  }

  /** It has no time-out: the client unlinks what takes too long. */
  private orderFor(urb: Submit): ControlOrder | InterruptOrder {
    const data = [...urb.data];
    if (urb.endpoint === 0) return { request: parseRequest([...urb.setup]), data };
    const endpoint = urb.endpoint | (urb.reads ? TO_HOST : 0);
    const declared = this.identity.configuration?.interfaces
      .flatMap(({ endpoints }) => endpoints)
      .find(({ address }) => address === endpoint);
    return {
      endpoint,
      interval: Math.min(urb.interval || (declared?.interval ?? 1), LONGEST_INTERVAL),
      maxPacket: Math.min(declared?.maxPacket ?? MAX_PAYLOAD, MAX_PAYLOAD),
      length: urb.length,
      data,
    };
  }

  private complete({ id, status, data, written }: Completion): void {
    const urb = [...this.pending.values()].find((pending) => pending.id === id)?.urb;
    if (!urb) return;
    this.pending.delete(urb.sequence);
    if (!urb.reads) return this.send(submitReply(urb.sequence, STATUSES[status], written));
    const fellShort = status === 'ok' && urb.wantsAll && data.length < urb.length;
    this.send(submitReply(urb.sequence, fellShort ? Errno.EREMOTEIO : STATUSES[status], data.length, data));
  }
}
