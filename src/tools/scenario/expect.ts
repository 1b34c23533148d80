import type { Task } from '../../base/task.js';
import { formatDuration, MILLISECOND, SECOND } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { describeMoment } from '../../board/describe.js';
import type { Condition, Meter } from './condition.js';
import { conditionsOf } from './conditions.js';
import { metersOf } from './meters.js';
import { ExpectationError, type ScenarioDriver } from './scenario-driver.js';
import type { Expectation } from './scenario-file.js';

const DEFAULT_WITHIN = SECOND;
/** Three of the longest PWM periods. */
const DEFAULT_OVER = 50 * MILLISECOND;
/** Long enough for debouncing and a host's poll, and shorter than any delay before a key repeats. */
export const SETTLING_TIME = 100 * MILLISECOND;

/** What is judged at any moment, and what is judged at the end of each stretch of `over`. */
interface Checks {
  conditions: Condition[];
  meters: Meter[];
  over: number;
}

/** Runs until the expectation is met. Throws an ExpectationError if it is not. */
export function* expect(expectation: Expectation, driver: ScenarioDriver): Task {
  const conditions = conditionsOf(expectation, driver);
  const meters = metersOf(expectation, driver.board);
  const checks = { conditions, meters, over: expectation.over ?? DEFAULT_OVER };
  const stops = boardsOf([...conditions, ...meters]).map((board) => watchClosely(board, checks, driver));
  try {
    if (expectation.for !== undefined) yield* holdFor(expectation.for, checks, driver);
    else {
      yield* meetWithin(expectation.within ?? DEFAULT_WITHIN, checks, driver);
      const lasting = conditions.filter(({ mustLast }) => mustLast);
      if (lasting.length > 0)
        yield* holdFor(SETTLING_TIME, { ...checks, conditions: lasting, meters: [] }, driver);
    }
  } finally {
    driver.leader = driver.hostBoard;
    for (const stop of stops) stop();
    for (const meter of meters) meter.stop?.();
  }
  for (const condition of conditions) condition.consume?.();
}

function boardsOf(conditions: Condition[]): Board[] {
  return [...new Set(conditions.map(({ board }) => board))];
}

/** Each board is judged on its own clock, and the earliest fault counts. */
function* holdFor(time: number, checks: Checks, driver: ScenarioDriver): Task {
  // Made at the moment of judging, since a pulse may be over by the time that the run has stopped.
  let fault: ExpectationError | undefined;
  let faultTime = Infinity;
  const expected = (condition: Condition): string => `${condition.expected} for ${formatDuration(time)}`;
  let neverSeen = checks.conditions;
  const breaks = (conditions: Condition[]): boolean => {
    if (neverSeen.length > 0)
      neverSeen = neverSeen.filter((each) => !driver.mayRead(each.board) || each.isBlind?.());
    const unmet = conditions.find((each) => driver.mayRead(each.board) && !each.holds());
    if (unmet && unmet.board.now < faultTime) {
      const { board } = unmet;
      faultTime = board.now;
      const moment = driver.asking && describeMoment(board);
      fault = new ExpectationError(expected(unmet), unmet.actual(), [board], moment);
      if (driver.asking) driver.pause();
    }
    return fault !== undefined && !driver.asking;
  };
  driver.leader = checks.conditions.at(0)?.board ?? driver.leader;
  const { conditions, meters } = checks;
  if (meters.length === 0) yield* driver.runUntil(() => breaks(conditions), time);
  else
    yield* measure(time, checks, driver, {
      atAnyTime: () => breaks(conditions),
      atEnd: () => breaks(meters),
    });
  if (fault) throw fault;
  if (neverSeen.length > 0)
    throw new ExpectationError(expected(neverSeen[0]), whyUnmet(neverSeen[0], driver));
}

/**
 * A board whose conditions do not hold leads, since nothing is met until they do. The run then stops exactly, and all
 * boards are judged at that one moment.
 */
