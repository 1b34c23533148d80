import type { Circuit } from '../circuit/circuit.js';
import type { Driver, Nets } from '../circuit/nets.js';
import type { Timer } from '../circuit/scheduler.js';
import { Signal } from '../circuit/signal.js';
import { REGULATOR_VOLTS } from '../circuit/voltage.js';
import { pinNamed } from '../isa/pins.js';
import type { Packet } from './packet.js';
import { BIT_TICKS, Line, packetTicks, waveform } from './waveform.js';

export const D_PLUS = pinNamed('P74');
export const D_MINUS = pinNamed('P75');

const LEAKAGE_OHMS = 1e6;

export type Sender = 'host' | 'device';

export interface Transmission {
  sender: Sender;
  packet: Packet;
  start: number;
  end: number;
}

/**
 * The cable. Slow states (attach, idle, reset, resume) are levels on the nets of D+ and D−. Packets travel whole,
 * in their true time, and their waveform is worked out only for someone who looks.
 */
export class UsbBus {
  readonly started = new Signal<Transmission>();
  /** Not for keep-alives, which carry nothing. */
  readonly arrived = new Signal<Transmission>();
  private readonly state: Transmission = { sender: 'host', packet: [], start: 0, end: 0 };
  private readonly timer: Timer;

  constructor(private readonly circuit: Circuit) {
    circuit.store.keep('usb-bus', this.state);
    this.timer = circuit.scheduler.timer('usb-bus', () => this.arrived.emit({ ...this.state }));
  }

  get isBusy(): boolean {
    return this.circuit.now < this.state.end;
  }

  /** The slow state. */
  get line(): Line {
    const { nets } = this.circuit;
    return Number(nets.isHigh(D_PLUS)) | (Number(nets.isHigh(D_MINUS)) << 1);
  }

  /** During a packet: the levels of D+ and D− at their places in port 7. */
  lineBits(): number {
    const { packet, start } = this.state;
    return waveform(packet)[Math.floor((this.circuit.now - start) / BIT_TICKS)] << (D_PLUS & 7);
  }

  /** Gives the time at which the packet ends. */
  send(sender: Sender, packet: Packet): number {
    const { state } = this;
    state.sender = sender;
    state.packet = packet;
    state.start = this.circuit.now;
    state.end = state.start + packetTicks(packet);
    if (packet.length > 0) this.timer.at(state.end);
    this.started.emit(state);
    return state.end;
  }
}

/** One end's way to hold the lines in a slow state. */
export class LineDriver {
  private readonly plus: Driver;
  private readonly minus: Driver;

  constructor(nets: Nets, name: string) {
    this.plus = nets.driver(`${name} D+`, D_PLUS);
    this.minus = nets.driver(`${name} D-`, D_MINUS);
  }

  /** D− goes first and comes back last, so that both lines are never high at once. */
  hold(line: Line.Se0 | Line.K): void {
    this.minus.set(0, 0);
    this.plus.set(line === Line.K ? REGULATOR_VOLTS : 0, 0);
  }

  /** D+ is eased down first: without a host's pull-down it would keep the level of a resume. */
  release(): void {
    this.plus.set(0, LEAKAGE_OHMS);
    this.plus.release();
    this.minus.release();
  }
}
