import { Signal } from '../../base/signal.js';
import { MICROSECOND, MILLISECOND } from '../../base/time.js';
import { KEEP_ALIVE } from '../../protocols/usb/packet.js';
import { BIT_TICKS, LineState } from '../../protocols/usb/waveform.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import type { LineDriver } from '../../sim/usb-bus.js';
import type { Socket } from '../part.js';

export type PortPhase =
  'empty' | 'settling' | 'resetting' | 'recovering' | 'enabled' | 'suspended' | 'resuming';

const PULL_DOWN_OHMS = 15_000;
const GLITCH = 2.5 * MICROSECOND;
/** From chapter 7 of the USB specification. A reset lasts as long as a hub's longest. */
const SETTLE = 100 * MILLISECOND;
const RESET = 20 * MILLISECOND;
const RESUME = 20 * MILLISECOND;
const RECOVERY = 10 * MILLISECOND;

/** The host's socket: it sees a device come and go, and resets, suspends and resumes the bus. */
export class HostPort {
  readonly phaseChanged = new Signal<PortPhase>();
  readonly connected = new Signal();
  readonly disconnected = new Signal();
  /** The device has recovered from a reset or a resume. */
  readonly enabled = new Signal<'reset' | 'resume'>();
  /** Each millisecond while enabled, with the time at which the keep-alive is over. */
  readonly frame = new Signal<number>();
  readonly state: { phase: PortPhase; recoveringFrom: 'reset' | 'resume'; frame: number; frameStart: number };

  private readonly driver: LineDriver;
  private readonly phaseTimer: EventTimer;
  private readonly frameTimer: EventTimer;

  constructor(private readonly socket: Socket) {
    const { nets } = socket.circuit;
    this.state = socket.state('port', { phase: 'empty', recoveringFrom: 'reset', frame: 0, frameStart: 0 });
    this.driver = socket.usb.driver(socket.key);
    this.phaseTimer = socket.timer('port', () => this.advance());
    this.frameTimer = socket.timer('frame', () => this.beginFrame());
    const lineTimer = socket.timer('lines', () => this.followLines());
    for (const pin of socket.usb.lines) socket.driver(pin).set(0, PULL_DOWN_OHMS);
    nets.watch(socket.usb.lines, () => lineTimer.after(GLITCH));
    lineTimer.after(GLITCH);
  }

  get phase(): PortPhase {
    return this.state.phase;
  }

  /** The bus must be free. */
  reset(): void {
    if (this.phase === 'empty') return;
    this.enter('resetting', RESET);
    this.driver.hold(LineState.Se0);
  }

  suspend(): void {
    if (this.phase === 'enabled') this.enter('suspended');
  }

  resume(): void {
    if (this.phase !== 'suspended') return;
    this.enter('resuming', RESUME);
    this.driver.hold(LineState.K);
  }

  private enter(phase: PortPhase, duration?: number): void {
    this.state.phase = phase;
    if (duration === undefined) this.phaseTimer.cancel();
    else this.phaseTimer.after(duration);
    if (phase === 'recovering') this.frameTimer.after(MILLISECOND);
    else if (phase !== 'enabled') this.frameTimer.cancel();
    this.phaseChanged.emit(phase);
  }

  private followLines(): void {
    const { line } = this.socket.usb;
    const { phase } = this;
    if (phase === 'resetting' || phase === 'resuming') return;
    if (phase === 'empty') {
      if (line === LineState.J) this.enter('settling', SETTLE);
    } else if (line === LineState.Se0) {
      this.enter('empty');
      this.disconnected.emit();
    } else if (line === LineState.K) this.resume();
  }

  private advance(): void {
    const { state } = this;
    if (state.phase === 'settling') this.connected.emit();
    else if (state.phase === 'recovering') {
      this.enter('enabled');
      this.enabled.emit(state.recoveringFrom);
    } else if (state.phase === 'resuming' && this.socket.usb.line === LineState.K) {
      // Resume ends with a low-speed end of packet.
      this.driver.hold(LineState.Se0);
      this.phaseTimer.after(2 * BIT_TICKS);
    } else {
      state.recoveringFrom = state.phase === 'resuming' ? 'resume' : 'reset';
      this.driver.release();
      this.enter('recovering', RECOVERY);
      this.followLines();
    }
  }

  private beginFrame(): void {
    const { state } = this;
    state.frame++;
    state.frameStart = this.socket.now;
    this.frameTimer.after(MILLISECOND);
    const end = this.socket.usb.send('host', KEEP_ALIVE);
    if (state.phase === 'enabled') this.frame.emit(end);
  }
}
