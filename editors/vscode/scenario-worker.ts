// Lists and runs scenarios in a process of its own, so that the editor never waits and a run can be ended at once.
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { catchInput, type Diagnostic, InputError } from '../../src/base/diagnostic.js';
import type { Task } from '../../src/base/task.js';
import { formatDuration } from '../../src/base/time.js';
import { withoutFlags } from '../../src/node/dap/errors.js';
import { DISK, portablePath } from '../../src/node/files.js';
import { findScenarioFiles, loadSuite, type Suite } from '../../src/node/load-scenarios.js';
import { runLongTask } from '../../src/node/long-task.js';
import { type SuiteBuild, SuiteBuilds } from '../../src/node/suite-builds.js';
import { runScenario } from '../../src/tools/scenario/run-scenario.js';
import type { Scenario } from '../../src/tools/scenario/scenario-file.js';
import { isScenarioFile } from './evidence.js';
import type { Job, JobEvent, ListedFile, ScenarioPlace } from './scenario-jobs.js';

/** Once it is done, the event has left this process. */
function send(event: JobEvent): Promise<unknown> {
  return new Promise((resolve) => process.send?.(event, resolve));
}

function errorsOf(error: unknown): Diagnostic[] {
  if (!(error instanceof InputError)) throw error;
  return withoutFlags(error).diagnostics.filter(({ severity }) => severity === 'error');
}

async function list(path: string): Promise<void> {
  const files = catchInput(
    () => findScenarioFiles([path]),
    (error) => error.diagnostics,
  );
  for (const file of files) {
    if (typeof file === 'string') {
      const listed = await listFile(file);
      if (listed.errors.length === 0 || isScenarioFile(portablePath(file), DISK))
        await send({ kind: 'listed', ...listed });
    } else if (file.code !== 'no-scenarios')
      await send({ kind: 'listed', file: path, scenarios: [], errors: [file] });
  }
}

async function listFile(file: string): Promise<ListedFile> {
  try {
    const { scenarios } = await loadSuite(file, {});
    const lines = scenarios.map(({ name, source }) => ({ name, line: source.placeOf([])?.line ?? 1 }));
    return { file, scenarios: lines, errors: [] };
  } catch (error) {
    return { file, scenarios: [], errors: errorsOf(error) };
  }
}

async function run(wanted: ScenarioPlace[]): Promise<void> {
  const suites = new Map<string, Suite>();
  const builds = new SuiteBuilds();
  for (const [at, { file, index, name }] of wanted.entries()) {
    await send({ kind: 'started', at });
    try {
      const suite = suites.get(file) ?? (await loadSuite(file, {}));
      suites.set(file, suite);
      const build = builds.of(suite);
      // Any that gets no result is told of as not run.
      if (suite.scenarios.at(index)?.name === name)
        await runLongTask(runOne(at, suite.scenarios[index], suite, builds, build));
    } catch (error) {
      await send({ kind: 'errored', at, errors: errorsOf(error) });
    }
  }
  await send({ kind: 'covered', files: builds.coveredFiles() });
}

function* runOne(
  at: number,
  scenario: Scenario,
  { config }: Suite,
  builds: SuiteBuilds,
  build: SuiteBuild,
): Task {
  const start = performance.now();
  const { board, failure } = yield* runScenario(scenario, build.firmware, config);
  builds.addRun(build, board);
  const milliseconds = performance.now() - start;
  void send({ kind: 'ended', at, failure, milliseconds, simulated: formatDuration(board.now) });
}

process.once('message', async (job: Job) => {
  if ('run' in job) await run(job.run);
  else for (const path of job.list) await list(path);
  await send({ kind: 'done' });
  process.exit();
});
process.channel?.ref();
