import { Signal } from '../base/signal.js';
import type { Pin } from '../isa/pins.js';
import type { Packet } from '../protocols/usb/packet.js';
import { BIT_TICKS, LineState, packetTicks, waveform } from '../protocols/usb/waveform.js';
import type { Circuit } from './circuit/circuit.js';
import type { NetDriver } from './circuit/nets.js';
import type { EventTimer } from './circuit/scheduler.js';
import { REGULATOR_VOLTS } from './circuit/voltage.js';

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
  private readonly timer: EventTimer;

  constructor(
    private readonly circuit: Circuit,
    /** D+ and D−. */
    readonly lines: Pin[],
  ) {
    circuit.store.keep('usb-bus', this.state);
    this.timer = circuit.scheduler.timer('usb-bus', () => this.arrived.emit({ ...this.state }));
  }

  get isBusy(): boolean {
    return this.circuit.now < this.state.end;
  }

  /** The slow state. */
  get line(): LineState {
    const { nets } = this.circuit;
    return Number(nets.isHigh(this.lines[0])) | (Number(nets.isHigh(this.lines[1])) << 1);
  }

  /** During a packet: its bit at this moment. */
  get packetLine(): LineState {
    const { packet, start } = this.state;
    return waveform(packet)[Math.floor((this.circuit.now - start) / BIT_TICKS)];
  }

  driver(name: string): LineDriver {
    const { nets } = this.circuit;
    return new LineDriver(nets.driver(`${name} D+`, this.lines[0]), nets.driver(`${name} D-`, this.lines[1]));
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
  constructor(
    private readonly plus: NetDriver,
    private readonly minus: NetDriver,
  ) {}

  /** D− goes first and comes back last, so that both lines are never high at once. */
  hold(line: LineState.Se0 | LineState.K): void {
    this.minus.set(0, 0);
    this.plus.set(line === LineState.K ? REGULATOR_VOLTS : 0, 0);
  }

  /** D+ is eased down first: without a host's pull-down it would keep the level of a resume. */
  release(): void {
    this.plus.set(0, LEAKAGE_OHMS);
    this.plus.release();
    this.minus.release();
  }
}
