import type { Board } from '../board/board.js';
import { MILLISECOND } from '../circuit/time.js';
import type { LoggedWarning } from '../circuit/warning-log.js';
import { inputError } from '../diagnostics/diagnostic.js';
import type { Ps2Host } from '../parts/ps2-host/ps2-host.js';
import type { UsbHost } from '../parts/usb-host/usb-host.js';

/** The firmware did not do what a step expects. */
export class Unmet extends Error {
  constructor(
    readonly expected: string,
    readonly actual: string,
  ) {
    super(`expected ${expected}, but ${actual}`);
  }
}

const LONGEST_SLICE = 100 * MILLISECOND;

/** A board in a scenario, with what has come from it since the last action. */
export class Stage {
  reports: number[][] = [];
  ps2Bytes: number[] = [];
  warnings: LoggedWarning[];
  /** Is asked whenever something comes, and ends the run by giving true. */
  private interest: (() => boolean) | undefined;
  private happened = false;

  constructor(readonly board: Board) {
    // The wiring alone may have raised some.
    this.warnings = board.circuit.warnings.entries;
    board.usbHost?.hid.reported.listen(({ data }) => this.note(this.reports, data));
    board.ps2Host?.transferred.listen(({ sender, byte }) => {
      if (sender === 'device') this.note(this.ps2Bytes, byte);
    });
    board.circuit.warnings.raised.listen((warning) => {
      if (!this.warnings.includes(warning)) this.note(this.warnings, warning);
    });
  }

  get usbHost(): UsbHost {
    return required(this.board.usbHost, 'a usb-host');
  }

  get ps2Host(): Ps2Host {
    return required(this.board.ps2Host, 'a ps2-host');
  }

  get host(): UsbHost | Ps2Host {
    return required(this.board.host, 'a usb-host or a ps2-host');
  }

  forget(): void {
    this.reports = [];
    this.ps2Bytes = [];
    this.warnings = [];
  }

  /** For listeners: looks at once whether the run should end. Gives true if so. */
  readonly look = (): boolean => {
    if (!this.happened && this.interest?.()) {
      this.happened = true;
      this.board.loop.stop();
    }
    return this.happened;
  };

  *wait(ticks: number): Generator<void> {
    const end = this.board.now + ticks;
    while (this.board.now < end) yield this.board.runUntil(Math.min(end, this.board.now + LONGEST_SLICE));
  }

  /** Gives false if the time runs out first. The condition is asked each millisecond, and at each `look`. */
  *waitFor(condition: () => boolean, ticks: number): Generator<void, boolean> {
    const end = this.board.now + ticks;
    this.interest = condition;
    this.happened = false;
    while (!this.look() && this.board.now < end)
      yield this.board.runUntil(Math.min(end, this.board.now + MILLISECOND));
    this.interest = undefined;
    return this.happened;
  }

  private note<T>(list: T[], entry: T): void {
    list.push(entry);
    this.look();
  }
}

export function required<T>(part: T | undefined, what: string): T {
  if (part === undefined) throw inputError('missing-part', `this step needs a board with ${what}`);
  return part;
}
