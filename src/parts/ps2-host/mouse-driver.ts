import { hex } from '../../base/hex.js';
import { MILLISECOND } from '../../base/time.js';
import { Ps2Command, Reply } from '../../protocols/ps2/commands.js';
import {
  decodeMousePacket,
  MouseId,
  mousePacketBytes,
  startsMousePacket,
} from '../../protocols/ps2/mouse-packet.js';
import { Desktop } from '../keyboard/desktop.js';
import type { Socket } from '../part.js';
import type { DeviceDriver, DriverEvents } from './device-driver.js';
import type { DeviceTimer, DeviceTimers } from './device-timers.js';

const LONGEST_GAP = 500 * MILLISECOND;
const AT_REST = [0x08, 0, 0, 0];

const setRates = (...rates: number[]): number[] => rates.flatMap((rate) => [Ps2Command.setRate, rate]);
/** The first three rates turn on a wheel and the next three two more buttons. The last is the usual one. */
const WHEEL_PROBE = [
  ...setRates(200, 100, 80),
  Ps2Command.identify,
  ...setRates(200, 200, 80),
  Ps2Command.identify,
  ...setRates(100),
];

interface State {
  id: number;
  /** The start of a packet, with null for a byte that was lost. */
  partial: (number | null)[];
  /** A snapshot of version 1 does not say whether a repeat is under way, so bytes are skipped until one can start a packet. */
  seeksStart: boolean;
}

/** Reads packets as Linux's psmouse does, in the layout that the mouse's last ID gave. */
export class MouseDriver implements DeviceDriver {
  readonly desktop: Desktop;
  private readonly state: State;
  private readonly gapTimer: DeviceTimer;

  constructor(
    private readonly socket: Socket,
    timers: DeviceTimers,
    private readonly events: DriverEvents,
    private readonly probesWheel: boolean,
  ) {
    this.state = socket.state('mouse', { id: MouseId.plain, partial: [], seeksStart: false });
    this.gapTimer = timers.create('packet', () => this.packetStopped());
    this.desktop = new Desktop(socket, () => {});
    this.apply(AT_REST);
  }

  get packetBytes(): number {
    return mousePacketBytes(this.state.id);
  }

  get isMidway(): boolean {
    return this.state.partial.length > 0;
  }

  take(byte: number): void {
    const { partial } = this.state;
    if (this.state.seeksStart && !startsMousePacket(byte)) return;
    this.state.seeksStart = false;
    if (partial.length === 0) this.checkStart(byte);
    if (partial.length === 1 && partial[0] === Reply.testPassed && byte === MouseId.plain)
      this.events.restarted();
    else this.add(byte);
  }

  skip(): void {
    this.add(null);
  }

  reset(): void {
    this.dropPacket();
    this.apply(AT_REST);
    this.state.id = MouseId.plain;
  }

  start(): void {
    this.events.send([...(this.probesWheel ? WHEEL_PROBE : []), Ps2Command.enable]);
  }

  replied(command: number, reply: readonly number[]): void {
    if (command === Ps2Command.identify) this.identified(reply[0]);
    if (command !== Ps2Command.poll) return;
    this.checkStart(reply[0]);
    this.apply(reply);
  }

  dropPacket(): void {
    this.state.partial = [];
    this.gapTimer.cancel();
  }

  private identified(id: number): void {
    const { desktop } = this;
    this.state.id = id;
    const { buttons, motion } = decodeMousePacket(id, AT_REST);
    // Moving by nothing makes a new control read 0, and leaves the others as they are.
    for (const control of Object.keys({ ...buttons, ...motion })) desktop.move(control, 0, true);
  }

  /** Linux reads on without this bit, so a byte too many shifts every later packet. */
  private checkStart(byte: number): void {
    if (startsMousePacket(byte)) return;
    this.complain(
      `a mouse packet of ${this.packetBytes} bytes began with ${hex(byte)}, which lacks bit 3`,
      'start',
    );
  }

  private add(byte: number | null): void {
    const { partial } = this.state;
    if (partial.push(byte) < this.packetBytes) return this.gapTimer.after(LONGEST_GAP);
    this.dropPacket();
    if (partial.every((value) => value !== null)) this.apply(partial);
  }

  private packetStopped(): void {
    this.complain(
      `a mouse packet stopped after ${this.state.partial.length} of ${this.packetBytes} bytes`,
      'cut',
    );
    this.dropPacket();
  }

  private apply(packet: readonly number[]): void {
    const { buttons, motion } = decodeMousePacket(this.state.id, packet);
    for (const [control, down] of Object.entries(buttons)) this.desktop.move(control, down, false);
    for (const [control, steps] of Object.entries(motion)) this.desktop.move(control, steps, true);
  }

  private complain(message: string, subject: string): void {
    this.socket.circuit.warnings.warn('ps2-protocol', message, subject);
  }
}
