import type { Board } from '../board/board.js';
import type { Watch } from '../circuit/net-watchers.js';
import { Signal } from '../circuit/signal.js';
import { bytesToHex } from '../diagnostics/hex.js';
import { type Pin, pinName } from '../isa/pins.js';
import { registerNamed } from '../isa/registers.js';
import { isData, parseData, Pid } from '../usb/packet.js';
import { describeRequest, parseRequest } from '../usb/request.js';
import type { Trigger } from './breakpoint.js';

type EventTrigger = Exclude<Trigger, { kind: 'code' | 'data' }>;

const SETUP_BYTES = 8;

/** By name, such as `TCC`: the masks of RF. */
export const INTERRUPT_SOURCES = new Map(
  registerNamed('RF').fields.map(({ name, bit }) => [name.replace(/_IF$/, ''), 1 << bit]),
);

/** Turns the board's signals into the events that breakpoints can wait for. */
export class Events {
  /** The nets cannot forget a watch, so each pin gets one for good, which is idle while nobody listens. */
  private readonly pins = new Map<Pin, { edge: Signal<boolean>; watch: Watch; listeners: number }>();
  private readonly requests = new Signal<number[]>();

  constructor(private readonly board: Board) {
    // A replay may begin between a SETUP token and its data, so the token is taken from the chip's state.
    board.usb.started.listen(({ sender, packet }) => {
      if (sender !== 'host' || !isData(packet)) return;
      const payload = parseData(packet)?.payload;
      if (payload?.length === SETUP_BYTES && board.chip.usb.token?.pid === Pid.Setup)
        this.requests.emit(payload);
    });
  }

  /** Gives a function that stops listening. */
  listen(trigger: EventTrigger, tell: (message: string) => void): () => void {
    const { chip, circuit, ps2Host } = this.board;
    switch (trigger.kind) {
      case 'warning':
        return circuit.warnings.raised.listen(({ code, message }) => {
          if ((trigger.code ?? code) === code) tell(`${message} [${code}]`);
        });
      case 'interrupt':
        return chip.cpu.interrupted.listen(() => {
          const due = chip.io.named('RF').value & chip.io.named('IOCF').value;
          const names = [...INTERRUPT_SOURCES].filter(([, mask]) => due & mask).map(([name]) => name);
          if (due & (trigger.flags ?? due)) tell(`interrupt by ${names.join(' and ')}`);
        });
      case 'reset':
        return chip.wasReset.listen((cause) => tell(`${cause} reset`));
      case 'usb':
        return this.requests.listen((setup) => {
          const name = describeRequest(parseRequest(setup));
          if (` ${name} `.toLowerCase().includes(trigger.request ? ` ${trigger.request.toLowerCase()} ` : ''))
            tell(`${name} (${bytesToHex(setup, ' ')})`);
        });
      case 'ps2':
        return (
          ps2Host?.transferred.listen(({ sender, byte }) => tell(`${sender} sent ${bytesToHex([byte])}`)) ??
          (() => {})
        );
      case 'pin':
        return this.listenToPin(trigger.pin, (high) => {
          if ((trigger.high ?? high) === high) tell(`${pinName(trigger.pin)} ${high ? 'rose' : 'fell'}`);
        });
    }
  }

  private listenToPin(pin: Pin, listener: (high: boolean) => void): () => void {
    const edge = new Signal<boolean>();
    const entry = this.pins.get(pin) ?? {
      edge,
      watch: this.board.circuit.nets.watch([pin], (_, high) => edge.emit(high)),
      listeners: 0,
    };
    this.pins.set(pin, entry);
    const stop = entry.edge.listen(listener);
    entry.watch.setActive(++entry.listeners > 0);
    return () => {
      stop();
      entry.watch.setActive(--entry.listeners > 0);
    };
  }
}
