import { Signal } from '../../base/signal.js';
import { MILLISECOND, NEVER, SECOND } from '../../base/time.js';
import { Driver } from '../../board/driver.js';
import { type LedState, LedWatch } from './led-watch.js';
import type { Attachment } from './server.js';
import { TerminalKeys } from './terminal-keys.js';

/** Linux polls a keyboard before any program has opened it, and loses what is typed that early. */
const OPENING_TIME = 2 * SECOND;
const STEP = 10 * MILLISECOND;

/** The life of a board and its peers from attach to detach, with the user's keys and the LEDs. */
export class UsbipSession extends Driver {
  /** Once, when the host can be expected to listen. */
  readonly opened = new Signal();
  readonly ledChanged = new Signal<{ name: string; state: LedState }>();
  readonly keys: TerminalKeys | undefined;
  isOpen = false;
  private opensAt = NEVER;
  private readonly leds: LedWatch[];

  constructor({ board, bridge }: Attachment) {
    super(board);
    const { matrixBoard } = board;
    this.keys = matrixBoard.keyMatrix && new TerminalKeys(matrixBoard, matrixBoard.keyMatrix);
    this.leds = board.boards.map(
      (each) =>
        new LedWatch(each, (name, state) => this.ledChanged.emit({ name: each.prefix + name, state })),
    );
    bridge.accepted.listen(({ reads, endpoint }) => {
      if (reads && endpoint !== 0) this.opensAt = Math.min(this.opensAt, board.now + OPENING_TIME);
    });
  }

  /** Runs a short way toward that time. */
  override advance(toward: number): void {
    const { board } = this;
    super.advance(Math.min(toward, board.now + STEP));
    for (const watch of this.leds) watch.look();
    this.keys?.move();
    if (this.isOpen || board.now < this.opensAt) return;
    this.isOpen = true;
    this.opened.emit();
  }
}
