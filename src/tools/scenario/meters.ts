import type { Board } from '../../board/board.js';
import { type Pin, pinName } from '../../isa/pins.js';
import type { Watch } from '../../sim/circuit/net-watchers.js';
import type { Condition } from './conditions.js';
import type { Expectation } from './scenario-file.js';

/** A condition on a stretch of time, which begins at `restart`. */
export interface Meter extends Condition {
  restart(): void;
  stop?(): void;
}

/** Less than one step of the PWM, which is 0.39%. */
const DUTY_TOLERANCE = 0.3;

export function metersOf({ duty = {}, current }: Expectation, board: Board): Meter[] {
  const duties = Object.entries(duty).map(
    ([name, percent]) => new DutyMeter(board, board.pin(name), percent),
  );
  return current === undefined ? duties : [...duties, currentMeter(board, current)];
}

function currentMeter({ chip: { power } }: Board, limit: number): Meter {
  let before = power.timeInModes();
  const microamps = (): number => power.meanMicroamps(power.timeInModes(before));
  return {
    expected: `a mean current of at most ${limit} µA`,
    holds: () => microamps() <= limit,
    actual: () => `it may be as much as ${Math.ceil(microamps())} µA`,
    restart: () => (before = power.timeInModes()),
  };
}

/** Measures whole periods, from the first rising edge to the last. Without two, it takes the whole stretch. */
class DutyMeter implements Meter {
  readonly expected: string;
  private readonly watch: Watch;
  private start = 0;
  private lastEdge = 0;
  private timeHigh = 0;
  private rises: { time: number; timeHigh: number }[] = [];

  constructor(
    private readonly board: Board,
    private readonly pin: Pin,
    private readonly wanted: number,
  ) {
    this.expected = `a duty cycle of ${wanted}% on ${pinName(pin)}`;
    this.watch = board.circuit.nets.watch([pin], (_, high) => {
      if (high) this.rises[Math.min(this.rises.length, 1)] = { time: board.now, timeHigh: this.timeHigh };
      else this.timeHigh += board.now - this.lastEdge;
      this.lastEdge = board.now;
    });
  }

  restart(): void {
    this.start = this.lastEdge = this.board.now;
    this.timeHigh = 0;
    this.rises = [];
  }

  stop(): void {
    this.watch.remove();
  }

  holds(): boolean {
    return Math.abs(this.percent - this.wanted) <= DUTY_TOLERANCE;
  }

  actual(): string {
    return `it is ${Number(this.percent.toFixed(1))}%`;
  }

  private get percent(): number {
    const [first, last] = this.rises;
    if (last) return (100 * (last.timeHigh - first.timeHigh)) / (last.time - first.time);
    const { now, circuit } = this.board;
    return (
      (100 * (this.timeHigh + (circuit.nets.isHigh(this.pin) ? now - this.lastEdge : 0))) / (now - this.start)
    );
  }
}
