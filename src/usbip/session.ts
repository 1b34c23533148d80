import type { Board } from '../board/board.js';
import { Signal } from '../circuit/signal.js';
import { MILLISECOND, NEVER, SECOND } from '../circuit/time.js';
import { Fingers } from './fingers.js';
import { type Glow, LedWatch } from './led-watch.js';
import type { Attachment } from './server.js';

/** Linux polls a keyboard before any program has opened it, and loses what is typed that early. */
const OPENING_TIME = 2 * SECOND;
const STEP = 10 * MILLISECOND;

/** The life of a board from attach to detach, with the user's hands and eyes on it. */
export class Session {
  /** Once, when the host can be expected to listen. */
  readonly opened = new Signal();
  readonly ledChanged = new Signal<{ name: string; glow: Glow }>();
  readonly board: Board;
  readonly fingers: Fingers | undefined;
  isOpen = false;
  private opensAt = NEVER;
  private readonly leds: LedWatch;

  constructor({ board, bridge }: Attachment) {
    this.board = board;
    this.fingers = board.keyMatrix && new Fingers(board, board.keyMatrix);
    this.leds = new LedWatch(board, (name, glow) => this.ledChanged.emit({ name, glow }));
    bridge.accepted.listen(({ reads, endpoint }) => {
      if (reads && endpoint !== 0) this.opensAt = Math.min(this.opensAt, board.now + OPENING_TIME);
    });
  }

  /** Runs a short way toward that time. */
  step(toward: number): void {
    const { board } = this;
    board.runUntil(Math.min(toward, board.now + STEP));
    this.leds.look();
    this.fingers?.move();
    if (this.isOpen || board.now < this.opensAt) return;
    this.isOpen = true;
    this.opened.emit();
  }
}
