import type { Board } from '../../board/board.js';
import { onPeer } from '../../board/describe.js';
import type { Meter } from './condition.js';
import { DutyMeter } from './duty-meter.js';
import { pinOf } from './pin-level.js';
import type { Expectation } from './scenario-file.js';

export function metersOf({ duty = {}, current = {} }: Expectation, main: Board): Meter[] {
  const duties = Object.entries(duty).map(([name, percent]) => new DutyMeter(...pinOf(main, name), percent));
  const currents = Object.entries(current).map(([name, limit]) => currentMeter(main.boardNamed(name), limit));
  return [...duties, ...currents];
}

function currentMeter(board: Board, limit: number): Meter {
  const { power } = board.chip;
  const isTypical = power.spec.microamps.areTypical;
  let before = power.timeInModes();
  const microamps = (): number => power.meanMicroamps(power.timeInModes(before));
  return {
    board,
    expected: `a mean current of at most ${limit} µA${onPeer(board)}`,
    holds: () => microamps() <= limit,
    actual: () => `it ${isTypical ? 'is typically' : 'may be as much as'} ${Math.ceil(microamps())} µA`,
    restart: () => (before = power.timeInModes()),
  };
}
