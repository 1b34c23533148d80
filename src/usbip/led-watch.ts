import type { Board } from '../board/board.js';
import { MILLISECOND } from '../circuit/time.js';
import { led } from '../parts/led.js';

export type Glow = 'on' | 'off' | 'pulsing';

/** Holds two periods of the slowest PWM. */
const WINDOW = 40 * MILLISECOND;
const PULSING_EDGES = 4;

/** Follows a board's LEDs as an eye would, so that one on PWM is a single change and not a thousand a second. */
export class LedWatch {
  private readonly leds: { name: string; glow: Glow; edges: Glow[] }[];
  private windowEnd = WINDOW;

  constructor(
    private readonly board: Board,
    private readonly changed: (name: string, glow: Glow) => void,
  ) {
    this.leds = board.config.parts
      .filter(({ kind }) => kind === led)
      .map(({ name, kind, fields }) => {
        const edges: Glow[] = [];
        board.circuit.nets.watch(kind.pins(fields), () => {
          if (edges.length < PULSING_EDGES) edges.push(this.glowOf(name));
        });
        return { name, glow: 'off', edges };
      });
  }

  /** To be called as the board runs. */
  look(): void {
    if (this.board.now < this.windowEnd) return;
    this.windowEnd = this.board.now + WINDOW;
    for (const each of this.leds) {
      const edges = each.edges.splice(0);
      const wasPulsing = each.glow === 'pulsing';
      const pulses = edges.length >= (wasPulsing ? 1 : PULSING_EDGES);
      for (const glow of pulses ? ['pulsing' as const] : [...edges, this.glowOf(each.name)]) {
        if (glow !== each.glow) this.changed(each.name, (each.glow = glow));
      }
    }
  }

  private glowOf(name: string): Glow {
    return this.board.read(name, 'lit') ? 'on' : 'off';
  }
}
