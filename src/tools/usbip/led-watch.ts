import { MILLISECOND } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { led } from '../../parts/led.js';

export type LedState = 'on' | 'off' | 'pulsing';

/** Holds two periods of the slowest PWM. */
const WINDOW = 40 * MILLISECOND;
const PULSING_EDGES = 4;

/** Follows a board's LEDs as an eye would, so that one on PWM is a single change and not a thousand a second. */
export class LedWatch {
  private readonly leds: { name: string; state: LedState; edges: LedState[] }[];
  private windowEnd = WINDOW;

  constructor(
    private readonly board: Board,
    private readonly changed: (name: string, state: LedState) => void,
  ) {
    this.leds = board.config.parts
      .filter(({ kind }) => kind === led)
      .map(({ name, kind, fields }) => {
        const edges: LedState[] = [];
        board.circuit.nets.watch(kind.pins(fields, board.device), () => {
          if (edges.length < PULSING_EDGES) edges.push(this.stateOf(name));
        });
        return { name, state: 'off', edges };
      });
  }

  /** To be called as the board runs. */
  look(): void {
    if (this.board.now < this.windowEnd) return;
    this.windowEnd = this.board.now + WINDOW;
    for (const each of this.leds) {
      const edges = each.edges.splice(0);
      const wasPulsing = each.state === 'pulsing';
      const pulses = edges.length >= (wasPulsing ? 1 : PULSING_EDGES);
      for (const state of pulses ? ['pulsing' as const] : [...edges, this.stateOf(each.name)]) {
        if (state !== each.state) this.changed(each.name, (each.state = state));
      }
    }
  }

  private stateOf(name: string): LedState {
    return this.board.read(name, 'lit') ? 'on' : 'off';
  }
}
