import { type Diagnostic, InputError, type Place } from '../../base/diagnostic.js';
import type { Task } from '../../base/task.js';
import { formatDuration } from '../../base/time.js';
import { Board } from '../../board/board.js';
import { type BoardConfig, withHost, withUsbHost } from '../../board/board-config.js';
import { describeFirmware } from '../../board/describe.js';
import { type Firmware, placeOf } from '../../firmware/firmware.js';
import type { EngineName } from '../../sim/engine.js';
import { ExpectationError, ScenarioDriver } from './scenario-driver.js';
import type { Scenario } from './scenario-file.js';
import { perform } from './steps.js';

export interface ScenarioResult {
  name: string;
  /** As the scenario left it. */
  board: Board;
  /** Why it failed, if it did. */
  failure?: Diagnostic;
}

/** Yields now and then, so that the caller can give up. Throws an InputError for a step that does not fit the board. */
export function* runScenario(
  scenario: Scenario,
  firmware: Firmware,
  config: BoardConfig,
  engine?: EngineName,
): Task<ScenarioResult> {
  const { name, host, seed = config.seed, eeprom, steps, source } = scenario;
  const board = new Board(firmware, { ...hostedBy(host, config), seed }, engine);
  if (eeprom) board.eeprom.set(eeprom);
  const driver = new ScenarioDriver(board);
  const expected: (string | undefined)[] = [...scenario.allow, ...steps.map((step) => step.expect?.warning)];

  for (const [index, step] of steps.entries()) {
    const place = source.placeOf(['steps', index]);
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
    if (failure ?? warning) return { name, board, failure: failure ?? warning };
  }
  return { name, board };
}

function hostedBy(host: Scenario['host'], config: BoardConfig): BoardConfig {
  if (host === undefined) return config;
  return host === 'ps2'
    ? withHost(config, 'ps2-host')
    : withUsbHost(config, host === 'bios' ? 'bios' : 'linux');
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
