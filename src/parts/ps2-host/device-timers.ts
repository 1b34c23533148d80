import { MILLISECOND, NEVER } from '../../base/time.js';
import type { EventTimer } from '../../sim/circuit/scheduler.js';
import type { Socket } from '../part.js';

/** The limit of PS/2 itself; Linux is more patient. */
export const ANSWER_TIMEOUT = 20 * MILLISECOND;

export type DeviceTimer = Pick<EventTimer, 'after' | 'cancel'>;

/** Makes the time limits for the device, which stand still while the host inhibits it. */
export class DeviceTimers {
  private readonly timers: EventTimer[] = [];

  constructor(
    private readonly socket: Socket,
    private readonly inhibitedUntil: () => number,
  ) {}

  create(name: string, ring: () => void): DeviceTimer {
    const timer = this.socket.timer(name, ring);
    this.timers.push(timer);
    return { after: (ticks) => timer.at(this.freeFrom + ticks), cancel: () => timer.cancel() };
  }

  /** Comes before an inhibit, which replaces the one in progress. */
  allowFor(ticks: number): void {
    for (const timer of this.timers) {
      if (timer.deadline === NEVER) continue;
      // A byte that is cut off must be sent again, however little time was left.
      const left = Math.max(timer.deadline - this.freeFrom, ANSWER_TIMEOUT);
      timer.at(this.socket.now + ticks + left);
    }
  }

  private get freeFrom(): number {
    return Math.max(this.socket.now, this.inhibitedUntil());
  }
}
