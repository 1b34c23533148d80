import { inputError } from '../../base/diagnostic.js';
import { Signal } from '../../base/signal.js';
import type { Board, Input } from '../../board/board.js';
import { Driver } from '../../board/driver.js';
import { type BoardWarning, warningsSoFar } from '../../board/warnings.js';
import type { Desktop } from '../../parts/keyboard/desktop.js';
import type { Ps2Host } from '../../parts/ps2-host/ps2-host.js';
import type { UsbHost } from '../../parts/usb-host/usb-host.js';
import { HostView } from './host-view.js';
import { Terminals } from './terminals.js';

/** The firmware did not do what a step expects. */
export class ExpectationError extends Error {
  constructor(
    readonly expected: string,
    readonly actual: string,
    /** The boards that it is about, if not the host's. */
    readonly boards?: Board[],
    /** What they were doing, if the run has gone on since. */
    readonly moment?: string,
  ) {
    super(`expected ${expected}, but ${actual}`);
  }
}

/** A board in a scenario, with what has come from it since the last action. */
export class ScenarioDriver extends Driver {
  readonly acted = new Signal<Input>();
  /** Since the start, by the host's name for a key or control. */
  readonly presses = new Map<string, number>();
  readonly hostView: HostView;
  readonly terminals: Terminals;
  reports: number[][] = [];
  ps2Bytes: number[] = [];
  warnings: BoardWarning[];
  /** What the host showed when the last action began, unless a `wait` has come since. */
  beforeAction: Desktop['state'] | undefined;
  readonly hostBoard: Board;
  /** The board whose listener is looking, while the others may be at another time. */
  asking: Board | undefined;
  private isPausing = false;

  constructor(board: Board) {
    super(board);
    const hostBoard = (this.leader = this.hostBoard = board.hostBoard);
    this.hostView = new HostView(hostBoard);
    this.terminals = new Terminals(board);
    // The wiring alone may have raised some.
    this.warnings = warningsSoFar(board);
    hostBoard.usbHost?.hid.reported.listen(({ data }) => this.note(hostBoard, this.reports, data));
    hostBoard.ps2Host?.transferred.listen(({ sender, byte }) => {
      if (sender === 'device') this.note(hostBoard, this.ps2Bytes, byte);
    });
    hostBoard.host?.desktop.pressed.listen((name) => {
      this.presses.set(name, (this.presses.get(name) ?? 0) + 1);
    });
    for (const each of board.boards) {
      each.circuit.warnings.raised.listen((warning) => {
        if (!this.warnings.some((known) => known.warning === warning))
          this.note(each, this.warnings, { board: each, warning });
      });
    }
  }

  get usbHost(): UsbHost {
    return required(this.hostBoard.usbHost, 'a usb-host');
  }

  get ps2Host(): Ps2Host {
    return required(this.hostBoard.ps2Host, 'a ps2-host');
  }

  get host(): UsbHost | Ps2Host {
    return required(this.hostBoard.host, 'a usb-host or a ps2-host');
  }

  override act(input: Input): void {
    super.act(input);
    this.terminals.noteAction();
    this.acted.emit(input);
  }

  forget(): void {
    this.reports = [];
    this.ps2Bytes = [];
    this.warnings = [];
    this.terminals.forget();
    const shown = this.hostBoard.host?.desktop.state;
    this.beforeAction = shown && { ...shown, keys: [...shown.keys], controls: { ...shown.controls } };
  }

  /** `look`, for the listeners and inspectors of this board. */
  lookFrom(board: Board): () => boolean {
    if (board.boards.length === 1) return this.look;
    return () => {
      this.asking = board;
      this.isPausing = false;
      const isDone = this.look();
      this.asking = undefined;
      return isDone || this.isPausing;
    };
  }

  mayRead(board: Board): boolean {
    return (this.asking ?? board) === board;
  }

  /** During a look: ends this stretch of the run, so that the next look finds all boards at the same time. */
  pause(): void {
    this.isPausing = true;
    this.board.stop();
  }

  private note<T>(board: Board, list: T[], entry: T): void {
    list.push(entry);
    if (board === this.leader || board === this.hostBoard) this.lookFrom(board)();
  }
}

export function required<T>(part: T | undefined, what: string): T {
  if (part === undefined) throw inputError('missing-part', `this step needs a board with ${what}`);
  return part;
}
