import { type Firmware, placeOf } from '../asm/source-map.js';
import { type BoardConfig, withHost } from '../board/board-config.js';
import { Board } from '../board/board.js';
import { describeFirmware } from '../board/whereabouts.js';
import type { EngineName } from '../chip/engine.js';
import { formatDuration } from '../circuit/time.js';
import { type Diagnostic, InputError, type Place } from '../diagnostics/diagnostic.js';
import type { Scenario } from './scenario-file.js';
import { Stage, Unmet } from './stage.js';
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
): Generator<void, ScenarioResult> {
  const { name, host, seed = config.seed, eeprom = [], steps, source } = scenario;
  const board = new Board(firmware, { ...(host ? withHost(config, `${host}-host`) : config), seed }, engine);
  board.chip.eeprom.cells.set(eeprom);
  const stage = new Stage(board);
  const expected: (string | undefined)[] = [...scenario.allow, ...steps.map((step) => step.expect?.warning)];

  for (const [index, step] of steps.entries()) {
    const place = source.placeOf(['steps', index]);
    let failure: Diagnostic | undefined;
    try {
      yield* perform(step, stage);
    } catch (error) {
      if (error instanceof InputError)
        throw new InputError(error.diagnostics.map((each) => ({ ...each, place })));
      if (!(error instanceof Unmet)) throw error;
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
