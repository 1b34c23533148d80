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

/** Reads packets as Linux's psmouse does, in the layout that the mouse's last ID gave. */
export class MouseDriver implements DeviceDriver {
  readonly desktop: Desktop;
  /** `partial`: the start of a packet, whose latest byte came at `lastByteTime`. */
  private readonly state: { id: number; partial: number[]; lastByteTime: number };

  constructor(
    private readonly socket: Socket,
    private readonly events: DriverEvents,
    private readonly probesWheel: boolean,
  ) {
    this.state = socket.state('mouse', { id: MouseId.plain, partial: [], lastByteTime: 0 });
    this.desktop = new Desktop(socket, () => {});
    this.apply(AT_REST);
  }

  get packetBytes(): number {
    return mousePacketBytes(this.state.id);
  }

  take(byte: number): void {
    const { state, socket } = this;
    if (state.partial.length > 0 && socket.now - state.lastByteTime > LONGEST_GAP) {
      this.complain(
        `a mouse packet stopped after ${state.partial.length} of ${this.packetBytes} bytes`,
        'cut',
      );
      this.dropPacket();
    }
    state.lastByteTime = socket.now;
    // Linux reads on without this bit, so a byte too many shifts every later packet.
    if (state.partial.length === 0 && !startsMousePacket(byte))
      this.complain(
        `a mouse packet of ${this.packetBytes} bytes began with ${hex(byte)}, which lacks bit 3`,
        'start',
      );
    state.partial.push(byte);
    if (state.partial[0] === Reply.testPassed && state.partial[1] === MouseId.plain) this.events.restarted();
    else if (state.partial.length === this.packetBytes) this.apply(state.partial.splice(0));
  }

  reset(): void {
    this.dropPacket();
    this.apply(AT_REST);
    this.state.id = MouseId.plain;
  }

  start(): void {
    this.events.send([...(this.probesWheel ? WHEEL_PROBE : []), Ps2Command.enable]);
  }

  identified(id: number): void {
    const { desktop } = this;
    this.state.id = id;
    const { buttons, motion } = decodeMousePacket(id, AT_REST);
    // Moving by nothing makes a new control read 0, and leaves the others as they are.
    for (const control of Object.keys({ ...buttons, ...motion })) desktop.move(control, 0, true);
  }

  dropPacket(): void {
    this.state.partial = [];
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
