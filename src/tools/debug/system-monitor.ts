import { complete } from '../../base/task.js';
import { NEVER } from '../../base/time.js';
import type { Inspector } from '../../sim/run-loop.js';
import type { Breakpoint, Hit } from './breakpoint.js';
import { BreakpointMonitor } from './breakpoint-monitor.js';
import type { Player } from './player.js';

/** Gets the hits that would stop a run at one time, and ends the run by giving true. */
type Take = (hits: Hit[], time: number) => boolean;

/**
 * Runs a player and stops all its boards at breakpoints, and at a goal of the leader's. It only looks and stops, and a
 * run is the same however it is cut, so watching cannot change it.
 *
 * A board that follows only pauses at a hit, when the leader is past it already. So hits are gathered with their times
 * and taken in order, and if an earlier one ends the run, the player goes back to it.
 */
export class SystemMonitor {
  /** One for each board. */
  private readonly monitors: BreakpointMonitor[];
  /** In the order of time. */
  private gathered: { time: number; hits: Hit[] }[] = [];
  private hasGoneBack = false;

  constructor(
    private readonly player: Player,
    breakpoints: Breakpoint[],
    private readonly leader = player.board,
    goal?: Inspector,
  ) {
    this.monitors = player.board.boards.map((board) => {
      const own = breakpoints.filter((each) => each.board === board.name);
      return new BreakpointMonitor(player, board, own, board === leader ? goal : undefined);
    });
  }

  get reachedGoal(): boolean {
    return this.monitors.some(({ reachedGoal }) => reachedGoal);
  }

  /** For each board, the start of the instruction that the run resumes with, which it does not stop before. */
  get passAt(): number[] {
    return this.monitors.map(({ passAt }) => passAt);
  }

  set passAt(times: number[]) {
    this.monitors.forEach((monitor, index) => (monitor.passAt = times[index]));
  }

  /** Runs about one leg of the player's. */
  run(limit: number, take: Take): void {
    const { player, monitors } = this;
    const { board, recording } = player;
    const knownEnd = recording.end;
    const end = Math.min(limit, board.now - (board.now % recording.spacing) + recording.spacing);
    const stops: (() => void)[] = [];
    for (const monitor of monitors) {
      stops.push(...monitor.arm());
      // A change at this very moment comes first, as it does for the leader.
      if (monitors.length > 1)
        stops.push(
          monitor.board.loop.paused.listen(
            () => monitor.board.now < player.nextChange && this.gather(monitor),
          ),
        );
    }
    let stopTime = NEVER;
    const isDone = (): boolean => {
      for (const monitor of monitors) this.gather(monitor);
      stopTime = this.takeInOrder(take);
      return stopTime !== NEVER || this.reachedGoal;
    };
    player.leader = this.leader;
    try {
      complete(player.runUntil(isDone, end - board.now, NEVER));
    } finally {
      player.leader = board;
      for (const stop of stops) stop();
    }
    this.hasGoneBack = stopTime < board.now;
    if (!this.hasGoneBack) return;
    complete(player.seek(stopTime));
    recording.end = Math.max(knownEnd, stopTime);
  }

  /** At a stop among several boards: the breakpoints on instructions that start just then, which no run has met. */
  hitsAhead(): Hit[] {
    if (this.monitors.length === 1 || this.hasGoneBack) return [];
    return this.monitors.flatMap((monitor) => monitor.hitsAhead());
  }

  /** Gives the hits of something that takes no time. */
  during(action: () => void): Hit[] {
    const stops = this.monitors.flatMap((monitor) => monitor.listen());
    try {
      action();
    } finally {
      for (const stop of stops) stop();
    }
    return this.monitors.flatMap((monitor) => monitor.confirm());
  }

  private gather(monitor: BreakpointMonitor): void {
    const hits = monitor.confirm();
    const { now } = monitor.board;
    if (hits.length === 0) return;
    const { gathered } = this;
    const index = gathered.findLastIndex(({ time }) => time <= now) + 1;
    if (index > 0 && gathered[index - 1].time === now) gathered[index - 1].hits.push(...hits);
    else gathered.splice(index, 0, { time: now, hits });
  }

  /** Gives the time of those that end the run. Any later ones have not happened yet, and are dropped. */
  private takeInOrder(take: Take): number {
    const { gathered } = this;
    this.gathered = [];
    for (const { time, hits } of gathered) if (take(hits, time)) return time;
    return NEVER;
  }
}
