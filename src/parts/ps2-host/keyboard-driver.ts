import { hex } from '../../base/hex.js';
import { Ps2Command, Reply } from '../../protocols/ps2/commands.js';
import { CONTROL_KEYS, decodeScanCode } from '../../protocols/ps2/scan-codes.js';
import { Desktop } from '../keyboard/desktop.js';
import type { Socket } from '../part.js';
import type { DeviceDriver, DriverEvents } from './device-driver.js';

/** From the lowest bit of the LED command's argument. */
const LED_ORDER = ['ScrollLock', 'NumLock', 'CapsLock'];
/** Keeps a keyboard that sends nothing but prefixes from filling memory. */
const LONGEST_CODE = 16;
const CODE_SET = 2;

interface State {
  /** The start of a scan code. */
  partial: number[];
  /** A snapshot of version 1 does not say whether the code set was asked for. Until then, 02 is that reply and not F7. */
  codeSetDueUntil: number;
}

/** Reads scan codes as Linux's atkbd does, and keeps the LEDs in step with the locks. */
export class KeyboardDriver implements DeviceDriver {
  readonly desktop: Desktop;
  readonly packetBytes = 1;
  private readonly state: State;

  constructor(
    private readonly socket: Socket,
    private readonly events: DriverEvents,
  ) {
    this.state = socket.state('keyboard', { partial: [], codeSetDueUntil: 0 });
    this.desktop = new Desktop(socket, () => this.sendLeds());
    this.reset();
  }

  get isMidway(): boolean {
    return this.state.partial.length > 0;
  }

  take(byte: number): void {
    const { state } = this;
    if (byte === CODE_SET && !this.isMidway && this.socket.now < state.codeSetDueUntil)
      state.codeSetDueUntil = 0;
    else if (byte === Reply.testPassed) this.events.restarted();
    else if (byte === Reply.acknowledge || byte === Reply.resend) {
      const message = `the keyboard sent ${hex(byte)} when no command was waiting for it`;
      this.socket.circuit.warnings.warn('ps2-protocol', message, message);
    } else if (byte !== Reply.overrun) this.takeScanCode(byte);
  }

  reset(): void {
    const { state, desktop } = this;
    state.partial = [];
    desktop.releaseAll();
    for (const control of CONTROL_KEYS) desktop.move(control, 0, false);
  }

  start(): void {
    if (this.desktop.state.locks.length > 0) this.sendLeds();
  }

  private takeScanCode(byte: number): void {
    const { state, desktop } = this;
    state.partial = [...state.partial, byte].slice(-LONGEST_CODE);
    const event = decodeScanCode(state.partial);
    if (!event) return;
    state.partial = [];
    const { key, down } = event;
    if (key === undefined) return;
    if (CONTROL_KEYS.includes(key)) desktop.move(key, Number(down), false);
    else if (down) desktop.press(key);
    else desktop.release(key);
  }

  private sendLeds(): void {
    const { locks } = this.desktop.state;
    const leds = LED_ORDER.reduce((lit, key, bit) => lit | (Number(locks.includes(key)) << bit), 0);
    this.events.send([Ps2Command.setLeds, leds]);
  }
}
