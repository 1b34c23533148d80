import * as z from 'zod';
import { hex } from '../../base/hex.js';
import { Signal } from '../../base/signal.js';
import { MILLISECOND, NEVER } from '../../base/time.js';
import { type DeviceKind, Ps2Command, Reply, replyLength } from '../../protocols/ps2/commands.js';
import { encodeFrame } from '../../protocols/ps2/frame.js';
import {
  decodeMousePacket,
  MOUSE_PACKET_BYTES,
  startsMousePacket,
} from '../../protocols/ps2/mouse-packet.js';
import { decodeScanCode } from '../../protocols/ps2/scan-codes.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import { bytes, pin, positiveDuration } from '../fields.js';
import { Desktop } from '../keyboard/desktop.js';
import { type Part, partType, type Socket, taking } from '../part.js';
import { Ps2Line } from './ps2-line.js';

const ANSWER_TIMEOUT = 20 * MILLISECOND;
/** A device's self-test is over by then, whether or not it says so. */
const SELF_TEST = 750 * MILLISECOND;
const MOST_RESENDS = 2;
const PARITY_BIT = 1 << 9;
const UNPOWERED_BELOW = 2.2;
/** From the lowest bit of the LED command's argument. */
const LED_ORDER = ['ScrollLock', 'NumLock', 'CapsLock'];

const fields = z.strictObject({
  device: z.enum(['keyboard', 'mouse']).default('keyboard').describe('What the host expects'),
  clock: pin.prefault('P74').describe('The clock line'),
  data: pin.prefault('P75').describe('The data line'),
});

export const ps2Host = partType({
  type: 'ps2-host',
  summary:
    "A PC's PS/2 port, with pull-ups and timing checks. It reads scan code set 2 or three-byte mouse packets.",
  fields,
  pins: ({ clock, data }) => [clock, data],
  create: (config, socket) => new Ps2Host(config, socket),
});

export interface Ps2Byte {
  sender: 'host' | 'device';
  byte: number;
  start: number;
  end: number;
}

export class Ps2Host implements Part {
  readonly transferred = new Signal<Ps2Byte>();
  readonly desktop: Desktop;
  readonly actions = {
    send: taking(bytes, (values) => this.send(values)),
    'send-bad-parity': taking(bytes, (values) => this.send(values, true)),
    inhibit: taking(positiveDuration, (ticks) => this.line.inhibit(ticks)),
  };
  readonly readings: NonNullable<Part['readings']>;

  private readonly state: {
    powered: boolean;
    /** The first stays here until the device has answered it. */
    outbox: { byte: number; badParity: boolean }[];
    resends: number;
    /** Bytes still to come that answer a command, and so are no keys or motion. */
    replyBytes: number;
    lastWasIntact: boolean;
    /** The start of a scan code or a mouse packet. */
    partial: number[];
  };
  private readonly device: DeviceKind;
  private readonly line: Ps2Line;
  private readonly answerTimer: EventTimer;
  private readonly selfTestTimer: EventTimer;

  constructor(
    config: z.output<typeof fields>,
    private readonly socket: Socket,
  ) {
    const fresh = (): typeof this.state => ({
      powered: true,
      outbox: [],
      resends: 0,
      replyBytes: 0,
      lastWasIntact: true,
      partial: [],
    });
    this.device = config.device;
    this.state = socket.state('host', fresh());
    this.desktop = new Desktop(socket, () => this.sendLeds());
    this.readings = { ...this.desktop.readings, ready: () => this.ready };
    this.answerTimer = socket.timer('answer', () => this.giveUp());
    this.selfTestTimer = socket.timer('self-test', () => this.endSelfTest());
    this.line = new Ps2Line(socket, config, {
      received: (byte, intact, start) => this.receive(byte, intact, start),
      sent: (byte, start) => {
        this.answerTimer.after(ANSWER_TIMEOUT);
        this.transferred.emit({ sender: 'host', byte, start, end: socket.now });
      },
      nextFrame: () => this.nextFrame(),
      sendFailed: () => (this.state.outbox = []),
    });
    this.selfTestTimer.after(SELF_TEST);
    socket.circuit.supplyChanged.listen(() => {
      const powered = socket.circuit.supplyVolts >= UNPOWERED_BELOW;
      if (powered === this.state.powered) return;
      Object.assign(this.state, fresh(), { powered });
      this.desktop.releaseAll();
      this.line.reset();
      this.answerTimer.cancel();
      if (powered) this.selfTestTimer.after(SELF_TEST);
      else this.selfTestTimer.cancel();
    });
  }

