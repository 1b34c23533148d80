import { MILLISECOND } from '../../base/time.js';
import type { Input } from '../../board/board.js';
import type { Location } from '../../isa/registers.js';
import type { SavedState } from '../../sim/circuit/store.js';

/** Something done to the machine from outside: to a part, to a byte, or to the program counter. */
export type Change = Input | { location: Location; value: number } | { pc: number };

export interface Checkpoint {
  time: number;
  /** How many of the changes it includes. */
  applied: number;
  /** The JSON of each owner's state. A text that has not changed is shared with the checkpoint before. */
  texts: string[];
}

/** Short enough that the interpreter replays it in a few milliseconds. */
const FIRST_SPACING = 50 * MILLISECOND;
const BUDGET_BYTES = 96 << 20;
const REFERENCE_BYTES = 8;
const TEXT_OVERHEAD_BYTES = 24;

/**
 * The past of one run: every change from outside, and checkpoints to replay them from. When the checkpoints
 * outgrow their budget every second one goes, so a run of any length fits and only replays get longer.
 */
export class Recording {
  readonly changes: { time: number; change: Change }[] = [];
  /** The latest moment that has been reached. */
  end: number;
  /** Checkpoints are taken at the multiples of this. */
  spacing = FIRST_SPACING;
  /** An estimate of the memory that they take. */
  bytes = 0;
  private checkpoints: Checkpoint[] = [];
  private readonly owners: string[];

  constructor(
    readonly start: number,
    state: SavedState,
    private readonly budget = BUDGET_BYTES,
  ) {
    this.end = start;
    this.owners = Object.keys(state);
    this.add(start, 0, state);
  }

  add(time: number, applied: number, state: SavedState): void {
    const previous = this.checkpoints.at(-1);
    const texts = this.owners.map((owner, index) => {
      const text = JSON.stringify(state[owner]);
      return text === previous?.texts[index] ? previous.texts[index] : text;
    });
    const checkpoint = { time, applied, texts };
    this.checkpoints.push(checkpoint);
    this.bytes += sizeOf(checkpoint, previous);
    if (this.bytes <= this.budget || this.checkpoints.length < 4) return;
    this.spacing *= 2;
    this.keep(({ time }) => time === this.start || time % this.spacing === 0);
  }

  /** The latest at or before this time. */
  checkpointBefore(time: number): Checkpoint {
    let [low, high] = [0, this.checkpoints.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.checkpoints[middle].time <= time) low = middle;
      else high = middle - 1;
    }
    return this.checkpoints[low];
  }

  stateOf({ texts }: Checkpoint): SavedState {
    return Object.fromEntries(this.owners.map((owner, index) => [owner, JSON.parse(texts[index])]));
  }

  /** Forgets what came after this moment, for another future to take its place. */
  cut(time: number, applied: number): void {
    this.changes.length = applied;
    if (time < this.end) this.keep((checkpoint) => checkpoint.time <= time);
    this.end = time;
  }

  private keep(test: (checkpoint: Checkpoint) => boolean): void {
    const kept = (this.checkpoints = this.checkpoints.filter(test));
    this.bytes = kept.reduce((sum, checkpoint, index) => sum + sizeOf(checkpoint, kept[index - 1]), 0);
  }
}

function sizeOf({ texts }: Checkpoint, previous: Checkpoint | undefined): number {
  const own = texts.filter((text, index) => text !== previous?.texts[index]);
  return own.reduce((sum, text) => sum + text.length + TEXT_OVERHEAD_BYTES, texts.length * REFERENCE_BYTES);
}
