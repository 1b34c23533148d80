import { batch, computed, effect, signal, untracked } from '@preact/signals';
import type { Variable } from '../../src/analysis/variables.js';
import type { Diagnostic } from '../../src/base/diagnostic.js';
import type { Project } from '../../src/firmware/project.js';
import { connect } from '../rpc.js';
import type { Analysis, buildService as Builder, Findings } from '../worker/builder.js';
import type { Loading } from '../worker/machine.js';
import { isLoaded, machine, view } from './machine.js';
import { attempt, complain } from './notices.js';
import { followUsb, usbFindings } from './usb-check.js';
import { breakpoints, project, reveal, workId } from './workspace.js';

/** In milliseconds: the pause in typing that starts a build, and that after which a stop may move the editor. */
const TYPING_PAUSE = 300;
const EDITING_LASTS = 2000;

export const builder = connect<typeof Builder>('builder', complain);
export const analysis = signal<(Analysis & { project: Project }) | undefined>();
export const findings = signal<Findings | undefined>();
export const variables = signal<Variable[]>([]);
/** The project as the machine runs it. It is older than the editor's while that has errors. */
export const running = signal<Project | undefined>();

export interface Problem extends Diagnostic {
  /** Of a run-time warning: its first moment. */
  time?: number;
}

export const problems = computed((): Problem[] => {
  const isCurrent = isLoaded.value && running.value === analysis.value?.project;
  const warnings = (isCurrent ? view.warnings.value : []).map(({ count, message, ...rest }): Problem => ({
    ...rest,
    severity: 'warning',
    message: count > 1 ? `${message} (${count} times)` : message,
  }));
  return [
    ...(analysis.value?.diagnostics ?? []),
    ...warnings,
    ...(findings.value?.diagnostics ?? []),
    ...(usbFindings.value ?? []),
  ];
});

let host: Loading['host'];
let builtId: string | undefined;
let isBuilding = false;
let lastEdit = -Infinity;

async function load(built: Project, cause: Loading['cause']): Promise<void> {
  await machine.load({ project: built, host, breakpoints: breakpoints.peek(), cause });
  running.value = built;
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
        host = running.value = findings.value = undefined;
        variables.value = [];
      }
      const result = await builder.analyse(built);
      batch(() => {
        analysis.value = { ...result, project: built };
        findings.value = undefined;
      });
      if (result.ok) await load(built, running.peek() ? 'edit' : 'open');
      else if (isOther) await machine.unload();
      if (result.ok && built === project.peek()) findings.value = await builder.check(built);
      if (result.ok && built === project.peek()) variables.value = await builder.variables(built);
    }
  } finally {
    isBuilding = false;
  }
}

/** From power-on; with a host, on that kind of cable. */
export function restart(otherHost = host): void {
  host = otherHost;
  const built = running.peek();
  if (built) attempt(load(built, 'restart'));
}

/** Keeps the machine in step with the editor, and the editor with the machine's stops. */
export function followProject(): void {
  effect(() => {
    const isEdit = project.value && workId.value === builtId;
    if (isEdit) lastEdit = performance.now();
    const timer = setTimeout(() => attempt(build()), isEdit ? TYPING_PAUSE : 0);
    return () => clearTimeout(timer);
  });
  effect(() => {
    if (running.value === project.value) attempt(machine.setBreakpoints(breakpoints.value));
  });
  followUsb(() => running.value);
  const stops = computed(() => (isLoaded.value ? view.status.value.stops : 0));
  effect(() => {
    if (stops.value === 0) return;
    untracked(() => {
      const { place } = view.cpu.value.stack[0];
      // An edit restarts the run, which may stop at a breakpoint: that must not pull the editor from under the user.
      const isEditing =
        performance.now() - lastEdit < EDITING_LASTS && /^(Break|Watch)point/.test(view.status.value.cause);
      if (place && !isEditing) reveal(place, false);
    });
  });
}
