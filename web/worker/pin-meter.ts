import type { Board } from '../../src/board/board.js';
import { MOST_PORTS } from '../../src/isa/pins.js';
import type { Watch } from '../../src/sim/circuit/net-watchers.js';
import { has } from '../../src/sim/circuit/nets.js';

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
  private readonly edges = new Float64Array(MOST_PORTS * 8);
  /** The times of the falls less those of the rises. */
  private readonly balance = new Float64Array(MOST_PORTS * 8);
  /** For each port, the pins whose direction has changed. */
  private readonly turned = new Uint8Array(MOST_PORTS);
  private readonly watch: Watch;
  private since = 0;
  private isOn = false;

  constructor(private readonly board: Board) {
    this.watch = board.circuit.nets.watch(board.device.pins, (pin, high) => {
      this.edges[pin]++;
      this.balance[pin] += (high ? -1 : 1) * (board.now - this.since);
    });
    this.watch.setActive(false);
    // A column of a key matrix goes between floating and low, which changes no level.
    for (const { pins, direction: spec } of board.device.ports) {
      const [port, direction] = [pins[0] >> 3, board.chip.io.of(spec)];
      direction.written.listen((before) => (this.turned[port] |= before ^ direction.value));
    }
    board.chip.usbBus?.started.listen(() => {
      for (const pin of board.device.usb?.lines ?? []) this.edges[pin] += 2;
    });
  }

  /** By pin. Watching slows the run, so it goes on until the next look only if `keepOn`. */
  look(keepOn: boolean): PinView[] {
    const { now, circuit } = this.board;
    const elapsed = this.isOn && keepOn ? now - this.since : 0;
    const views = Array.from(
      this.edges.subarray(0, this.board.device.portCount * 8),
      (edges, pin): PinView => {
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
      },
    );
    for (const counts of [this.edges, this.balance, this.turned]) counts.fill(0);
    this.since = now;
    this.watch.setActive((this.isOn = keepOn));
    return views;
  }
}
