import { hex } from '../../base/hex.js';
import { MILLISECOND, NEVER } from '../../base/time.js';
import {
  type DeviceKind,
  isArgument,
  isRequired,
  KNOWN_IDS,
  Ps2Command,
  Reply,
  replyLength,
  type Request,
} from '../../protocols/ps2/commands.js';
import { encodeFrame } from '../../protocols/ps2/frame.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import type { WarningCode } from '../../sim/warnings.js';
import type { Socket } from '../part.js';

/** The limit of PS/2 itself; Linux is more patient. */
const ANSWER_TIMEOUT = 20 * MILLISECOND;
const REPLY_TIMEOUT = 500 * MILLISECOND;
const PARITY_BIT = 1 << 9;

export interface CommandEvents {
  frameReady(): void;
  /** The device has acknowledged the byte, and sent all of its reply. */
  completed(command: number, reply: readonly number[]): void;
  /** A byte that answers no command. */
  data(byte: number): void;
  /** How many bytes of data the device repeats when asked to resend. */
  packetBytes(): number;
  /** A mouse gives up its packet when it gets a command, and starts it again when asked to resend. */
  packetDropped(): void;
}

interface State {
  /** The first stays here until the device has acknowledged it and replied. */
  outbox: { byte: number; badParity: boolean }[];
  /** What the first of them waits for. */
  awaits: 'sending' | 'acknowledge' | 'reply';
  isSecondTry: boolean;
  /** The last byte that came in place of its acknowledgement. */
  otherAnswer: number | null;
  reply: number[];
  /** The byte that the device acknowledged last, of which the next may be the argument. */
  previous: number | null;
  /** The host's request for a damaged byte, which goes ahead of the outbox and leaves it as it is. */
  resend: 'none' | 'due' | 'sent';
  lastWasIntact: boolean;
  /** How many bytes the device would repeat if it were asked to now. */
  repeatBytes: number;
  inWrapMode: boolean;
}

const fresh = (): State => ({
  outbox: [],
  awaits: 'sending',
  isSecondTry: false,
  otherAnswer: null,
  reply: [],
  previous: null,
  resend: 'none',
  lastWasIntact: true,
  repeatBytes: 1,
  inWrapMode: false,
});

/** Sends the host's bytes one at a time, as Linux's libps2 does, and tells their answers from the device's data. */
export class CommandQueue {
  private readonly state: State;
  private readonly timer: EventTimer;

  constructor(
    private readonly socket: Socket,
    private readonly device: DeviceKind,
    private readonly events: CommandEvents,
  ) {
    this.state = socket.state('commands', fresh());
    this.timer = socket.timer('answer', () => this.timeUp());
  }

  get isIdle(): boolean {
    return this.state.outbox.length === 0 && this.state.resend === 'none';
  }

  send(values: number[], badParity = false): void {
    this.state.outbox.push(...values.map((byte) => ({ byte, badParity })));
    this.offerFrame();
  }

  clear(): void {
    Object.assign(this.state, fresh());
    this.timer.cancel();
  }

  /** The device cannot answer while the host inhibits it for this long. */
  allowFor(ticks: number): void {
    const { timer } = this;
    if (timer.deadline !== NEVER)
      timer.at(Math.max(timer.deadline, this.socket.now + ticks + ANSWER_TIMEOUT));
  }

  nextFrame(): number | undefined {
    const { outbox, awaits, resend } = this.state;
    if (resend === 'due') return encodeFrame(Ps2Command.resend);
    if (resend === 'sent' || awaits !== 'sending' || outbox.length === 0) return undefined;
    return encodeFrame(outbox[0].byte) ^ (outbox[0].badParity ? PARITY_BIT : 0);
  }

  sent(): void {
    const { state } = this;
    if (state.resend === 'due') state.resend = 'sent';
    else state.awaits = 'acknowledge';
    this.timer.after(ANSWER_TIMEOUT);
  }

  receive(byte: number): void {
    const { state } = this;
    if (state.resend === 'sent') {
      state.resend = 'none';
      if (state.awaits === 'sending') this.timer.cancel();
    }
    if (state.awaits === 'acknowledge') this.takeAnswer(byte);
    else if (state.awaits === 'reply') this.takeReply(byte);
    else this.passOn(byte);
    state.lastWasIntact = true;
  }

  receiveDamaged(): void {
    const { state } = this;
    this.timer.cancel();
    this.events.packetDropped();
    if (this.device === 'mouse') state.reply = [];
    // Asking once is enough: a device that always sends bad frames would be asked for ever.
    state.resend = state.lastWasIntact ? 'due' : 'none';
    if (!state.lastWasIntact && state.awaits !== 'sending') this.abandon();
    state.lastWasIntact = false;
  }

  private get request(): Request {
    const { outbox, previous } = this.state;
    const { byte } = outbox[0];
    return {
      byte,
      argumentOf: previous !== null && isArgument(this.device, previous, byte) ? previous : null,
    };
  }

