import { computed, effect, signal } from '@preact/signals';
import type { Project } from '../../src/tools/workbench/project.js';
import { connect } from '../rpc.js';
import type { buildService as Builder, RunFindings } from '../worker/builder.js';
import { complain } from './notices.js';
import { project } from './workspace.js';

/** In milliseconds. The suite takes a second or two, so it waits for a longer pause in typing than a build does. */
const QUIET = 1500;

const latest = signal<{ project: Project; found: RunFindings | undefined } | undefined>();
// Started at once, since the server may be gone by the time that it is needed.
const worker = connect<typeof Builder>('builder', complain);
let queue = Promise.resolve();

/** What the USB conformance suite says of the project as it is now; undefined until it has, or if there is no USB. */
export const usbFindings = computed(() =>
  latest.value?.project === project.value ? latest.value.found : undefined,
);

/** Checks each project that `built` gives, unless it has been edited again by then. */
export function followUsb(built: () => Project | undefined): void {
  const check = async (checked: Project): Promise<void> => {
    if (checked !== project.peek()) return;
    latest.value = { project: checked, found: await worker.checkUsb(checked) };
  };
  effect(() => {
    const checked = built();
    const timer =
      checked && setTimeout(() => (queue = queue.then(() => check(checked)).catch(complain)), QUIET);
    return () => clearTimeout(timer);
  });
}
