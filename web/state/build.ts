import { batch, computed, effect, signal, untracked } from '@preact/signals';
import type { Variable } from '../../src/analysis/variables.js';
import { type Diagnostic, InputError } from '../../src/base/diagnostic.js';
import type { Project } from '../../src/tools/workbench/project.js';
import { connect } from '../rpc.js';
import type { Analysis, buildService as Builder, Findings } from '../worker/builder.js';
import type { Loading } from '../worker/machine.js';
import type { Outcome, ScenarioChoice } from '../worker/scenarios.js';
import { boards, deviceNamed, focused, isLoaded, machine, view } from './machine.js';
import { attempt, complain } from './notices.js';
import { followScenarios, scenarioLists } from './scenarios.js';
import { followUsb, usbFindings } from './usb-check.js';
import { activeTab, breakpoints, openTab, project, reveal, workId } from './workspace.js';

/** In milliseconds: the pause in typing that starts a build, and that after which a stop may move the editor. */
const TYPING_PAUSE = 300;
const EDITING_LASTS = 2000;

export const builder = connect<typeof Builder>('builder', complain);
export const analysis = signal<(Analysis & { project: Project }) | undefined>();
/** The firmware that the open file is a source of. Among several, or none, that of the board in focus. */
export const editedBuild = computed(() => {
  const builds = analysis.value?.builds ?? [];
  const owners = builds.filter(({ files }) => files.includes(activeTab.value));
  const candidates = owners.length > 0 ? owners : builds;
  return candidates.find(({ name }) => name === focused.value?.name) ?? candidates.at(0);
});
export const device = computed(() => deviceNamed(editedBuild.value?.chip));
/** The scenario whose run the machine holds, and how it ends once that is known. */
export const debugged = signal<{ choice: ScenarioChoice; outcome?: Outcome } | undefined>();
export const findings = signal<Findings | undefined>();
const variablesByBoard = signal(new Map<string, Variable[]>());
/** Those of the board in focus. */
export const variables = computed(() => variablesByBoard.value.get(focused.value?.name ?? '') ?? []);
/** The project as the machine runs it. It is older than the editor's while that has errors. */
export const running = signal<Project | undefined>();

/** Goes up with each firmware that the machine has taken. */
export const loads = signal(0);

export interface Problem extends Diagnostic {
  /** Of a run-time warning: its first moment. */
  time?: number;
  /** Of one in a system. */
  board?: string;
}

export const problems = computed((): Problem[] => {
  const isCurrent = isLoaded.value && running.value === analysis.value?.project;
  const warnings = (isCurrent ? view.warnings.value : []).map(({ count, message, ...rest }): Problem => ({
    ...rest,
    severity: 'warning',
    message: `${rest.board ? `${rest.board}: ` : ''}${message}${count > 1 ? ` (${count} times)` : ''}`,
  }));
  return [
    ...(analysis.value?.diagnostics ?? []),
    ...warnings,
    ...(findings.value?.diagnostics ?? []),
    ...(usbFindings.value?.diagnostics ?? []),
    // A fault of the project's own is also one of each scenario file.
    ...(analysis.value?.assembles ? scenarioLists.value.flatMap(({ faults }) => faults) : []),
  ];
});

let host: Loading['host'];
let builtId: string | undefined;
let isBuilding = false;
let lastEdit = -Infinity;

async function load(built: Project, cause: Loading['cause']): Promise<void> {
  const choice = debugged.peek()?.choice;
  const tell = (outcome: Outcome): void => {
    if (choice && choice === debugged.peek()?.choice) debugged.value = { choice, outcome };
  };
  try {
    const outcome = await machine.load({
      project: built,
      host,
      scenario: choice,
      breakpoints: breakpoints.peek(),
      cause,
    });
    if (!outcome) return;
    running.value = built;
    loads.value++;
    // After an input in its past, the run is the user's own.
    if (outcome.time !== undefined) tell(outcome);
  } catch (error) {
    // A scenario that is being edited is often unusable for a while.
    if (!choice || !(error instanceof InputError)) throw error;
    tell({ failure: error.diagnostics[0] });
  }
}

async function unload(): Promise<void> {
  running.value = undefined;
  await machine.unload();
}

function isForOtherChip({ builds }: Analysis): boolean {
  return builds.some(({ name, chip, assembles }) =>
    boards.peek().some((board) => assembles && board.name === name && board.chip !== chip),
  );
}

/** One at a time, and again as long as the project has changed meanwhile. */
async function build(): Promise<void> {
  if (isBuilding) return;
  isBuilding = true;
  try {
    while (analysis.peek()?.project !== project.peek() || builtId !== workId.peek()) {
      const [built, isOther] = [project.peek(), builtId !== workId.peek()];
      builtId = workId.peek();
      if (isOther) {
        host = running.value = findings.value = debugged.value = undefined;
        variablesByBoard.value = new Map();
      }
      const result = await builder.analyse(built);
      batch(() => {
        analysis.value = { ...result, project: built };
        findings.value = undefined;
      });
      if (result.ok) await load(built, running.peek() ? 'edit' : 'open');
      // A board that cannot start is an error like any other, unless the firmware is now for another chip.
      else if (isOther || (result.assembles && isForOtherChip(result))) await unload();
      if (result.assembles && built === project.peek()) findings.value = await builder.check(built);
      if (result.assembles && built === project.peek())
        variablesByBoard.value = new Map([...variablesByBoard.peek(), ...(await builder.variables(built))]);
    }
  } finally {
    isBuilding = false;
  }
}

/** From power-on; with a host, on that kind of cable. */
export function restart(otherHost = host): void {
  if (otherHost !== host) debugged.value = undefined;
  host = otherHost;
  const built = running.peek();
  if (built) attempt(load(built, 'restart'));
}

/** A paused machine shows the line that the board is at, and a running one its source. */
export function focusOn(name: string): void {
  attempt(machine.focus(name));
  const files = analysis.peek()?.builds.find((each) => each.name === name)?.files ?? [];
  if (view.status.peek().isRunning && files.length > 0 && !files.includes(activeTab.peek()))
    openTab(files[0]);
}

/** Without a scenario, the machine goes back to the project's own board. */
export function debugScenario(choice: ScenarioChoice | undefined): void {
  debugged.value = choice && { choice };
  const built = choice ? project.peek() : running.peek();
  if (built) attempt(load(built, choice ? 'scenario' : 'restart'));
}

/** Keeps the machine in step with the editor, and the editor with the machine's stops. */
export function followProject(): void {
  effect(() => {
    const isEdit = project.value && workId.value === builtId;
    if (isEdit) lastEdit = performance.now();
    const timer = setTimeout(() => attempt(build()), isEdit ? TYPING_PAUSE : 0);
    return () => clearTimeout(timer);
  });
  followUsb(() => running.value);
  followScenarios(() => analysis.value?.project);
  const stops = computed(() => (isLoaded.value ? view.status.value.stops : 0));
  effect(() => {
    if (stops.value === 0) return;
    untracked(() => {
      const { place } = view.cpu.value.stack[0];
      // An edit restarts the run, which may stop at a breakpoint: that must not pull the editor from under the user.
      const isEditing =
        performance.now() - lastEdit < EDITING_LASTS &&
        /^(Breakpoint|Watchpoint|The scenario)/.test(view.status.value.cause);
      if (place && !isEditing) reveal(place, false);
    });
  });
}
