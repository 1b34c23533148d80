import { hex } from '../../base/hex.js';
import { formatDuration, MICROSECOND, MILLISECOND } from '../../base/time.js';
import type { Pin } from '../../isa/pins.js';
import { decodeFrame, FRAME_BITS } from '../../protocols/ps2/frame.js';
import type { NetDriver } from '../../sim/circuit/nets.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import { SUPPLY_VOLTS } from '../../sim/circuit/voltage.js';
import type { Socket } from '../part.js';

const PULL_UP_OHMS = 4700;
const SHORTEST_PHASE = 30 * MICROSECOND;
const LONGEST_PHASE = 50 * MICROSECOND;
const DATA_SETUP = 5 * MICROSECOND;
const FRAME_TIMEOUT = 2 * MILLISECOND;
const START_TIMEOUT = 15 * MILLISECOND;
/** Like a PC's controller, the host holds the clock low while it deals with each byte. */
const HOLD_DELAY = 10 * MICROSECOND;
const HOLD = 110 * MICROSECOND;

type Phase = 'idle' | 'receiving' | 'received' | 'holding' | 'requesting' | 'sending';

export interface LineEvents {
  /** `start` is the time of the frame's first clock edge. */
  received(byte: number, intact: boolean, start: number): void;
  sent(byte: number, start: number): void;
  /** The frame to send now, if any. It is asked again if the transfer is cut off. */
  nextFrame(): number | undefined;
  sendFailed(): void;
}

/** The host's end of the two open-collector lines. The device makes the clock in both directions. */
export class Ps2Line {
  private readonly state: {
    phase: Phase;
    frame: number;
    /** Falling clock edges so far. */
    bits: number;
    frameStart: number;
    clockChanged: number;
    dataChanged: number;
    holdUntil: number;
  };
  private readonly clock: NetDriver;
  private readonly data: NetDriver;
  private readonly timer: EventTimer;

  constructor(
    private readonly socket: Socket,
    private readonly pins: { clock: Pin; data: Pin },
    private readonly events: LineEvents,
  ) {
    const times = { frameStart: 0, clockChanged: 0, dataChanged: 0, holdUntil: 0 };
    this.state = socket.state('line', { phase: 'idle', frame: 0, bits: 0, ...times });
    for (const pin of [pins.clock, pins.data]) socket.driver(pin).set(SUPPLY_VOLTS, PULL_UP_OHMS);
    this.clock = socket.driver(pins.clock);
    this.data = socket.driver(pins.data);
    this.timer = socket.timer('line', () => this.timeUp());
    socket.watch(pins.clock, (high) => this.clockEdge(high));
    socket.watch(pins.data, () => (this.state.dataChanged = socket.now));
  }

  get inhibitedUntil(): number {
    return this.state.holdUntil;
  }

  /** Says that there is a frame to send. */
  kick(): void {
    if (this.state.phase === 'idle') this.hold();
  }

  /** Holds the clock low, which cuts off a byte in progress. The device must send that again. */
  inhibit(ticks: number): void {
    const { state } = this;
    state.holdUntil = this.socket.now + ticks;
    if (state.phase !== 'received') this.hold();
  }

  reset(): void {
    this.timer.cancel();
    this.data.release();
    this.clock.release();
    this.state.phase = 'idle';
    this.state.holdUntil = 0;
  }

  private hold(): void {
    this.state.phase = 'holding';
    this.timer.at(Math.max(this.socket.now + HOLD, this.state.holdUntil));
    this.clock.set(0, 0);
    this.data.release();
  }

  private timeUp(): void {
    const { state } = this;
    if (state.phase === 'received') return this.hold();
    if (state.phase === 'holding') return this.endHold();
    if (state.phase === 'requesting') {
      this.timer.after(START_TIMEOUT);
      this.clock.release();
      state.phase = 'sending';
      return;
    }
    const { warnings } = this.socket.circuit;
    if (state.phase === 'receiving')
      warnings.warn('ps2-frame', `a byte stopped after ${state.bits} of 11 clock pulses`, 'cut');
    else this.failSending(`gave ${state.bits} of the 11 clock pulses for`);
    this.hold();
  }

  private endHold(): void {
    const { state } = this;
    const frame = this.events.nextFrame();
    if (frame === undefined) {
      this.clock.release();
      state.phase = 'idle';
    } else {
      Object.assign(state, { phase: 'requesting', frame, bits: 0 });
      this.data.set(0, 0);
      this.timer.after(HOLD_DELAY);
    }
  }

  private failSending(what: string): void {
    const message = `the device ${what} the host's ${hex(decodeFrame(this.state.frame).byte)}`;
    this.socket.circuit.warnings.warn('ps2-no-answer', message, message);
    this.events.sendFailed();
  }

  private clockEdge(high: boolean): void {
    const { state, socket } = this;
    if (state.phase === 'idle' && !high) Object.assign(state, { phase: 'receiving', frame: 0, bits: 0 });
    if (state.phase !== 'receiving' && state.phase !== 'sending') return;
    if (state.bits > 0) this.checkPhase(high ? 'low' : 'high');
    if (high && state.phase === 'receiving') this.checkDataHeld();
    state.clockChanged = socket.now;
    if (high) {
      if (state.bits === FRAME_BITS) this.endFrame();
      return;
    }
    if (state.bits === 0) {
      state.frameStart = socket.now;
      this.timer.after(FRAME_TIMEOUT);
    }
    if (state.phase === 'receiving') this.takeBit();
    else this.giveBit();
  }

  private takeBit(): void {
    const { state, socket } = this;
    const setup = socket.now - state.dataChanged;
    if (setup < DATA_SETUP)
      this.complain(`data changed ${formatDuration(setup)} before the clock fell; PS/2 needs 5 µs`, 'setup');
    state.frame |= Number(socket.isHigh(this.pins.data)) << state.bits++;
    if (state.bits < FRAME_BITS) return;
    const { byte, problem } = decodeFrame(state.frame);
    if (problem)
      socket.circuit.warnings.warn('ps2-frame', `the byte ${hex(byte)} came with ${problem}`, problem);
    this.events.received(byte, !problem, state.frameStart);
  }

  /** The start bit is out already, so each falling edge calls for the next, and the last for the acknowledgement. */
  private giveBit(): void {
    const { state } = this;
    if (++state.bits < FRAME_BITS) {
      if (state.frame & (1 << state.bits)) this.data.release();
      else this.data.set(0, 0);
    } else if (this.socket.isHigh(this.pins.data)) this.failSending('sent no acknowledge bit for');
    else this.events.sent(decodeFrame(state.frame).byte, state.frameStart);
  }

  private endFrame(): void {
    this.state.phase = 'received';
    this.timer.after(HOLD_DELAY);
  }

  private checkPhase(level: string): void {
    const length = this.socket.now - this.state.clockChanged;
    if (length >= SHORTEST_PHASE && length <= LONGEST_PHASE) return;
    this.complain(`the clock was ${level} for ${formatDuration(length)}; PS/2 allows 30 to 50 µs`, level);
  }

  /** A PC's controller may read the bit at any moment while the clock is low. */
  private checkDataHeld(): void {
    const { clockChanged, dataChanged } = this.state;
    if (dataChanged < clockChanged || dataChanged === this.socket.now) return;
    const held = formatDuration(dataChanged - clockChanged);
    this.complain(
      `data changed ${held} after the clock fell; PS/2 needs it steady until the clock rises`,
      'hold',
    );
  }

  private complain(message: string, subject: string): void {
    this.socket.circuit.warnings.warn('ps2-timing', message, subject);
  }
}
