import { hex } from '../../base/hex.js';
import { MILLISECOND } from '../../base/time.js';
import { type DeviceKind, Reply } from '../../protocols/ps2/commands.js';
import { MouseId } from '../../protocols/ps2/mouse-packet.js';
import type { WarningCode } from '../../sim/warnings.js';
import type { Socket } from '../part.js';
import type { DeviceTimer, DeviceTimers } from './device-timers.js';

/** After power-on a device's self-test is over by then, whether or not it says so. */
const POWER_ON_TIME = 750 * MILLISECOND;
/** After the reset command it must say so. Linux waits this long for that, and then for a mouse's ID. */
const RESET_TIMEOUT = 4000 * MILLISECOND;
const ID_TIMEOUT = 100 * MILLISECOND;

export interface SelfTestEvents {
  /** The device has given its result, so it is back at its defaults. */
  announced(): void;
  ended(): void;
}

export interface SelfTestState {
  /** `id`: a mouse has given its result. `id-cut-off`: it may now repeat both bytes, its ID, or neither. */
  phase: 'power-on' | 'reset' | 'id' | 'id-cut-off' | 'over';
  /** The device took the reset command, and has not said how its self-test went. */
  owesResult: boolean;
}

/** Waits for the result of the device's self-test, and for the ID that a mouse adds. */
export class SelfTest {
  private readonly state: SelfTestState;
  private readonly timer: DeviceTimer;

  constructor(
    private readonly socket: Socket,
    timers: DeviceTimers,
    private readonly device: DeviceKind,
    private readonly events: SelfTestEvents,
  ) {
    this.state = socket.state<SelfTestState>('self-test', { phase: 'over', owesResult: false });
    this.timer = timers.create('self-test', () => this.timeUp());
  }

  get isOver(): boolean {
    return this.state.phase === 'over';
  }

  get awaitsId(): boolean {
    return this.state.phase === 'id' || this.state.phase === 'id-cut-off';
  }

  /** To libps2 the result and the ID are the reply to the reset command, so nothing is sent before them. */
  get holdsCommands(): boolean {
    return this.state.phase === 'reset' || this.awaitsId;
  }

  awaitPowerOn(): void {
    this.enter('power-on');
    this.timer.after(POWER_ON_TIME);
  }

  awaitReset(): void {
    this.enter('reset');
    this.timer.after(RESET_TIMEOUT);
  }

  /** Gives false for a byte that is no part of the announcement. */
  take(byte: number): boolean {
    const { phase } = this.state;
    if (phase === 'over') return false;
    if (phase !== 'id' && (byte === Reply.testPassed || byte === Reply.error)) this.takeResult(byte);
    else if (this.awaitsId) return this.takeId(byte);
    else return false;
    return true;
  }

  cutOff(): void {
    if (this.state.phase === 'id') this.enter('id-cut-off');
  }

  cancel(): void {
    this.enter('over');
    this.timer.cancel();
  }

  end(): void {
    this.cancel();
    this.events.ended();
  }

  private takeResult(result: number): void {
    if (result === Reply.error) this.warn('ps2-protocol', 'the device failed its self-test: it sent 0xFC');
    this.events.announced();
    if (this.device === 'keyboard') return this.end();
    this.enter('id');
    this.timer.after(ID_TIMEOUT);
  }

  private takeId(byte: number): boolean {
    const isId = this.state.phase === 'id' || byte === MouseId.plain;
    if (isId && byte !== MouseId.plain)
      this.warn('ps2-protocol', `the mouse sent the ID ${hex(byte)} after its self-test, not 0x00`);
    this.end();
    return isId;
  }

  private timeUp(): void {
    const { phase, owesResult } = this.state;
    if (owesResult) this.warn('ps2-no-answer', "the device did not send 0xAA within 4 s of the host's 0xFF");
    if (phase === 'id')
      this.warn('ps2-no-answer', "the mouse did not send its ID within 100 ms of its self-test's result");
    this.end();
  }

  private enter(phase: SelfTestState['phase']): void {
    Object.assign(this.state, { phase, owesResult: phase === 'reset' });
  }

  private warn(code: WarningCode, message: string): void {
    this.socket.circuit.warnings.warn(code, message, message);
  }
}
