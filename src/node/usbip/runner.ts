import type { Input } from '../../board/board.js';
import { warningDiagnostic } from '../../board/whereabouts.js';
import { Signal } from '../../circuit/signal.js';
import { printable } from '../../diagnostics/format.js';
import { formatEntry, logUsb } from '../../trace/host-log.js';
import { tracePackets } from '../../trace/pcapng.js';
import type { Sink } from '../../trace/trace.js';
import { type Keypress, keysFor } from '../../usbip/fingers.js';
import type { Attachment } from '../../usbip/server.js';
import { Session } from '../../usbip/session.js';
import { print, report, tell } from '../terminal.js';
import { Pacer } from './pacer.js';

export interface RunnerOptions {
  speed: number;
  /** Typed after each attach. */
  type?: string;
  log?: 'usb';
  capture?: Sink<Uint8Array>;
}

/** Runs whichever board is attached, shows what it does, and passes the user's input on to it. */
export class Runner {
  /** With what was thrown, such as the error of a capture that cannot be written. */
  readonly failed = new Signal<unknown>();
  private current: { session: Session; pacer: Pacer } | undefined;
  private wake: (() => void) | undefined;
  /** The simulated time of the earlier boards, so that a capture's time never runs backwards. */
  private elapsed = 0;
  private eeprom: Uint8Array | undefined;
  private saidSlow = false;

  constructor(private readonly options: RunnerOptions) {}

  attach(attachment: Attachment): void {
    const { speed, type, log, capture } = this.options;
    const { board, link, bridge } = attachment;
    const session = new Session(attachment);
    if (this.eeprom) board.chip.eeprom.cells.set(this.eeprom);
    if (capture) tracePackets(board, capture, this.elapsed);
    if (log) logUsb(board, (entry) => print(formatEntry(entry)));
    board.circuit.warnings.raised.listen((warning) => {
      if (warning.count === 1) report([warningDiagnostic(board.firmware, warning)]);
    });
    session.ledChanged.listen(({ name, glow }) => print(printable(`LED ${name} ${glow}`)));
    session.opened.listen(() => {
      if (type !== undefined) board.keyMatrix?.typist.type(type);
      this.wake?.();
    });
    const pacer = new Pacer(session, speed, {
      fellBehind: () => this.saySlow(),
      failed: (error) => this.failed.emit(error),
    });
    bridge.accepted.listen(() => pacer.hurry());
    this.current = { session, pacer };
    print(`attached to ${link.name}`);
  }

  detach({ board, link }: Attachment): void {
    this.current?.pacer.stop();
    this.current = undefined;
    this.eeprom = board.chip.eeprom.cells;
    this.elapsed += board.now;
    print(`detached from ${link.name}`);
  }

  /** Waits until a host listens. */
  async act(input: Input): Promise<void> {
    while (!this.current?.session.isOpen) await new Promise<void>((resolve) => (this.wake = resolve));
    this.current.session.board.act(input);
  }

  press(keypress: Keypress): void {
    const fingers = this.current?.session.fingers;
    const keys = keysFor(keypress);
    if (!fingers) tell('note: no host is attached, so the key goes nowhere');
    else if (!keys || !fingers.tap(keys))
      tell(printable(`note: the board has no key for ${JSON.stringify(keypress.sequence)}`));
  }

  private saySlow(): void {
    if (!this.saidSlow)
      tell(`note: this machine cannot keep up with --speed ${this.options.speed}, so the board runs slower`);
    this.saidSlow = true;
  }
}
