import type { Board } from '../../board/board.js';
import type { Meter } from './conditions.js';
import { DutyMeter } from './duty-meter.js';
import type { Expectation } from './scenario-file.js';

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
