import { hex } from '../../base/hex.js';
import { MILLISECOND } from '../../base/time.js';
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
import type { WarningCode } from '../../sim/warnings.js';
import type { Socket } from '../part.js';
import { ANSWER_TIMEOUT, type DeviceTimer, type DeviceTimers } from './device-timers.js';
import { RepeatLimit } from './repeat-limit.js';

const REPLY_TIMEOUT = 500 * MILLISECOND;
const PARITY_BIT = 1 << 9;

export interface CommandEvents {
  frameReady(): void;
  /** The device is busy. `offerFrame` goes on after that. */
  isHeld(): boolean;
  /** The device has acknowledged the byte, and sent all of its reply. */
  completed(command: number, reply: readonly number[]): void;
  /** A byte that answers no command. */
  data(byte: number): void;
  /** A byte of data came damaged again, and will not be asked for. */
  dataLost(): void;
  /** A packet or a scan code has begun. */
  isMidway(): boolean;
  /** How many bytes of data the device repeats when asked to resend. */
  packetBytes(): number;
  /** A mouse gives up its packet when it gets a command, and starts it again when asked to resend. */
  packetDropped(): void;
}

export interface QueueState {
  /** The first stays here until the device has acknowledged it and replied. */
  outbox: { byte: number; badParity: boolean }[];
  /** What the first of them waits for. */
  awaits: 'sending' | 'acknowledge' | 'reply';
  isSecondTry: boolean;
  /** The last byte that came in place of its acknowledgement. */
  otherAnswer: number | null;
  /** With null for a byte that was lost. */
  reply: (number | null)[];
  /** The byte that the device acknowledged last, of which the next may be the argument. */
  previous: number | null;
  /** The host's request for a damaged byte, which goes ahead of the outbox and leaves it as it is. */
  resend: 'none' | 'due' | 'sent';
  /** How many bytes the device would repeat if it were asked to now, or 0 if they have not been read yet. */
  repeatBytes: number;
  /** A snapshot of version 1 does not say, so there it is null until the mouse's next answer. */
  inWrapMode: boolean | null;
}

const fresh = (): QueueState => ({
  outbox: [],
  awaits: 'sending',
  isSecondTry: false,
  otherAnswer: null,
  reply: [],
  previous: null,
  resend: 'none',
  repeatBytes: 1,
  inWrapMode: false,
});

/** Sends the host's bytes one at a time, as Linux's libps2 does, and tells their answers from the device's data. */
export class CommandQueue {
  private readonly state: QueueState;
  private readonly timer: DeviceTimer;
  private readonly repeatLimit: RepeatLimit;

  constructor(
    private readonly socket: Socket,
    timers: DeviceTimers,
    private readonly device: DeviceKind,
    private readonly events: CommandEvents,
  ) {
    this.state = socket.state('commands', fresh());
    this.timer = timers.create('answer', () => this.timeUp());
    this.repeatLimit = new RepeatLimit(socket, device);
  }

  get isIdle(): boolean {
    return this.state.outbox.length === 0 && this.state.resend === 'none';
  }

  send(values: number[], badParity = false): void {
    this.state.outbox.push(...values.map((byte) => ({ byte, badParity })));
    this.offerFrame();
  }

  offerFrame(): void {
    if (this.nextFrame() !== undefined) this.events.frameReady();
  }

  clear(): void {
    Object.assign(this.state, fresh(), { inWrapMode: this.state.inWrapMode });
    this.timer.cancel();
    this.repeatLimit.clear();
    this.events.packetDropped();
  }

  /** The device has left wrap mode, and forgotten a command that wanted an argument. */
  restarted(): void {
    Object.assign(this.state, { inWrapMode: false, previous: null });
  }