  private get isEchoed(): boolean {
    const { byte } = this.request;
    if (this.device === 'keyboard') return byte === Ps2Command.echo;
    return this.state.inWrapMode && byte !== Ps2Command.leaveWrapMode && byte !== Ps2Command.reset;
  }

  private takeAnswer(answer: number): void {
    const { state } = this;
    const { byte } = this.request;
    if (this.isEchoed && answer === byte) {
      state.previous = null;
      this.finish();
    } else if (byte === Ps2Command.resend) this.takeRepeat(answer);
    else if (answer === Reply.acknowledge && !this.isEchoed) this.acknowledged();
    else if (answer === Reply.resend && !state.isSecondTry) {
      state.outbox[0].badParity = false;
      Object.assign(state, { awaits: 'sending', isSecondTry: true });
      this.timer.cancel();
    } else if (answer === Reply.resend || (answer === Reply.error && state.isSecondTry)) {
      if (isRequired(this.device, this.request))
        this.warn('ps2-no-answer', `the device refused the host's ${hex(byte)} twice`);
      this.abandon();
    } else {
      // It may have been on its way already, so the acknowledgement can still come.
      state.otherAnswer = answer;
      this.passOn(answer);
    }
  }

  private acknowledged(): void {
    const { state, request } = this;
    state.repeatBytes = 1;
    state.inWrapMode = this.device === 'mouse' && request.byte === Ps2Command.echo;
    this.events.packetDropped();
    if (replyLength(this.device, request) === 0) return this.complete();
    state.awaits = 'reply';
    this.timer.after(REPLY_TIMEOUT);
  }

  private takeReply(byte: number): void {
    const { state, device, request } = this;
    if (
      request.byte === Ps2Command.identify &&
      state.reply.length === 0 &&
      !KNOWN_IDS[device].includes(byte)
    ) {
      this.warn('ps2-protocol', `Linux takes no ${device} whose ID begins with ${hex(byte)}`);
      // After a second acknowledgement the ID is still to come.
      if (byte !== Reply.acknowledge) this.abandon();
      return;
    }
    state.reply.push(byte);
    if (device === 'mouse') state.repeatBytes = state.reply.length;
    if (state.reply.length === replyLength(device, request)) this.complete();
    else this.timer.after(REPLY_TIMEOUT);
  }

  /** What a user's resend command brings has been read already, unless it was damaged then. */
  private takeRepeat(byte: number): void {
    const { state } = this;
    if (state.lastWasIntact && state.reply.push(byte) < state.repeatBytes) return;
    this.finish();
    if (!state.lastWasIntact) this.passOn(byte);
  }

  private passOn(byte: number): void {
    this.state.repeatBytes = this.events.packetBytes();
    this.events.data(byte);
  }

  private timeUp(): void {
    const { state } = this;
    const complaint = this.describeSilence();
    if (complaint) this.warn('ps2-no-answer', `the device ${complaint}`);
    state.resend = 'none';
    if (state.awaits !== 'sending') this.abandon();
    this.offerFrame();
  }

  private describeSilence(): string | undefined {
    const { resend, awaits, reply, otherAnswer } = this.state;
    if (resend === 'sent') return `did not answer the host's ${hex(Ps2Command.resend)} within 20 ms`;
    const { byte } = this.request;
    const command = `the host's ${hex(byte)}`;
    if (awaits === 'reply') {
      // The first AT keyboards have no ID, and Linux takes them.
      if (this.device === 'keyboard' && byte === Ps2Command.identify) return undefined;
      return `sent ${reply.length} of ${replyLength(this.device, this.request)} bytes in reply to ${command}`;
    }
    // Some mice repeat only the last byte of a packet.
    if (reply.length > 0) return undefined;
    if (otherAnswer === null) return `did not answer ${command} within 20 ms`;
    const wanted = hex(this.isEchoed ? byte : Reply.acknowledge);
    return `sent ${hex(otherAnswer)} after ${command}, but no ${wanted} within 20 ms`;
  }

  private complete(): void {
    const { state } = this;
    const { reply } = state;
    const { byte } = this.request;
    state.previous = byte;
    this.finish();
    this.events.completed(byte, reply);
  }

  /** Drops a command with its argument, which the device would take for a command of its own. */
  private abandon(): void {
    const { state } = this;
    const { outbox } = state;
    if (outbox.length > 1 && isArgument(this.device, outbox[0].byte, outbox[1].byte)) outbox.shift();
    state.previous = null;
    this.finish();
  }

  private finish(): void {
    this.state.outbox.shift();
    Object.assign(this.state, { awaits: 'sending', isSecondTry: false, otherAnswer: null, reply: [] });
    this.timer.cancel();
  }

  private offerFrame(): void {
    if (this.nextFrame() !== undefined) this.events.frameReady();
  }

  private warn(code: WarningCode, message: string): void {
    this.socket.circuit.warnings.warn(code, message, message);
  }
}
