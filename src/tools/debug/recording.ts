import { MILLISECOND } from '../../base/time.js';
import type { Board, Input } from '../../board/board.js';
import type { Location } from '../../isa/registers.js';
import type { Footprint } from '../../sim/cpu/footprint.js';
import type { SavedState } from '../../sim/circuit/store.js';

/**
 * Something done to the machine from outside: to a part, to a byte, or to the program counter. A part has the name
 * that the main board knows it by. `board` is a peer's name, and is left out for the main board.
 */
export type Change = Input | (({ location: Location; value: number } | { pc: number }) & { board?: string });

/** The change that is meant by one that was written with this board in focus. */
export function changeOn(board: Board, change: Change): Change {
  if (!board.prefix) return change;
  if (!('part' in change)) return { board: board.name, ...change };
  // Throws with the names that hold on this board.
  board.part(change.part);
  const [owner, own] = board.ownerOf(change.part);
  return { ...change, part: owner.prefix + own };
}

export interface Checkpoint {
  time: number;
  /** How many of the changes it includes. */
  applied: number;
  /** The JSON of each owner's state. A text that has not changed is shared with the checkpoint before. */
  texts: string[];
  /** Of each board's run from here to the next checkpoint, if that is known. They leave out changes from outside. */
  footprints?: Footprint[];
}

/** Short enough for a quick replay, and long enough that taking checkpoints costs little. */
const FIRST_SPACING = 400 * MILLISECOND;
const BUDGET_BYTES = 96 << 20;
const REFERENCE_BYTES = 8;
const TEXT_OVERHEAD_BYTES = 24;

/**
 * The past of one run: every change from outside, and checkpoints to replay them from. When the checkpoints
 * outgrow their budget every second one goes, so a run of any length fits and only replays get longer.
 */
export class Recording {
  readonly changes: { time: number; change: Change }[] = [];
  /** The latest moment of the history. */
  end: number;
  /** The latest that has been simulated. It is past `end` if a stop of one board came when another was ahead. */
  reached: number;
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
    this.end = this.reached = start;
    this.owners = Object.keys(state);
    this.add(start, 0, state);
  }

  /** With the footprints of the run since the last. */
  add(time: number, applied: number, state: SavedState, footprints?: Footprint[]): void {
    const previous = this.checkpoints.at(-1);
    if (previous) previous.footprints = footprints;
    const texts = this.owners.map((owner, index) => {
      const text = JSON.stringify(state[owner]);
      return text === previous?.texts[index] ? previous.texts[index] : text;
    });
    const checkpoint = { time, applied, texts };
    this.checkpoints.push(checkpoint);
    this.bytes += sizeOf(checkpoint, previous) + bytesOf(footprints);
    if (this.bytes <= this.budget || this.checkpoints.length < 4) return;
    this.spacing *= 2;
    // The next footprint begins at the latest, so that stays.
    this.keep((each) => each.time === this.start || each.time % this.spacing === 0 || each === checkpoint);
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
    if (time < this.reached) this.keep((checkpoint) => checkpoint.time <= time);
    this.checkpoints[this.checkpoints.length - 1].footprints = undefined;
    this.end = this.reached = time;
  }

  private keep(test: (checkpoint: Checkpoint) => boolean): void {
    const kept: Checkpoint[] = [];
    for (const checkpoint of this.checkpoints) {
      const last = kept[kept.length - 1];
      const { footprints } = checkpoint;
      if (test(checkpoint)) kept.push(checkpoint);
      else if (footprints) last.footprints?.forEach((each, index) => each.add(footprints[index]));
      else last.footprints = undefined;
    }
    this.checkpoints = kept;
    this.bytes = kept.reduce(
      (sum, each, index) => sum + sizeOf(each, kept[index - 1]) + bytesOf(each.footprints),
      0,
    );
  }
}

function bytesOf(footprints: Footprint[] = []): number {
  return footprints.reduce((sum, { bytes }) => sum + bytes, 0);
}

function sizeOf({ texts }: Checkpoint, previous: Checkpoint | undefined): number {
  const own = texts.filter((text, index) => text !== previous?.texts[index]);
  return own.reduce((sum, text) => sum + text.length + TEXT_OVERHEAD_BYTES, texts.length * REFERENCE_BYTES);
}
