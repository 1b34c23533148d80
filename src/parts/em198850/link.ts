import { sameBytes } from '../../base/hex.js';
import { Signal } from '../../base/signal.js';
import { MICROSECOND, NEVER } from '../../base/time.js';
import { AIR_LEAD, type Antenna, type Frame, type Packet } from '../../sim/air.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import type { Socket } from '../part.js';
import type { Faults } from './faults.js';
import type { Fifo } from './fifo.js';
import { frameOf, isStuffedAlike } from './frame.js';
import { LAST_CHANNEL, Register, type Registers } from './registers.js';
import { warn } from './warn.js';

const CHANNEL_SWITCH_TIME = 180 * MICROSECOND;
// What the captures show beyond the delays that the registers give.
const SEND_DELAY = 2 * MICROSECOND;
const ACK_DELAY = 7 * MICROSECOND;
const RECEIVE_DELAY = MICROSECOND;

const SYNC_BYTES = { least: 4, most: 12 };
const SEQUENCE_BITS = 0x0f;
const ACK_BIT = 0x80;

export type Role = Registers['role'];

/** `settling` lasts until the packet must be announced, so that one that is given up early never reaches the air. */
type Phase = 'resting' | 'settling' | 'sending' | 'awaiting-ack' | 'listening' | 'acknowledging';

/** The radio's protocol engine: it sends and receives packets, acknowledges them and sends them again. */
export class Link {
  /** It has rested or begun to listen, and the FIFO may have changed. */
  readonly changed = new Signal();
  /** It has listened to all of a packet, whether it takes it or not. */
  readonly heard = new Signal<Packet>();
  readonly state: {
    role: Role;
    phase: Phase;
    /** When the crystal and the synthesizer are ready. */
    readyAt: number;
    /** `NEVER` while the receiver is off. */
    listensFrom: number;
    retried: number;
    received: number;
    lastReceived: number[];
  };
  private readonly timer: EventTimer;
  private readonly arrival: EventTimer;

  constructor(
    private readonly socket: Socket,
    private readonly registers: Registers,
    private readonly fifo: Fifo,
    private readonly antenna: Antenna,
    private readonly faults: Faults,
  ) {
    this.state = socket.state('link', {
      role: 'none',
      phase: 'resting',
      readyAt: 0,
      listensFrom: NEVER,
      retried: 0,
      received: 0,
      lastReceived: [],
    });
    this.arrival = socket.timer('arrival', () => this.hear());
    this.timer = socket.timer('phase', () => this.endPhase());
    antenna.air.announced.listen(() => this.awaitPacket());
  }

  /** Gives up whatever it is doing, and starts afresh. */
  restart(role = this.state.role): void {
    const { state } = this;
    if (state.phase !== 'resting' && state.phase !== 'listening')
      this.antenna.cutOff(({ isInjected }) => !isInjected);
    state.role = role;
    state.retried = 0;
    this.rest();
  }

  retune(): void {
    this.holdUntil(this.socket.now + CHANNEL_SWITCH_TIME);
    this.restart();
  }

  holdUntil(time: number): void {
    this.state.readyAt = Math.max(this.state.readyAt, time);
  }

  /** Starts what the FIFO now allows. */
  resume(): void {
    const { state, registers, fifo } = this;
    if (state.phase !== 'resting') return;
    if (state.role === 'transmitter' && !fifo.isEmpty) this.settle(registers.slots(Register.firstBackoff));
    // With PKTCNT at 0 it takes nothing, but listens so as to tell what it misses.
    else if (state.role === 'receiver' && (!fifo.isFull || fifo.isEmpty)) this.listen(this.settledAfter(0));
  }

  private rest(): void {
    this.enter('resting', NEVER);
    this.resume();
    this.changed.emit();
  }

  private enter(phase: Phase, until: number, listensFrom = NEVER): void {
    this.state.phase = phase;
    this.state.listensFrom = listensFrom;
    this.timer.at(until);
    this.awaitPacket();
  }

  private settledAfter(wait: number): number {
    return Math.max(this.socket.now + wait + this.registers.settlingTime, this.state.readyAt);
  }

  private settle(backoff: number): void {
    this.checkSettings();
    const start = this.settledAfter(backoff) + this.registers.amplifierTime + SEND_DELAY;
    this.enter('settling', start - AIR_LEAD - 1);
  }

  private listen(from: number): void {
    this.checkSettings();
    this.enter('listening', NEVER, from);
    this.changed.emit();
  }

  private endPhase(): void {
    const { state, registers, fifo } = this;
    const { now } = this.socket;
    if (state.phase === 'settling') {
      const payload = fifo.oldest;
      if (registers.hasPacketId) payload[0] &= SEQUENCE_BITS;
      this.enter('sending', this.transmit('data', registers.address(), payload, this.antenna.soonest));
    } else if (state.phase === 'sending') {
      if (!registers.needsAck) return this.finishPacket();
      this.enter('awaiting-ack', now + registers.slots(Register.ackTimeout), now + registers.turnaroundTime);
    } else if (state.phase === 'awaiting-ack') {
      if (state.retried++ < registers.retries) return this.settle(registers.slots(Register.retryBackoff));
      registers.countLostPacket();
      this.finishPacket();
    } else if (fifo.isFull) this.rest();
    else this.listen(now + registers.turnaroundTime);
  }

