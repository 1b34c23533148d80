import { formatDuration, MILLISECOND, SECOND } from '../circuit/time.js';
import { PINS } from '../isa/pins.js';
import { type Condition, conditionsOf } from './conditions.js';
import { type Meter, metersOf } from './meters.js';
import type { Expectation } from './scenario-file.js';
import { type Stage, Unmet } from './stage.js';

const DEFAULT_WITHIN = SECOND;
/** Three of the longest PWM periods. */
const DEFAULT_OVER = 50 * MILLISECOND;

/** Runs until the expectation is met. Throws `Unmet` if it is not. */
export function* expect(expectation: Expectation, stage: Stage): Generator<void> {
  const { board } = stage;
  const meters = metersOf(expectation, board);
  const conditions = [...conditionsOf(expectation, stage), ...meters];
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
    meters.length > 0 ? () => meters.forEach((meter) => meter.stop?.()) : watchClosely(expectation, stage);
  const decided = yield* meters.length > 0
    ? measure(stage, meters, isDecided, limit, expectation.over ?? DEFAULT_OVER)
    : stage.waitFor(isDecided, limit);
  stopWatching();

  if (!mustLast && !decided) {
    const unmet = conditions.find((condition) => !condition.holds()) ?? conditions[0];
    fault = { expected: unmet.expected, actual: unmet.actual() };
  }
  if (fault)
    throw new Unmet(
      `${fault.expected} ${mustLast ? 'for' : 'within'} ${formatDuration(limit)}`,
      fault.actual,
    );
  for (const condition of conditions) condition.consume?.();
}

/** Looks at each edge, instruction or change of mode that the expectation is about, so that nothing brief is missed. */
function watchClosely({ pin, led, value, power }: Expectation, stage: Stage): () => void {
  const { circuit, loop, chip } = stage.board;
  const edges = pin || led ? circuit.nets.watch(PINS, stage.look) : undefined;
  const stopListening = power && chip.power.modeChanged.listen(stage.look);
  if (value) loop.inspector = stage.look;
  return () => {
    edges?.setActive(false);
    stopListening?.();
    loop.inspector = undefined;
  };
}

/** Judges at the end of each stretch, of which there is at least one. The last takes in what time is left over. */
function* measure(
  stage: Stage,
  meters: Meter[],
  isDecided: () => boolean,
  limit: number,
  stretch: number,
): Generator<void, boolean> {
  const end = stage.board.now + limit;
  do {
    for (const meter of meters) meter.restart();
    const left = end - stage.board.now;
    yield* stage.wait(left < 2 * stretch ? Math.max(left, stretch) : stretch);
    if (isDecided()) return true;
  } while (stage.board.now < end);
  return false;
}
