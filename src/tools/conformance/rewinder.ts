import { complete } from '../../base/task.js';
import { Driver } from '../../board/driver.js';
import type { SavedState } from '../../sim/circuit/store.js';

/** A driver for tests that each start from the same moment, so that none spoils another. */
export class Rewinder extends Driver {
  private baseline: SavedState | undefined;

  /** Makes this the moment that `rewind` returns to. */
  mark(): void {
    this.baseline = this.board.save();
  }

  rewind(): void {
    if (this.baseline) this.board.restore(this.baseline);
  }

  /** False if the time ran out first. */
  waitFor(isOver: () => boolean, patience: number, every?: number): boolean {
    return complete(this.runUntil(isOver, patience, every));
  }

  wait(ticks: number): void {
    this.advance(this.board.now + ticks);
  }
}