  /** Gives its end. */
  private transmit(kind: Frame['kind'], address: number[], payload: number[], start: number): number {
    const { channel, syncBytes } = this.registers;
    if (syncBytes < SYNC_BYTES.least || syncBytes > SYNC_BYTES.most)
      warn(this.socket, 'use', `needs a preamble of ${SYNC_BYTES.least} to ${SYNC_BYTES.most} bytes`);
    if (channel > LAST_CHANNEL)
      warn(this.socket, 'mode', `sends off its channels 0 to ${LAST_CHANNEL}, which is not modelled`);
    const { frame, ticks } = frameOf(this.registers, kind, address, payload);
    const end = start + ticks;
    this.antenna.send({ channel, start, end, isInjected: false, ...this.faults.applyTo(frame) });
    return end;
  }

  private finishPacket(): void {
    this.state.retried = 0;
    this.fifo.dropOldest();
    this.rest();
  }

  private get nextPacket(): Packet | undefined {
    const { listensFrom } = this.state;
    return listensFrom === NEVER
      ? undefined
      : this.antenna.air.nextPacket(this.registers.channel, listensFrom);
  }

  private awaitPacket(): void {
    const packet = this.nextPacket;
    this.arrival.at(packet ? packet.end + RECEIVE_DELAY : NEVER);
  }

  private hear(): void {
    const { state, registers } = this;
    const { air, station } = this.antenna;
    const packet = this.nextPacket;
    if (!packet) return;
    state.listensFrom = packet.end;
    this.heard.emit(packet);
    const pipe = this.pipeFor(packet);
    if (pipe === undefined) return this.awaitPacket();
    if (state.phase === 'awaiting-ack') this.finishPacket();
    else {
      const payload = [...packet.frame.payload];
      if (registers.hasPacketId) payload[0] = (pipe << 4) | (payload[0] & SEQUENCE_BITS);
      this.take(payload, packet.frame.address);
    }
    air.receptions.emit({ ...air.describe(packet), receiver: station });
  }

  /** Undefined for a packet that the radio does not take. */
  private pipeFor(packet: Packet): number | undefined {
    const { registers } = this;
    const { kind, address, payload, bitTicks, checksumBytes } = packet.frame;
    const wantsAck = this.state.phase === 'awaiting-ack';
    const fate = this.antenna.air.fateOf(packet);
    const seemsWhole = fate === 'intact' || (fate === 'damaged' && checksumBytes === 0 && kind === 'data');
    if (!seemsWhole || wantsAck !== (kind === 'ack')) return undefined;
    const pipes = wantsAck ? [0] : registers.openPipes;
    const pipe = pipes.find((each) => sameBytes(registers.address(each), address));
    if (pipe === undefined) return undefined;
    const length = wantsAck ? Number(registers.hasPacketId) : registers.payloadBytes;
    const difference =
      (bitTicks !== registers.bitTicks && 'data rate') ||
      (checksumBytes !== registers.checksumBytes && 'checksum length') ||
      (payload.length !== length && 'payload length') ||
      (fate === 'intact' && !isStuffedAlike(registers, packet) && 'PADOPT');
    if (difference)
      warn(this.socket, 'format', `missed a packet for its address, which has another ${difference}`);
    else if (wantsAck || !this.fifo.isFull) return pipe;
    else if (registers.capacity === 0) warn(this.socket, 'use', 'missed a packet, since its PKTCNT is 0');
    return undefined;
  }

  private take(payload: number[], address: number[]): void {
    const { state, registers, fifo } = this;
    fifo.add(payload);
    state.received++;
    state.lastReceived = payload;
    if (registers.sendsAck) {
      const start = this.socket.now + ackDelay(registers);
      if (start < this.antenna.soonest)
        warn(
          this.socket,
          'mode',
          'is set to acknowledge within 50 µs, which is not modelled; it takes 50 µs',
        );
      const end = this.transmit(
        'ack',
        address,
        ackPayload(registers, payload),
        Math.max(start, this.antenna.soonest),
      );
      this.enter('acknowledging', end);
    } else if (fifo.isFull) this.enter('resting', NEVER);
    else this.awaitPacket();
    this.changed.emit();
  }

  private checkSettings(): void {
    const { socket, registers } = this;
    if (registers.skipsSettling)
      warn(socket, 'mode', 'has PLLOPT set, which is not modelled; it waits as usual');
    if (registers.sensesCarrier && this.state.role === 'transmitter')
      warn(socket, 'mode', 'has BACKOFFOPT clear, but waiting for a free channel is not modelled');
    if (!registers.fitsFifo) warn(socket, 'use', 'needs PKTLEN above 0, and PKTLEN × PKTCNT of 64 at most');
    if (!registers.hasKnownRate)
      warn(socket, 'use', 'needs a CLKMODE of 1 or 2, and a BRATEC that gives 1 to 1.6 Mbit/s');
    if (registers.addressBytes % 3 === 0) warn(socket, 'use', 'needs an address of 1 or 2 bytes; it takes 2');
  }
}

/** From when a receiver has taken a packet to the start of its answer. */
export function ackDelay(registers: Registers): number {
  return registers.turnaroundTime + registers.amplifierTime + ACK_DELAY;
}

export function ackPayload(registers: Registers, data: readonly number[]): number[] {
  return registers.hasPacketId ? [data[0] | ACK_BIT] : [];
}
