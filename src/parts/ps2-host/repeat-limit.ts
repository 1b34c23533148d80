import type { DeviceKind } from '../../protocols/ps2/commands.js';
import type { Socket } from '../part.js';
import { ANSWER_TIMEOUT } from './device-timers.js';

/** Tells new damage from damage to a repeat. A device with a lasting fault would else be asked for ever. */
export class RepeatLimit {
  /** `asked`: the damaged byte that the host asked for last, until the device goes on to something new. */
  private readonly state: { asked: { byte: number; time: number } | null };

  constructor(
    private readonly socket: Socket,
    private readonly device: DeviceKind,
  ) {
    this.state = socket.state('repeat', { asked: null });
  }

  /** `isMidway`: the byte belongs to a packet, reply or scan code that has begun. */
  hasAskedFor(byte: number, isMidway: boolean): boolean {
    const { asked } = this.state;
    // A mouse repeats its whole packet, but a keyboard's bytes are asked for one by one.
    if (!asked || (this.device === 'keyboard' && asked.byte !== byte)) return false;
    return isMidway || this.socket.now - asked.time < ANSWER_TIMEOUT;
  }

  ask(byte: number): void {
    this.state.asked = { byte, time: this.socket.now };
  }

  clear(): void {
    this.state.asked = null;
  }
}