  /** The self-test is over and no command is outstanding. */
  get ready(): boolean {
    return this.state.powered && this.selfTestTimer.deadline === NEVER && this.state.outbox.length === 0;
  }

  private send(values: number[], badParity = false): void {
    this.state.outbox.push(...values.map((byte) => ({ byte, badParity })));
    if (this.nextFrame() !== undefined) this.line.kick();
  }

  private sendLeds(): void {
    const { locks } = this.desktop.state;
    this.send([
      Ps2Command.setLeds,
      LED_ORDER.reduce((leds, key, bit) => leds | (Number(locks.includes(key)) << bit), 0),
    ]);
  }

  private nextFrame(): number | undefined {
    const { outbox } = this.state;
    if (outbox.length === 0 || this.answerTimer.deadline !== NEVER) return undefined;
    return encodeFrame(outbox[0].byte) ^ (outbox[0].badParity ? PARITY_BIT : 0);
  }

  private giveUp(): void {
    const message = `the device did not answer the host's ${hex(this.state.outbox[0].byte)} within 20 ms`;
    this.socket.circuit.warnings.warn('ps2-no-answer', message, message);
    this.state.outbox = [];
  }

  private receive(byte: number, intact: boolean, start: number): void {
    const { state } = this;
    const isAnswer = this.answerTimer.deadline !== NEVER;
    this.answerTimer.cancel();
    if (intact) {
      if (isAnswer) this.takeAnswer(byte);
      else this.interpret(byte);
      state.lastWasIntact = true;
    } else {
      if (isAnswer) state.outbox.shift();
      // Asking once is enough: a device that always sends bad frames would be asked for ever.
      if (state.lastWasIntact) state.outbox.unshift({ byte: Ps2Command.resend, badParity: false });
      state.lastWasIntact = false;
    }
    this.transferred.emit({ sender: 'device', byte, start, end: this.socket.now });
  }

  private takeAnswer(answer: number): void {
    const { state } = this;
    const [command] = state.outbox;
    if (answer === Reply.resend && command.byte !== Ps2Command.resend && state.resends++ < MOST_RESENDS) {
      command.badParity = false;
      return;
    }
    state.outbox.shift();
    state.resends = 0;
    if (command.byte === Ps2Command.resend) {
      if (!state.lastWasIntact) this.interpret(answer);
    } else if (answer === Reply.acknowledge) {
      state.replyBytes = replyLength(this.device, command.byte);
      if (command.byte === Ps2Command.reset) this.selfTestTimer.after(SELF_TEST);
    }
  }

  private endSelfTest(): void {
    this.selfTestTimer.cancel();
    this.state.partial = [];
    this.desktop.releaseAll();
    if (this.device === 'mouse') this.send([Ps2Command.enable]);
    else if (this.desktop.state.locks.length > 0) this.sendLeds();
  }

  private interpret(byte: number): void {
    const { state, device } = this;
    const testing = this.selfTestTimer.deadline !== NEVER;
    if (state.replyBytes > 0) {
      if (--state.replyBytes === 0 && testing && device === 'mouse') this.endSelfTest();
    } else if (byte === Reply.testPassed && (testing || device === 'keyboard')) {
      // A mouse adds its id.
      if (device === 'mouse') state.replyBytes = 1;
      else this.endSelfTest();
    } else if (device === 'keyboard') this.takeScanCode(byte);
    else this.takeMotion(byte);
  }

  private takeScanCode(byte: number): void {
    const { state, desktop } = this;
    const event = decodeScanCode((state.partial = [...state.partial, byte]));
    if (!event) return;
    state.partial = [];
    if (event.key !== undefined && event.down) desktop.press(event.key);
    else if (event.key !== undefined) desktop.release(event.key);
  }

  private takeMotion(byte: number): void {
    const { state, desktop } = this;
    if (state.partial.length > 0 || startsMousePacket(byte)) state.partial.push(byte);
    if (state.partial.length < MOUSE_PACKET_BYTES) return;
    const { buttons, x, y } = decodeMousePacket(state.partial.splice(0));
    buttons.forEach((down, index) => desktop.move(`button${index + 1}`, down, false));
    desktop.move('x', x, true);
    desktop.move('y', y, true);
  }
}
