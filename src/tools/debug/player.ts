import { Signal } from '../../base/signal.js';
import type { Task } from '../../base/task.js';
import { NEVER } from '../../base/time.js';
import type { Board, Input } from '../../board/board.js';
import { Driver } from '../../board/driver.js';
import type { Location } from '../../isa/registers.js';
import { peekLocation, pokeLocation } from '../../sim/cpu/access.js';
import type { Footprint } from '../../sim/cpu/footprint.js';
import { type Change, type Checkpoint, Recording } from './recording.js';

/**
 * Moves a main board and its peers along a recording, and makes that longer when it runs past the end. The state at a
 * time includes every change up to and at that time. Several players, each with its own board, may share a recording.
 */
export class Player extends Driver {
  /** After a change from outside, whether new or replayed. */
  readonly changed = new Signal<Change>();
  /** After one that wrote a byte. */
  readonly poked = new Signal<{ board: Board; location: Location; before: number }>();
  /** True while the board does what it has never done before, so that a log can leave replays out. */
  isFresh = false;
  private applied = 0;

  constructor(
    board: Board,
    readonly recording = new Recording(board.now, board.save()),
  ) {
    super(board);
    this.takeFootprints();
  }

  /** Whether time may pass for ever without anything happening. */
  get isStill(): boolean {
    return this.board.isStill && this.nextChange === NEVER;
  }

  override act(input: Input): void {
    this.change(input);
  }

  /** Makes a change now, in place of the recorded future. One that throws is not recorded. */
  change(change: Change): void {
    const { recording, board } = this;
    this.isFresh = true;
    this.apply(change);
    recording.cut(board.now, this.applied);
    this.applied = recording.changes.push({ time: board.now, change });
  }

  /** Runs one leg towards `limit`. A checkpoint, a change or a stop of the board's loop ends it sooner. */
  override advance(limit: number): void {
    const { board, recording } = this;
    const { spacing, reached } = recording;
    const nextCheckpoint = board.now - (board.now % spacing) + spacing;
    this.isFresh = board.now >= reached;
    super.advance(Math.min(limit, nextCheckpoint, this.nextChange, this.isFresh ? NEVER : reached));
    this.catchUp();
    recording.end = Math.max(recording.end, board.now);
    recording.reached = Math.max(reached, board.now);
    if (this.isFresh && board.now === nextCheckpoint)
      recording.add(board.now, this.applied, board.save(), this.takeFootprints());
  }

  /** Goes to any time from the recording's start on, without stopping. */
  *seek(time: number): Task {
    const checkpoint = this.recording.checkpointBefore(time);
    if (time < this.board.now || checkpoint.time > this.board.now) this.restore(checkpoint);
    yield* this.runFor(time - this.board.now);
  }

  /** Also for a board whose own state is from elsewhere. */
  restore(checkpoint: Checkpoint): void {
    this.isFresh = false;
    this.board.restore(this.recording.stateOf(checkpoint));
    this.applied = checkpoint.applied;
    this.catchUp();
  }

  /** When the next recorded change is due. */
  get nextChange(): number {
    return this.recording.changes[this.applied]?.time ?? NEVER;
  }

  private takeFootprints(): Footprint[] | undefined {
    const footprints = this.board.boards.map(({ loop }) => loop.engine.takeFootprint?.());
    return footprints.every((each) => each !== undefined) ? footprints : undefined;
  }

  private catchUp(): void {
    while (this.nextChange <= this.board.now) this.apply(this.recording.changes[this.applied++].change);
  }

  private apply(change: Change): void {
    const board = 'part' in change || !change.board ? this.board : this.board.boardNamed(change.board);
    // What is due at this very moment comes first and last, whether or not a run has passed over the moment.
    board.runUntil(board.now);
    const poke = 'location' in change && {
      board,
      location: change.location,
      before: peekLocation(board.chip.cpu, change.location),
    };
    if ('part' in change) board.act(change);
    else if ('location' in change) pokeLocation(board.chip.cpu, change.location, change.value);
    else board.chip.cpu.state.pc = change.pc;
    board.runUntil(board.now);
    if (poke) this.poked.emit(poke);
    this.changed.emit(change);
  }
}