function* meetWithin(time: number, checks: Checks, driver: ScenarioDriver): Task {
  const all = [...checks.conditions, ...checks.meters];
  const boards = boardsOf(all);
  const neverMet = new Set(all);
  const isMet = (): boolean => {
    const { asking } = driver;
    let awaited: Condition | undefined;
    for (const condition of all) {
      if (asking && condition.board !== asking) continue;
      if (condition.holds() && !condition.isBlind?.()) {
        if (neverMet.size > 0) neverMet.delete(condition);
      } else if (!awaited || awaited.isPolled) awaited = condition;
    }
    if (!asking) driver.leader = awaited?.board ?? driver.leader;
    else if (awaited || asking !== driver.leader) return false;
    else if (boards.length > 1) return (driver.pause(), false);
    return !awaited;
  };
  const met = yield* checks.meters.length === 0
    ? driver.runUntil(isMet, time)
    : measure(time, checks, driver, { atEnd: isMet });
  if (met) return;

  // What does not hold at the end may have held many times, as a pin that pulses does.
  const within = `within ${formatDuration(time)}`;
  const [culprit] = neverMet;
  if (culprit)
    throw new ExpectationError(`${culprit.expected} ${within}`, whyUnmet(culprit, driver), [culprit.board]);
  const together = all.map(({ expected }) => expected).join(' and ');
  throw new ExpectationError(`${together} ${within}`, 'they held only at different moments', boards);
}

function whyUnmet(condition: Condition, { hostView }: ScenarioDriver): string {
  return condition.isBlind?.() ? `the host is not ready: ${hostView.obstacle}` : condition.actual();
}

/** Looks at each edge, instruction or change of mode that the expectation is about, so that nothing brief is missed. */
function watchClosely(board: Board, checks: Checks, driver: ScenarioDriver): () => void {
  const { circuit, loop, chip } = board;
  const look = driver.lookFrom(board);
  const conditions = checks.conditions.filter((each) => each.board === board);
  const seesPins = conditions.some(({ readsPin }) => readsPin);
  const hasDuty = checks.meters.some((meter) => meter.board === board && meter.sample);
  const edges = seesPins ? circuit.nets.watch(chip.pins, look) : undefined;
  const reads = conditions.flatMap((condition) => condition.reads ?? []);
  const cells = reads.filter((each) => each !== 'anything');
  const interest = cells.length === reads.length ? { writes: cells } : undefined;
  // Beside an inspected board, only another inspected one can lead.
  const isInspected = checks.conditions.some((each) => each.reads !== undefined);
  // Between runs a write shows as soon as its instruction has begun, so among several boards it must here too.
  const after = board.boards.length > 1 ? look : undefined;
  const stops = [
    seesPins || hasDuty ? circuit.nets.undecidedChanged.listen(look) : undefined,
    conditions.some(({ readsPowerMode }) => readsPowerMode) ? chip.power.modeChanged.listen(look) : undefined,
    isInspected
      ? loop.inspect({ before: reads.length > 0 ? look : () => false, after, interest })
      : undefined,
  ];
  return () => {
    edges?.remove();
    for (const stop of stops) stop?.();
  };
}

/** Runs stretches, at least one, until either test gives true. The last stretch takes in what time is left over. */
function* measure(
  time: number,
  { meters, over }: Checks,
  driver: ScenarioDriver,
  { atAnyTime, atEnd }: { atAnyTime?: () => boolean; atEnd: () => boolean },
): Task<boolean> {
  const { board } = driver;
  const end = board.now + time;
  const look = (): boolean => {
    for (const meter of meters) if (driver.mayRead(meter.board)) meter.sample?.();
    return atAnyTime?.() ?? false;
  };
  do {
    for (const meter of meters) meter.restart();
    const left = end - board.now;
    if ((yield* driver.runUntil(look, left < 2 * over ? Math.max(left, over) : over)) || atEnd()) return true;
  } while (board.now < end);
  return false;
}
