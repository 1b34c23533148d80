import { Signal } from '../base/signal.js';
import { MICROSECOND, MILLISECOND, NEVER } from '../base/time.js';
import type { Circuit } from './circuit/circuit.js';
import type { EventTimer } from './circuit/scheduler.js';

/**
 * Whatever happens on the air is announced more than this long before. So boards that share the air may advance in
 * turns, as long as none gets further than this ahead of another.
 */
export const AIR_LEAD = 50 * MICROSECOND;

/** How long a transmission is kept after its end: longer than the lead and any packet that it may have overlapped. */
const MEMORY = 5 * MILLISECOND;

export interface Frame {
  kind: 'data' | 'ack';
  /** The highest byte first. */
  address: number[];
  payload: number[];
  bitTicks: number;
  checksumBytes: number;
  /** A receiver that starts to listen later than this after the start misses the packet. */
  syncTicks: number;
}

export interface Transmission {
  channel: number;
  start: number;
  /** `NEVER` until it is cut off. */
  end: number;
  /** Null for a bare carrier. */
  frame: Frame | null;
  /** It comes from an action, and not from the antenna's radio. */
  isInjected: boolean;
  /** One that is lost reaches nobody, and so disturbs nobody. */
  fault: 'lost' | 'damaged' | null;
  isCutOff: boolean;
  /** Its end has been reported. This is for its own antenna alone. */
  isOver: boolean;
}

export type Packet = Transmission & { frame: Frame };

export type Fate = 'intact' | 'damaged' | 'collided' | 'jammed' | 'lost' | 'cut-off';

/** Names may repeat between boards, which their circuits tell apart. */
export interface Station {
  readonly name: string;
  readonly circuit: Circuit;
}

export interface PacketEvent {
  sender: Station;
  isInjected: boolean;
  kind: Frame['kind'];
  channel: number;
  start: number;
  end: number;
  address: readonly number[];
  payload: readonly number[];
  fate: Fate;
}

/**
 * What radios share. It has no state and no timer: each antenna keeps what it sends in its own board's store, so the
 * boards on one air are saved and restored together.
 */
export class Air {
  /** Each packet at its end, by its sender's clock. Packets of different boards may be told out of order. */
  readonly packets = new Signal<PacketEvent>();
  /** Each packet that a radio takes, by that radio's clock. */
  readonly receptions = new Signal<PacketEvent & { receiver: Station }>();
  /** An antenna has announced something, perhaps on another board. Listeners may only set timers. */
  readonly announced = new Signal();
  readonly antennas: Antenna[] = [];

  /** Gives the first that fits, of all that have been announced. */
  find(fits: (transmission: Transmission) => boolean): Transmission | undefined {
    for (const { transmissions } of this.antennas) {
      const found = transmissions.find(fits);
      if (found) return found;
    }
    return undefined;
  }

  isBusy(channel: number, time: number): boolean {
    return this.find((each) => occupies(each, channel, time, time + 1)) !== undefined;
  }

  /** It is settled at the packet's end. */
  fateOf(packet: Packet): Fate {
    if (packet.isCutOff) return 'cut-off';
    if (packet.fault === 'lost') return 'lost';
    const overlaps = (other: Transmission): boolean =>
      other !== packet && occupies(other, packet.channel, packet.start, packet.end);
    if (this.find((other) => !other.frame && overlaps(other))) return 'jammed';
    return this.find(overlaps) ? 'collided' : (packet.fault ?? 'intact');
  }

  /** Of the whole packets that a receiver hears if it listens from `since`, the one that ends first. */
  nextPacket(channel: number, since: number): Packet | undefined {
    let next: Packet | undefined;
    for (const { transmissions } of this.antennas) {
      for (const each of transmissions) {
        if (!isPacket(each) || each.isCutOff || !occupies(each, channel, since, NEVER)) continue;
        if (since <= each.start + each.frame.syncTicks && each.end < (next?.end ?? NEVER)) next = each;
      }
    }
    return next;
  }

  describe(packet: Packet): PacketEvent {
    const sender = this.antennas.find(({ transmissions }) => transmissions.includes(packet));
    if (!sender) throw new Error('the packet is not on this air');
    const { isInjected, channel, start, end } = packet;
    const { kind, address, payload } = packet.frame;
    const fate = this.fateOf(packet);
    return { sender: sender.station, isInjected, kind, channel, start, end, address, payload, fate };
  }
}

/** One radio's way onto the air. */
export class Antenna {
  /** One of its own packets has ended. */
  readonly ended = new Signal<PacketEvent>();
  private readonly state: { transmissions: Transmission[] };
  private readonly timer: EventTimer;

  constructor(
    readonly air: Air,
    readonly station: Station,
    key: string,
  ) {
    const { store, scheduler } = station.circuit;
    this.state = store.keep(`${key} antenna`, { transmissions: [] });
    this.timer = scheduler.timer(`${key} antenna`, () => this.reportEnd());
    air.antennas.push(this);
  }

  get transmissions(): readonly Transmission[] {
    return this.state.transmissions;
  }

  /** The earliest time at which it can change the air. A board that is a whole lead ahead has not reached it. */
  get soonest(): number {
    return this.station.circuit.now + AIR_LEAD + 1;
  }

  send(transmission: Omit<Transmission, 'isCutOff' | 'isOver'>): void {
    const { start, end, frame } = transmission;
    if (start < this.soonest) throw new Error('a transmission was announced too late');
    if (frame && end - start >= MEMORY - 2 * AIR_LEAD) throw new Error('a packet is too long for the air');
    // By its own clock, so that it makes no difference which board is ahead.
    const oldest = this.station.circuit.now - MEMORY;
    const kept = this.transmissions.filter((each) => each.end > oldest);
    this.state.transmissions = [...kept, { ...transmission, isCutOff: false, isOver: false }];
    this.announce();
  }

  /** Ends those of its transmissions as soon as it can. One that ends by then anyway stays whole. */
  cutOff(fits: (transmission: Transmission) => boolean): void {
    const { soonest } = this;
    const cut = this.transmissions.filter((each) => each.end > soonest && fits(each));
    if (cut.length === 0) return;
    for (const each of cut) Object.assign(each, { end: soonest, isCutOff: true });
    this.state.transmissions = this.transmissions.filter(({ start, end }) => start < end);
    this.announce();
  }

  private announce(): void {
    this.awaitEnd();
    this.air.announced.emit();
  }

  private get unreported(): Packet[] {
    return this.transmissions.filter(isPacket).filter(({ isOver }) => !isOver);
  }

  private awaitEnd(): void {
    this.timer.at(Math.min(NEVER, ...this.unreported.map(({ end }) => end)));
  }

  private reportEnd(): void {
    for (const packet of this.unreported.filter(({ end }) => end <= this.station.circuit.now)) {
      packet.isOver = true;
      const event = this.air.describe(packet);
      this.ended.emit(event);
      this.air.packets.emit(event);
    }
    this.awaitEnd();
  }
}

function isPacket(transmission: Transmission): transmission is Packet {
  return transmission.frame !== null;
}

function occupies(transmission: Transmission, channel: number, from: number, to: number): boolean {
  const { start, end, fault } = transmission;
  return transmission.channel === channel && fault !== 'lost' && start < to && end > from;
}
