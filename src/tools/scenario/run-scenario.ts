import type { Path } from '../../base/data-file.js';
import { type Diagnostic, InputError, type Place } from '../../base/diagnostic.js';
import type { Task } from '../../base/task.js';
import { formatDuration } from '../../base/time.js';
import { Board } from '../../board/board.js';
import { type BoardConfig, withHost, withUsbHost } from '../../board/board-config.js';
import { describeFirmware } from '../../board/describe.js';
import { type Firmware, placeOf } from '../../firmware/firmware.js';
import type { EngineName } from '../../sim/engine.js';
import { SETTLING_TIME } from './expect.js';
import { ExpectationError, ScenarioDriver } from './scenario-driver.js';
import type { Scenario, ScenarioStep } from './scenario-file.js';
import { perform } from './steps.js';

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
  const { name, host, seed = config.seed, eeprom, steps, source } = scenario;
  const board = new Board(firmware, { ...hostedBy(host, config), seed }, engine);
  if (eeprom) board.eeprom.set(eeprom);
  const driver = new ScenarioDriver(board);
  observe?.(driver);
  const expected = [...scenario.allow, ...expectedWarnings(steps)];

  for (const { step, path, rounds } of unroll(steps)) {
    // Steps that take no time never yield by themselves.
    yield;
    const place = source.placeOf(path);
    let failure: Diagnostic | undefined;
    try {
      yield* perform(step, driver);
    } catch (error) {
      if (error instanceof InputError)
        throw new InputError(error.diagnostics.map((each) => ({ ...each, place })));
      if (!(error instanceof ExpectationError)) throw error;
      const message = `at ${formatDuration(board.now)} the firmware is ${describeFirmware(firmware, board.chip)}`;
      failure = {
        severity: 'error',
        code: 'unmet-expectation',
        message: error.message,
        place,
        notes: [{ message }],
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

function hostedBy(host: Scenario['host'], config: BoardConfig): BoardConfig {
  if (host === undefined) return config;
  return host === 'ps2'
    ? withHost(config, 'ps2-host')
    : withUsbHost(config, host === 'bios' ? 'bios' : 'linux');
}

function expectedWarnings(steps: ScenarioStep[]): string[] {
  return steps.flatMap(({ expect, repeat }) =>
    repeat ? expectedWarnings(repeat.steps) : (expect?.warning ?? []),
  );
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

function unexpectedWarning(
  { circuit, firmware }: Board,
  expected: unknown[],
  place: Place | undefined,
): Diagnostic | undefined {
  const warnings = circuit.warnings.entries.filter(({ code }) => !expected.includes(code));
  if (warnings.length === 0) return undefined;
  return {
    severity: 'error',
    code: 'unexpected-warning',
    message: `expected no warning, but there was ${[...new Set(warnings.map(({ code }) => code))].join(', ')}`,
    place,
    hint: `if that is meant, add \`allow: [${warnings[0].code}]\` to the scenario`,
    notes: warnings.map(({ code, message, pc, time }) => ({
      message: `at ${formatDuration(time)}: ${message} [${code}]`,
      place: placeOf(firmware, pc),
    })),
  };
}
