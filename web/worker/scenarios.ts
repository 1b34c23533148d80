import { catchInput, type Diagnostic, InputError, inputError } from '../../src/base/diagnostic.js';
import type { Task } from '../../src/base/task.js';
import type { BoardConfig } from '../../src/board/board-config.js';
import type { Firmware } from '../../src/firmware/firmware.js';
import { runScenario } from '../../src/tools/scenario/run-scenario.js';
import type { Scenario } from '../../src/tools/scenario/scenario-file.js';
import { hasScenarioName, type Project } from '../../src/tools/workbench/project.js';
import { buildProject, suiteOf } from '../project/reading.js';
import { inTurns } from './turns.js';

export interface ScenarioList {
  file: string;
  scenarios: { name: string; line?: number }[];
  /** Why the file cannot be used. */
  faults: Diagnostic[];
}

export interface ScenarioChoice {
  file: string;
  index: number;
  name: string;
}

export interface Outcome {
  /** When it passed or failed. None if it could not run. */
  time?: number;
  failure?: Diagnostic;
}

/** Throws an InputError if the file, its board or its firmware has errors. */
export function prepareScenario(
  project: Project,
  { file, index, name }: ScenarioChoice,
): { scenario: Scenario; firmware: Firmware; config: BoardConfig } {
  const { settings, scenarios, board } = suiteOf(project, file);
  // An edit may have moved it.
  const scenario = [scenarios.at(index), ...scenarios].find((each) => each?.name === name);
  if (!scenario) throw inputError('no-scenarios', `there is no scenario '${name}' any more`, { file });
  const firmware = buildProject(project, settings);
  if (!firmware.ok) throw new InputError(firmware.diagnostics.filter(({ severity }) => severity === 'error'));
  return { scenario, firmware, config: board() };
}

/** Runs a project's scenarios as `em78 test` does. */
export class ScenarioRunner {
  private runs = 0;

  list(project: Project): ScenarioList[] {
    return Object.keys(project.files)
      .filter(hasScenarioName)
      .sort()
      .map((file) =>
        catchInput(
          () => {
            const { scenarios } = suiteOf(project, file);
            const named = scenarios.map(({ name, source }) => ({
              name,
              line: source.placeOf(['name'])?.line,
            }));
            return { file, scenarios: named, faults: [] };
          },
          ({ diagnostics }) => ({ file, scenarios: [], faults: diagnostics }),
        ),
      );
  }

  /** Undefined if it was stopped. */
  run(project: Project, choice: ScenarioChoice): Promise<Outcome | undefined> {
    const run = ++this.runs;
    return inTurns(outcomeOf(project, choice), () => run === this.runs);
  }

  stop(): void {
    this.runs++;
  }
}

function* outcomeOf(project: Project, choice: ScenarioChoice): Task<Outcome> {
  try {
    const { scenario, firmware, config } = prepareScenario(project, choice);
    const { board, failure } = yield* runScenario(scenario, firmware, config);
    return { time: board.now, failure };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { failure: error.diagnostics[0] };
  }
}
