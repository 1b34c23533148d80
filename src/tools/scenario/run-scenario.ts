import type { Path } from '../../base/data-file.js';
import { catchInput, type Diagnostic, InputError, type Place } from '../../base/diagnostic.js';
import type { Task } from '../../base/task.js';
import { Board } from '../../board/board.js';
import { type BoardConfig, withHost, withUsbHost } from '../../board/board-config.js';
import { describeMoment } from '../../board/describe.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { EngineName } from '../../sim/engine.js';
import { SETTLING_TIME } from './expect.js';
import { ExpectationError, ScenarioDriver } from './scenario-driver.js';
import type { Scenario, ScenarioStep } from './scenario-file.js';
import { perform } from './steps.js';
import { unexpectedWarning, warningFilter } from './warnings.js';

export interface ScenarioResult {
  name: string;
  /** As the scenario left it. */
  board: Board;
  /** Why it failed, if it did. */
  failure?: Diagnostic;
}

/** One step as it comes up in a run. */
interface PlacedStep {
  step: ScenarioStep;
  path: Path;
  /** For each `repeat` around it, from the outermost: such as `2 of 3`. */
  rounds: string[];
}

/**
 * Yields now and then, so that the caller can give up. Throws an InputError for a step that does not fit the board.
 * `observe` is called before the first step.
 */
export function* runScenario(
  scenario: Scenario,
  firmware: Firmware,
  config: BoardConfig,
  engine?: EngineName,
  observe?: (driver: ScenarioDriver) => void,
): Task<ScenarioResult> {
  const { name, host, seed = config.seed, steps, source } = scenario;
  const board = new Board(firmware, { ...hostedBy(host, config), seed }, engine);
  fillEeproms(board, scenario);
  const driver = new ScenarioDriver(board);
  observe?.(driver);
  const expected = namedWarnings(scenario).map(({ warning, path }) =>
    placed(source.placeOf(path), () => warningFilter(board, warning)),
  );

  for (const { step, path, rounds } of unroll(steps)) {
    // Steps that take no time never yield by themselves.
    yield;
    const place = source.placeOf(path);
    let failure: Diagnostic | undefined;
    try {
      yield* perform(step, driver);
    } catch (error) {
      if (error instanceof InputError) throw movedTo(place, error);
      if (!(error instanceof ExpectationError)) throw error;
      failure = {
        severity: 'error',
        code: 'unmet-expectation',
        message: error.message,
        place,
        notes: momentsOf(error, driver).map((message) => ({ message })),
      };
    }
    // A warning usually explains why an expectation was not met, so it is told as well.
    const warning = unexpectedWarning(board, expected, place);
    if (failure && warning) failure.notes?.push(...(warning.notes ?? []));
    failure ??= warning;
    if (!failure) continue;
    if (rounds.length > 0) failure.notes?.unshift({ message: `in round ${rounds.join(', round ')}` });
    return { name, board, failure };
  }
  return { name, board };
}

/** Before the first run. */
export function fillEeproms(board: Board, { eeprom = {}, source }: Scenario): void {
  for (const [name, cells] of Object.entries(eeprom))
    placed(source.placeOf(['eeprom']), () => board.boardNamed(name).eeprom.set(cells));
}

function movedTo(place: Place | undefined, { diagnostics }: InputError): InputError {
  return new InputError(diagnostics.map((each) => ({ ...each, place })));
}

function placed<T>(place: Place | undefined, work: () => T): T {
  return catchInput(work, (error) => {
    throw movedTo(place, error);
  });
}

/** The boards that a failure is about come first. The cause may well be on another. */
function momentsOf({ boards, moment }: ExpectationError, { board, hostBoard }: ScenarioDriver): string[] {
  if (moment !== undefined) return [moment];
  return [...new Set([...(boards ?? [hostBoard]), ...board.boards])].map(describeMoment);
}

function hostedBy(host: Scenario['host'], config: BoardConfig): BoardConfig {
  if (host === undefined) return config;
  return host === 'ps2'
    ? withHost(config, 'ps2-host')
    : withUsbHost(config, host === 'bios' ? 'bios' : 'linux');
}

/** Those that are allowed or expected. */
function namedWarnings({ allow, steps }: Scenario): { warning: string; path: Path }[] {
  const within = (list: ScenarioStep[], path: Path): { warning: string; path: Path }[] =>
    list.flatMap(({ expect, repeat }, index) => {
      if (repeat) return within(repeat.steps, [...path, index, 'repeat', 'steps']);
      return expect?.warning ? { warning: expect.warning, path: [...path, index] } : [];
    });
  return [
    ...allow.map((warning, index) => ({ warning, path: ['allow', index] })),
    ...within(steps, ['steps']),
  ];
}

/** The steps in the order of a run. A last action is followed by a wait, or the firmware would never meet it. */
function* unroll(steps: ScenarioStep[]): Generator<PlacedStep> {
  let last: PlacedStep | undefined;
  for (last of unrollFrom(steps, ['steps'], [])) yield last;
  if (last && last.step.wait === undefined && !last.step.expect)
    yield { ...last, step: { wait: SETTLING_TIME } };
}

function* unrollFrom(steps: ScenarioStep[], list: Path, rounds: string[]): Generator<PlacedStep> {
  for (const [index, step] of steps.entries()) {
    const path = [...list, index];
    const { repeat } = step;
    if (!repeat) yield { step, path, rounds };
    else {
      for (let round = 1; round <= repeat.times; round++)
        yield* unrollFrom(
          repeat.steps,
          [...path, 'repeat', 'steps'],
          [...rounds, `${round} of ${repeat.times}`],
        );
    }
  }
}
