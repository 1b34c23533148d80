import * as z from 'zod';
import { inputError } from '../../base/diagnostic.js';
import { MICROSECOND, NEVER } from '../../base/time.js';
import type { Antenna, Frame, PacketEvent } from '../../sim/air.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import { bytes } from '../fields.js';
import { type Socket, taking } from '../part.js';
import { frameOf } from './frame.js';
import { ackDelay, ackPayload, type Link } from './link.js';
import { FIFO_BYTES, LAST_CHANNEL, type Registers } from './registers.js';

const MOST_WAITING = 1000;
/** The air's work grows with the square of those that overlap. */
const MOST_AT_ONCE = 100;
/** After an injected packet, the radio has by then taken it or not. */
const PAUSE = 2 * MICROSECOND;

const channel = z.int().min(0).max(LAST_CHANNEL);
const channels = z
  .union([channel.transform((one) => [one]), z.array(channel)], {
    error: `expected a channel from 0 to ${LAST_CHANNEL}, or a list of them`,
  })
  .optional();

const payload = bytes.refine(
  ({ length }) => length <= FIFO_BYTES,
  `a packet holds ${FIFO_BYTES} bytes at most`,
);
const injection = z.preprocess(
  (value) => (typeof value === 'object' && !Array.isArray(value) ? value : { payload: value }),
  z.strictObject({
    payload,
    address: bytes
      .refine(({ length }) => length === 1 || length === 2, 'an address has 1 or 2 bytes')
      .optional(),
    channel: channel.optional(),
    wait: z.boolean().default(true),
  }),
);

type Injection = z.output<typeof injection>;

/** Stands in for other radios: it sends packets to this one, acknowledges those of this one, and jams channels. */
export class Injector {
  readonly actions = {
    inject: taking(injection, (packet) => this.inject(packet)),
    acknowledge: taking(z.boolean().default(true), (on) => void (this.state.acknowledges = on)),
    jam: taking(channels, (list = [this.registers.channel]) => this.jam(list)),
    unjam: taking(channels, (list) =>
      this.antenna.cutOff((each) => !each.frame && (list?.includes(each.channel) ?? true)),
    ),
  };
  private readonly state: {
    waiting: Injection[];
    /** The end of the latest try of the first that waits. It is tried until the radio has listened to all of it. */
    tryEnd: number;
    busyUntil: number;
    acknowledges: boolean;
  };
  private readonly timer: EventTimer;

  constructor(
    private readonly socket: Socket,
    private readonly registers: Registers,
    private readonly antenna: Antenna,
    private readonly link: Link,
  ) {
    this.state = socket.state('injector', { waiting: [], tryEnd: 0, busyUntil: 0, acknowledges: false });
    this.timer = socket.timer('injector', () => this.sendWaiting());
    link.changed.listen(() => this.sendWaiting());
    link.heard.listen((packet) => {
      if (packet.end === this.state.tryEnd && antenna.transmissions.includes(packet))
        this.state.waiting.shift();
    });
    antenna.ended.listen((packet) => this.acknowledge(packet));
  }

  get isBusy(): boolean {
    return this.state.waiting.length > 0 || this.timer.deadline !== NEVER;
  }

  private inject(packet: Injection): void {
    const { waiting } = this.state;
    if (!packet.wait) {
      if (this.antenna.transmissions.filter(({ frame, isOver }) => frame && !isOver).length >= MOST_AT_ONCE)
        throw inputError(
          'limit',
          `'${this.socket.name}' can have ${MOST_AT_ONCE} packets on the air at most`,
        );
      return void this.send(packet, this.antenna.soonest);
    }
    if (waiting.length >= MOST_WAITING)
      throw inputError('limit', `'${this.socket.name}' can have ${MOST_WAITING} packets waiting at most`);
    waiting.push(packet);
    this.sendWaiting();
  }

  private sendWaiting(): void {
    const { waiting, busyUntil } = this.state;
    const { phase, listensFrom } = this.link.state;
    if (waiting.length === 0 || phase !== 'listening' || this.socket.now < busyUntil) return;
    const tuned = this.registers.channel;
    if (tuned > LAST_CHANNEL || tuned !== (waiting[0].channel ?? tuned)) return;
    this.state.tryEnd = this.send(waiting[0], Math.max(listensFrom, this.antenna.soonest));
  }

  /** Gives its end. */
  private send({ payload, address, channel }: Injection, start: number): number {
    const { state, registers } = this;
    const length = Math.max(payload.length, registers.payloadBytes);
    const filled = Array.from({ length }, (_, index) => payload[index] ?? 0);
    const end = this.transmit(
      'data',
      channel ?? registers.channel,
      address ?? registers.address(),
      filled,
      start,
    );
    state.busyUntil = Math.max(state.busyUntil, end + PAUSE);
    this.timer.at(state.busyUntil);
    return end;
  }

  private acknowledge({ isInjected, kind, fate, channel, address, payload }: PacketEvent): void {
    if (!this.state.acknowledges || isInjected || kind !== 'data' || fate !== 'intact') return;
    const start = Math.max(this.socket.now + ackDelay(this.registers), this.antenna.soonest);
    if (this.registers.needsAck)
      this.transmit('ack', channel, [...address], ackPayload(this.registers, payload), start);
  }

  /** Gives its end. */
  private transmit(
    kind: Frame['kind'],
    channel: number,
    address: number[],
    payload: number[],
    start: number,
  ): number {
    const { frame, ticks } = frameOf(this.registers, kind, address, payload);
    this.antenna.send({ channel, start, end: start + ticks, frame, isInjected: true, fault: null });
    return start + ticks;
  }

  private jam(list: number[]): void {
    const { antenna } = this;
    for (const channel of list) {
      if (antenna.transmissions.some((each) => each.channel === channel && each.end === NEVER)) continue;
      antenna.send({
        channel,
        start: antenna.soonest,
        end: NEVER,
        frame: null,
        isInjected: true,
        fault: null,
      });
    }
  }
}