  nextFrame(): number | undefined {
    const { outbox, awaits, resend } = this.state;
    if (resend === 'due') return encodeFrame(Ps2Command.resend);
    if (resend === 'sent' || awaits !== 'sending' || outbox.length === 0 || this.events.isHeld())
      return undefined;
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
    } else if (!this.isMidway) this.repeatLimit.clear();
    if (state.awaits === 'acknowledge') this.takeAnswer(byte);
    else if (state.awaits === 'reply') this.takeReply(byte);
    else this.passOn(byte);
  }

  receiveDamaged(byte: number): void {
    const { state, repeatLimit } = this;
    this.timer.cancel();
    if (!this.awaitsRepeat) state.repeatBytes = 0;
    if (state.resend === 'sent' || repeatLimit.hasAskedFor(byte, this.isMidway)) return this.loseByte();
    repeatLimit.ask(byte);
    state.resend = 'due';
    this.events.packetDropped();
    if (this.device === 'mouse') state.reply = [];
  }

  /** The byte keeps its place, so that the rest of its packet or reply is not taken for something else. */
  private loseByte(): void {
    const { state } = this;
    state.resend = 'none';
    if (state.awaits === 'sending') this.events.dataLost();
    else if (state.awaits === 'reply') this.addToReply(null);
    else if (this.awaitsRepeat) this.takeRepeat(null);
    else this.abandon();
  }

  private get isMidway(): boolean {
    return this.state.reply.length > 0 || this.events.isMidway();
  }

  private get awaitsRepeat(): boolean {
    return this.state.awaits === 'acknowledge' && this.request.byte === Ps2Command.resend;
  }

  private get replyLength(): number {
    return replyLength(this.device, this.request, this.events.packetBytes());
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
    return this.state.inWrapMode === true && byte !== Ps2Command.leaveWrapMode && byte !== Ps2Command.reset;
  }

  private takeAnswer(answer: number): void {
    const { state } = this;
    const { byte } = this.request;
    if (state.inWrapMode === null && answer === byte && byte !== Ps2Command.resend) state.inWrapMode = true;
    if (this.isEchoed && answer === byte) {
      state.repeatBytes = 1;
      state.previous = null;
      this.finish();
    } else if (byte === Ps2Command.resend) this.takeRepeat(answer);
    else if (answer === Reply.acknowledge && !this.isEchoed) this.acknowledged();
    else if (answer === Reply.resend && !state.isSecondTry) {
      this.events.packetDropped();
      state.outbox[0].badParity = false;
      Object.assign(state, { awaits: 'sending', isSecondTry: true });
      this.timer.cancel();
    } else if (answer === Reply.resend || (answer === Reply.error && state.isSecondTry)) {
      this.events.packetDropped();
      if (answer === Reply.error) state.repeatBytes = 1;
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
    if (this.replyLength === 0) return this.complete([]);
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
    state.repeatBytes = device === 'mouse' ? state.reply.length + 1 : 1;
    this.addToReply(byte);
  }

  private addToReply(byte: number | null): void {
    const { reply } = this.state;
    // A keyboard's ID comes in one go. Waiting as long as Linux would take the next key for its second byte.
    if (reply.push(byte) < this.replyLength)
      this.timer.after(this.device === 'keyboard' ? ANSWER_TIMEOUT : REPLY_TIMEOUT);
    else if (reply.every((value) => value !== null)) this.complete(reply);
    else this.abandon();
  }

  /** What a user's resend command brings has been read already, unless it was damaged or cut off then. */
  private takeRepeat(byte: number | null): void {
    const { state, events } = this;
    if (state.reply.push(byte) < state.repeatBytes) return this.timer.after(ANSWER_TIMEOUT);
    this.finish();
    if (state.repeatBytes > 0) return;
    events.packetDropped();
    if (byte === null) events.dataLost();
    else this.passOn(byte);
  }

  private passOn(byte: number): void {
    const { events } = this;
    events.data(byte);
    this.state.repeatBytes = this.device === 'mouse' && events.isMidway() ? 0 : events.packetBytes();
  }

  private timeUp(): void {
    const { state } = this;
    const complaint = this.describeSilence();
    if (complaint) this.warn('ps2-no-answer', `the device ${complaint}`);
    // A mouse that went on sending has not given up its packet.
    if (state.otherAnswer === null || state.otherAnswer === Reply.error) this.events.packetDropped();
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
      if (this.device === 'keyboard' && byte === Ps2Command.identify && reply.length === 0) return undefined;
      return `sent ${reply.length} of ${this.replyLength} bytes in reply to ${command}`;
    }
    // Some mice repeat only the last byte of a packet.
    if (reply.length > 0) return undefined;
    if (otherAnswer === null) return `did not answer ${command} within 20 ms`;
    const wanted = hex(this.isEchoed ? byte : Reply.acknowledge);
    return `sent ${hex(otherAnswer)} after ${command}, but no ${wanted} within 20 ms`;
  }

  private complete(reply: readonly number[]): void {
    const { state } = this;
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

  private warn(code: WarningCode, message: string): void {
    this.socket.circuit.warnings.warn(code, message, message);
  }
}
