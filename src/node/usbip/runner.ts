import { printable } from '../../base/format.js';
import { Signal } from '../../base/signal.js';
import type { Input } from '../../board/board.js';
import { warningDiagnostic } from '../../board/describe.js';
import { Pacer } from '../../board/pacer.js';
import { startLog } from '../../tools/trace/logs.js';
import { tracePackets } from '../../tools/trace/pcapng.js';
import type { Sink } from '../../tools/trace/trace.js';
import type { Attachment } from '../../tools/usbip/server.js';
import { UsbipSession } from '../../tools/usbip/session.js';
import { type Keypress, keysFor } from '../../tools/usbip/terminal-keys.js';
import { print, report, tell } from '../terminal.js';

/** In milliseconds. Waking costs more than the emulation does, so it is rare unless the client has just asked for something. */
const LAZY_WAIT = 20;
const PROMPT_WAIT = 8;
/** Sockets and the terminal get their turn after this long. */
const LONGEST_WORK = 20;

export interface UsbipRunnerOptions {
  speed: number;
  /** Typed after each attach. */
  type?: string;
  log?: 'usb' | 'radio';
  capture?: Sink<Uint8Array>;
}

/** Runs whichever board is attached, shows what it does, and passes the user's input on to it. */
export class UsbipRunner {
  /** With what was thrown, such as the error of a capture that cannot be written. */
  readonly failed = new Signal<unknown>();
  private current: { session: UsbipSession; pacer: Pacer } | undefined;
  private wake: (() => void) | undefined;
  /** The simulated time of the earlier boards, so that a capture's time never runs backwards. */
  private elapsed = 0;
  /** By board, from the last attach. */
  private eeproms: (Uint8Array | undefined)[] = [];
  private saidSlow = false;
  private timer: NodeJS.Timeout | undefined;
  private wait = LAZY_WAIT;

  constructor(private readonly options: UsbipRunnerOptions) {}

  attach(attachment: Attachment): void {
    const { type, log, capture } = this.options;
    const { board, connection, bridge } = attachment;
    const session = new UsbipSession(attachment);
    this.eeproms.forEach((cells, index) => cells && board.boards[index].eeprom.set(cells));
    if (capture) tracePackets(board, capture, this.elapsed);
    if (log) startLog(board, log, print);
    for (const each of board.boards) {
      const { warnings } = each.circuit;
      // The wiring alone may have raised some.
      report(warnings.entries.map((warning) => warningDiagnostic(each, warning)));
      warnings.raised.listen((warning) => {
        if (warning.count === 1) report([warningDiagnostic(each, warning)]);
      });
    }
    session.ledChanged.listen(({ name, state }) => print(printable(`LED ${name} ${state}`)));
    session.opened.listen(() => {
      if (type !== undefined) session.act(board.typingInput(type));
      this.wake?.();
    });
    bridge.accepted.listen(() => this.wait === LAZY_WAIT && this.runIn(PROMPT_WAIT));
    this.current = { session, pacer: new Pacer(board, () => performance.now()) };
    this.runIn(LAZY_WAIT);
    print(`attached to ${connection.name}`);
  }

  detach({ board, connection }: Attachment): void {
    clearTimeout(this.timer);
    this.current = undefined;
    this.eeproms = board.boards.map(({ chip }) => chip.own.eeprom);
    this.elapsed += board.now;
    print(`detached from ${connection.name}`);
  }

  /** Waits until a host listens. */
  async act(input: Input): Promise<void> {
    while (!this.current?.session.isOpen) await new Promise<void>((resolve) => (this.wake = resolve));
    this.current.session.act(input);
  }

  press(keypress: Keypress): void {
    const terminal = this.current?.session.keys;
    const keys = keysFor(keypress);
    if (!terminal) tell('note: no host is attached, so the key goes nowhere');
    else if (!keys || !terminal.tap(keys))
      tell(printable(`note: the board has no key for ${JSON.stringify(keypress.sequence)}`));
  }

  private runIn(milliseconds: number): void {
    const { current } = this;
    clearTimeout(this.timer);
    if (!current) return;
    const advance = (goal: number): boolean => (current.session.advance(goal), this.current === current);
    this.timer = setTimeout(
      () => {
        try {
          const outcome = current.pacer.catchUp(this.options.speed, LONGEST_WORK, advance);
          if (outcome === 'lagging') this.saySlow();
          this.runIn(outcome === 'done' ? LAZY_WAIT : 0);
        } catch (error) {
          this.failed.emit(error);
        }
      },
      (this.wait = milliseconds),
    );
  }

  private saySlow(): void {
    if (!this.saidSlow)
      tell(`note: this machine cannot keep up with --speed ${this.options.speed}, so the board runs slower`);
    this.saidSlow = true;
  }
}
