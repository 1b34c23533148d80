import { performance } from 'node:perf_hooks';
import { type Diagnostic, FirmwareError } from '../../base/diagnostic.js';
import { printable } from '../../base/format.js';
import type { Task } from '../../base/task.js';
import { formatDuration } from '../../base/time.js';
import { type Coverage, formatLcov } from '../../tools/scenario/coverage.js';
import { formatJunit, type TestCase, type TestSuite } from '../../tools/scenario/junit.js';
import { runScenario } from '../../tools/scenario/run-scenario.js';
import type { ScenarioDriver } from '../../tools/scenario/scenario-driver.js';
import { LOGS } from '../../tools/trace/logs.js';
import { EXIT, type ExitStatus } from '../exit.js';
import type { BoardFlags } from '../flags.js';
import { inputsOf } from '../load-firmware.js';
import { findScenarioFiles, readSuite, type Suite } from '../load-scenarios.js';
import { runLongTask } from '../long-task.js';
import { protectInputs, writeAll } from '../output-files.js';
import { selectOneScenario, selectScenarios } from '../select-scenarios.js';
import { type SuiteBuild, SuiteBuilds } from '../suite-builds.js';
import { outliveReader, print, report } from '../terminal.js';
import { checkHosts, type TraceFlags, Tracing } from '../tracing.js';

interface TestFlags extends BoardFlags, TraceFlags {
  name?: string;
  junit?: string;
  coverage?: string;
}

export async function run(paths: string[], flags: TestFlags): Promise<ExitStatus> {
  outliveReader();
  // A fault in any file is told before anything runs.
  const all = findScenarioFiles(paths).map((file) => readSuite(file, flags));
  const suites =
    flags.vcd || flags.pcap
      ? [selectOneScenario(all, flags.name, flags.vcd ? '--vcd' : '--pcap')]
      : selectScenarios(all, flags.name);
  protectInputs(
    outputsOf(flags),
    all.flatMap(({ file, firmware, boardFile, config }) => [
      file,
      firmware,
      boardFile ?? file,
      ...config.files,
    ]),
  );

  const builds = new SuiteBuilds();
  const results: TestSuite[] = [];
  for (const suite of suites) {
    const cases: TestCase[] = [];
    print(printable(suite.file));
    const tracing = new Tracing();
    try {
      const finished = await runLongTask(runSuite(suite, builds, cases, flags, tracing));
      tracing.finish();
      if (!finished) return EXIT.interrupted;
    } finally {
      tracing.discard();
    }
    results.push({ file: suite.file, cases });
  }

  for (const { path, coverage } of builds.all) print(printable(`${path}: ${describeCoverage(coverage)}`));
  const cases = results.flatMap((result) => result.cases);
  const failed = cases.filter(({ failures }) => failures.length > 0).length;
  print(`${cases.length - failed} passed, ${failed} failed`);
  writeAll([
    ...(flags.junit ? [{ path: flags.junit, data: formatJunit(results) }] : []),
    ...(flags.coverage ? [{ path: flags.coverage, data: formatLcov(builds.coveredFiles()) }] : []),
  ]);
  return failed > 0 ? EXIT.firmwareFault : EXIT.fine;
}

function outputsOf({ junit, coverage, vcd, pcap }: TestFlags): { path: string }[] {
  return [junit, coverage, vcd, pcap].flatMap((path) => (path ? [{ path }] : []));
}

function* runSuite(
  suite: Suite,
  builds: SuiteBuilds,
  cases: TestCase[],
  flags: TestFlags,
  tracing: Tracing,
): Task {
  const failAll = (what: string, failures: Diagnostic[]): void => {
    print(`  FAIL  ${what} does not assemble`);
    report(failures);
    cases.push(...suite.scenarios.map(({ name }) => ({ name, seconds: 0, failures })));
  };
  let build: SuiteBuild;
  try {
    build = builds.of(suite);
  } catch (error) {
    if (!(error instanceof FirmwareError)) throw error;
    return failAll('the firmware', [...error.diagnostics, ...(suite.peerErrors ?? [])]);
  }
  protectInputs(outputsOf(flags), inputsOf(build.path, build.firmware));
  if (suite.peerErrors) return failAll("a peer's firmware", suite.peerErrors);
  const trace = ({ board }: ScenarioDriver): void => {
    // A log is for any number of scenarios, and only some of them may have its host.
    checkHosts(board, { pcap: flags.pcap }, 'give the scenario `host: usb`');
    if (flags.log && !LOGS[flags.log].boardOf(board))
      print(`  (nothing to log: the next scenario has no ${LOGS[flags.log].part})`);
    tracing.start(board, flags, print);
  };
  for (const scenario of suite.scenarios) {
    const start = performance.now();
    const { name, board, failure } = yield* runScenario(
      scenario,
      build.firmware,
      suite.config,
      flags.engine,
      trace,
    );
    tracing.finish();
    const failures = failure ? [failure] : [];
    builds.addRun(build, board);
    cases.push({ name, seconds: (performance.now() - start) / 1000, failures });
    print(printable(`  ${failure ? 'FAIL' : 'ok  '}  ${name} (${formatDuration(board.now)})`));
    report(failures);
  }
}

function describeCoverage({ totals }: Coverage): string {
  const parts = Object.entries(totals).filter(([, { found }]) => found > 0);
  const shares = parts.map(
    ([what, { hit, found }]) => `${Math.floor((1000 * hit) / found) / 10}% of ${found} ${what}`,
  );
  return `covered ${shares.join(' and ') || 'nothing'}`;
}
