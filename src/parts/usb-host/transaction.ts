import { ACK, type Packet, parseData, Pid } from '../../protocols/usb/packet.js';
import { BIT_TICKS } from '../../protocols/usb/waveform.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import type { Socket } from '../part.js';

export type TransactionResult =
  { kind: 'ack' | 'nak' | 'stall' | 'silence' } | { kind: 'data'; toggle: number; payload: number[] };

/** Between two packets of the host, and before it answers one of the device. */
export const PACKET_GAP = 4 * BIT_TICKS;
const ANSWER_TIMEOUT = 18 * BIT_TICKS;
const HANDSHAKES = new Map<number, TransactionResult>([
  [Pid.Ack, { kind: 'ack' }],
  [Pid.Nak, { kind: 'nak' }],
  [Pid.Stall, { kind: 'stall' }],
]);

/** One transaction at a time on the wire: a token, perhaps data, and a handshake. */
export class Transactor {
  private readonly state: { toSend: Packet[]; outcome: TransactionResult | null; active: boolean };
  private readonly timer: EventTimer;

  /** `done` is called once the bus is free again. */
  constructor(
    private readonly socket: Socket,
    private readonly done: (outcome: TransactionResult) => void,
  ) {
    this.state = socket.state('transaction', { toSend: [], outcome: null, active: false });
    this.timer = socket.timer('transaction', () => this.proceed());
    socket.usb.started.listen(({ sender }) => {
      if (sender === 'device') this.timer.cancel();
    });
    socket.usb.arrived.listen(({ sender, packet }) => {
      if (sender === 'device' && this.state.active) this.takeAnswer(packet);
    });
  }

  get active(): boolean {
    return this.state.active;
  }

  start(packets: Packet[]): void {
    this.state.toSend = packets;
    this.state.outcome = null;
    this.state.active = true;
    this.proceed();
  }

  private proceed(): void {
    const { state } = this;
    const packet = state.toSend.shift();
    if (packet) {
      const awaitsAnswer = state.toSend.length === 0 && !state.outcome;
      this.timer.at(this.socket.usb.send('host', packet) + (awaitsAnswer ? ANSWER_TIMEOUT : PACKET_GAP));
    } else {
      state.active = false;
      this.done(state.outcome ?? { kind: 'silence' });
    }
  }

  private takeAnswer(packet: Packet): void {
    const data = parseData(packet);
    this.state.outcome = data
      ? { kind: 'data', ...data }
      : (HANDSHAKES.get(packet[0]) ?? { kind: 'silence' });
    if (data) this.state.toSend = [ACK];
    this.timer.after(PACKET_GAP);
  }
}
