import type { Task } from '../../base/task.js';
import { formatDuration, MILLISECOND, SECOND } from '../../base/time.js';
import { type Condition, conditionsOf } from './conditions.js';
import { type Meter, metersOf } from './meters.js';
import { ExpectationError, type ScenarioDriver } from './scenario-driver.js';
import type { Expectation } from './scenario-file.js';

const DEFAULT_WITHIN = SECOND;
/** Three of the longest PWM periods. */
const DEFAULT_OVER = 50 * MILLISECOND;

/** Runs until the expectation is met. Throws an ExpectationError if it is not. */
export function* expect(expectation: Expectation, driver: ScenarioDriver): Task {
  const { board } = driver;
  const meters = metersOf(expectation, board);
  const conditions = [...conditionsOf(expectation, driver), ...meters];
  const mustLast = expectation.for !== undefined;
  const limit = expectation.for ?? expectation.within ?? DEFAULT_WITHIN;
  // Kept from the moment of judging, since a pulse may be over by the time that the run has stopped.
  let fault: { expected: string; actual: string } | undefined;
  const isDecided = (): boolean => {
    const unmet = conditions.find((condition: Condition) => !condition.holds());
    if (mustLast && unmet) fault = { expected: unmet.expected, actual: unmet.actual() };
    return mustLast === (unmet !== undefined);
  };

  const stopWatching =
    meters.length > 0 ? () => meters.forEach((meter) => meter.stop?.()) : watchClosely(expectation, driver);
  const decided = yield* meters.length > 0
    ? measure(driver, meters, isDecided, limit, expectation.over ?? DEFAULT_OVER)
    : driver.runUntil(isDecided, limit);
  stopWatching();

  if (!mustLast && !decided) {
    const unmet = conditions.find((condition) => !condition.holds()) ?? conditions[0];
    fault = { expected: unmet.expected, actual: unmet.actual() };
  }
  if (fault)
    throw new ExpectationError(
      `${fault.expected} ${mustLast ? 'for' : 'within'} ${formatDuration(limit)}`,
      fault.actual,
    );
  for (const condition of conditions) condition.consume?.();
}

/** Looks at each edge, instruction or change of mode that the expectation is about, so that nothing brief is missed. */
function watchClosely({ pin, led, value, power }: Expectation, driver: ScenarioDriver): () => void {
  const { circuit, loop, chip } = driver.board;
  const edges = pin || led ? circuit.nets.watch(chip.pins, driver.look) : undefined;
  const stopListening = power && chip.power.modeChanged.listen(driver.look);
  const stopInspecting = value && loop.inspect(driver.look);
  return () => {
    edges?.remove();
    stopListening?.();
    stopInspecting?.();
  };
}

/** Judges at the end of each stretch, of which there is at least one. The last takes in what time is left over. */
function* measure(
  driver: ScenarioDriver,
  meters: Meter[],
  isDecided: () => boolean,
  limit: number,
  stretch: number,
): Task<boolean> {
  const end = driver.board.now + limit;
  do {
    for (const meter of meters) meter.restart();
    const left = end - driver.board.now;
    yield* driver.runFor(left < 2 * stretch ? Math.max(left, stretch) : stretch);
    if (isDecided()) return true;
  } while (driver.board.now < end);
  return false;
}
