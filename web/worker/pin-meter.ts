import type { Board } from '../../src/board/board.js';
import type { Watch } from '../../src/circuit/net-watchers.js';
import { has } from '../../src/circuit/nets.js';
import { FIRST_PORT, PINS, PORT_COUNT } from '../../src/isa/pins.js';
import { D_MINUS, D_PLUS } from '../../src/usb/bus.js';

export interface PinView {
  /** The share of the time since the last look that it was high, in eighths; so an LED on PWM can look dim. */
  duty: number;
  /** It has changed more than once since then. */
  busy: boolean;
  output: boolean;
  floats: boolean;
  /** Its voltage is between the two levels. */
  analog: boolean;
}

/** Measures what the pins do between two frames of the page. */
export class PinMeter {
  private readonly edges = new Float64Array(PORT_COUNT * 8);
  /** The times of the falls less those of the rises. */
  private readonly balance = new Float64Array(PORT_COUNT * 8);
  /** For each port, the pins whose direction has changed. */
  private readonly turned = new Uint8Array(PORT_COUNT);
  private readonly watch: Watch;
  private since = 0;
  private isOn = false;

  constructor(private readonly board: Board) {
    this.watch = board.circuit.nets.watch(PINS, (pin, high) => {
      this.edges[pin]++;
      this.balance[pin] += (high ? -1 : 1) * (board.now - this.since);
    });
    this.watch.setActive(false);
    // A column of a key matrix goes between floating and low, which changes no level.
    for (let port = 0; port < PORT_COUNT; port++) {
      const direction = board.chip.io.named(`IOC${FIRST_PORT + port}`);
      direction.written.listen((before) => (this.turned[port] |= before ^ direction.value));
    }
    board.usb.started.listen(() => {
      for (const pin of [D_PLUS, D_MINUS]) this.edges[pin] += 2;
    });
  }

  /** By pin. Watching slows the run, so it goes on until the next look only if `keepOn`. */
  look(keepOn: boolean): PinView[] {
    const { now, circuit } = this.board;
    const elapsed = this.isOn && keepOn ? now - this.since : 0;
    const views = Array.from(this.edges, (edges, pin): PinView => {
      const level = Number(circuit.nets.isHigh(pin));
      const busy = elapsed > 0 && (edges > 1 || has(this.turned, pin));
      const isUndecided = !busy && has(circuit.nets.undecided, pin);
      const floats = isUndecided && Number.isNaN(circuit.nets.volts(pin));
      return {
        duty: busy ? Math.round(8 * (level + this.balance[pin] / elapsed)) / 8 : level,
        busy,
        output: has(circuit.nets.state.outputs, pin),
        floats,
        analog: isUndecided && !floats,
      };
    });
    for (const counts of [this.edges, this.balance, this.turned]) counts.fill(0);
    this.since = now;
    this.watch.setActive((this.isOn = keepOn));
    return views;
  }
}
