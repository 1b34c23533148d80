import { MILLISECOND, NEVER } from '../../src/base/time.js';
import type { Input } from '../../src/board/board.js';
import type { DebugSession } from '../../src/tools/debug/session.js';

/** Longer than bouncing, debouncing and a host's poll take together. */
const SHORTEST_MOVEMENT = 25 * MILLISECOND;

/**
 * Presses and releases switches no faster than a finger could in simulated time. Otherwise a click would take no time
 * at all on a machine that is paused or slow, and firmware would never see it.
 */
export class SwitchQueue {
  private waiting: Input[] = [];
  private lastMoved = -NEVER;

  constructor(private readonly session: DebugSession) {}

  /** When the next movement is due. It waits for the end of the history, which it would otherwise cut short. */
  get next(): number {
    if (this.waiting.length === 0) return NEVER;
    return Math.max(this.lastMoved + SHORTEST_MOVEMENT, this.session.player.recording.end);
  }

  /** In the past, this starts another future. */
  add(input: Input): void {
    const { board, recording } = this.session.player;
    if (board.now < recording.end) {
      // The releases that were to come are forgotten with the rest, so they happen now.
      const future = recording.changes.filter(({ time }) => time > board.now).map(({ change }) => change);
      const releases = [...future, ...this.waiting].filter(
        (each) => 'part' in each && each.action === 'release',
      );
      this.waiting = [];
      for (const change of [...releases, input]) this.session.change(change);
      this.lastMoved = board.now;
    } else {
      this.lastMoved = Math.min(this.lastMoved, board.now);
      this.waiting.push(input);
      this.moveIfDue();
    }
  }

  moveIfDue(): void {
    const input = this.session.board.now >= this.next ? this.waiting.shift() : undefined;
    if (!input) return;
    this.lastMoved = this.session.board.now;
    this.session.change(input);
  }
}
