import { NEVER } from '../base/time.js';
import { type Air, AIR_LEAD } from './air.js';
import type { RunLoop } from './run-loop.js';

/**
 * Runs several chips on one clock. Only the air joins them, and what happens there is announced `AIR_LEAD` before, so
 * they take turns of that length and the result is as if they ran at once. A chip that sleeps takes no turns.
 *
 * One chip leads each turn and the others catch up, so a stop of the leader is exact. A stop of another comes too late
 * for the leader: that chip only pauses there, and the run ends with the turn.
 */
export class Lockstep {
  readonly loops: RunLoop[] = [];
  private running: RunLoop | undefined;
  private turnEnd = NEVER;

  constructor(air: Air) {
    // The announcement may wake a chip that was thought to sleep through this turn.
    air.announced.listen(() => {
      const { running } = this;
      if (!running || this.turnEnd <= running.now + AIR_LEAD) return;
      running.endBy((this.turnEnd = running.now + AIR_LEAD));
    });
  }

  /** `cycleLimit` is for the chip of `own`. That leads, unless only another is inspected. */
  runUntil(own: RunLoop, time: number, cycleLimit = NEVER): void {
    const { loops } = this;
    if (loops.length === 1) return own.runUntil(time, cycleLimit);
    const mustLead = own.isInspected || cycleLimit !== NEVER;
    const leader = (mustLead ? undefined : loops.find(({ isInspected }) => isInspected)) ?? own;
    try {
      for (let goesOn = true; goesOn;) goesOn = this.turn(leader, time, cycleLimit) && own.now < time;
    } finally {
      this.running = undefined;
    }
  }

  /** For a listener, whichever chip it hears of. */
  stop(): void {
    (this.running ?? this.loops[0]).stop();
  }

  /** Gives false if the run is to end. */
  private turn(leader: RunLoop, time: number, cycleLimit: number): boolean {
    const { loops } = this;
    let earliest = leader;
    let first = NEVER;
    let second = NEVER;
    for (const loop of loops) {
      const { nextActivity } = loop;
      second = Math.min(second, Math.max(first, nextActivity));
      if (nextActivity >= first) continue;
      first = nextActivity;
      earliest = loop;
    }
    const isAlone = second - first > AIR_LEAD && !leader.hasReached(cycleLimit);
    const ahead = (this.running = isAlone ? earliest : leader);
    this.turnEnd = Math.min(time, isAlone ? second - 1 : first + AIR_LEAD);
    ahead.runUntil(this.turnEnd, ahead === leader ? cycleLimit : NEVER);
    let goesOn = !ahead.wasStopped && ahead.now >= this.turnEnd;
    this.turnEnd = ahead.now;
    for (const loop of loops) if (loop !== ahead && (this.running = loop).catchUp(ahead.now)) goesOn = false;
    return goesOn;
  }
}
