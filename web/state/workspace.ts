import { batch, computed, signal } from '@preact/signals';
import { DEFAULT_DEVICE } from '../../src/devices/catalog.js';
import { headerText } from '../../src/firmware/header.js';
import type { Project } from '../../src/firmware/project.js';
import { exampleProject, EXAMPLES } from '../project/examples.js';
import { fileText, freeName, type LineBreakpoint } from '../project/project.js';
import { rootSourceOf } from '../project/root-source.js';
import { forgetWork, onWorkSaved, readWork, storedIds, type Work, writeWork } from '../project/storage.js';
import type { FileLine } from '../worker/view.js';
import { complain } from './notices.js';
import { changeSettings } from './settings.js';

/** A work's id is one of these and a name. */
export const [EXAMPLE, OWN, DISK] = ['example:', 'own:', 'disk:'];

interface OpenWork extends Work {
  id: string;
  project: Project;
}

const originals = new Map(EXAMPLES.map((example) => [EXAMPLE + example.name, exampleProject(example)]));
export const FIRST_EXAMPLE = EXAMPLE + EXAMPLES[0].name;

export function freshWork(id: string, project: Project): OpenWork {
  const source = rootSourceOf(project.main, project.files) ?? project.main;
  return { id, project, breakpoints: [], tabs: [source, project.board], activeTab: source };
}

export function findWork(id: string): OpenWork | undefined {
  const stored = readWork(id);
  const project = stored?.project ?? originals.get(id);
  return project && { ...freshWork(id, project), ...stored, project };
}

const current = signal(findWork(FIRST_EXAMPLE) as OpenWork);
export const work = computed(() => current.value);
export const workId = computed(() => current.value.id);
export const project = computed(() => current.value.project);
export const breakpoints = computed(() => current.value.breakpoints);
export const activeTab = computed(() => current.value.activeTab);
export const isEditedExample = computed(
  () => originals.has(workId.value) && originals.get(workId.value) !== project.value,
);
/** A line that the editor is asked to show. */
export const revealed = signal<(FileLine & { column?: number; takesFocus: boolean }) | undefined>();

let saveFailed = false;

export function changeWork(changes: Partial<OpenWork>): void {
  current.value = { ...current.peek(), ...changes };
  const { id, ...stored } = current.peek();
  try {
    writeWork(id, { ...stored, project: stored.project === originals.get(id) ? undefined : stored.project });
    saveFailed = false;
  } catch (error) {
    if (!saveFailed) complain(error);
    saveFailed = true;
  }
}

addEventListener('beforeunload', (event) => saveFailed && event.preventDefault());
onWorkSaved((id) => {
  const saved = id === workId.peek() ? findWork(id) : undefined;
  if (saved && JSON.stringify(saved.project) !== JSON.stringify(project.peek())) current.value = saved;
});

export function openWork(next: OpenWork): void {
  batch(() => {
    current.value = next;
    revealed.value = undefined;
    if (!next.id.startsWith(DISK)) changeSettings({ lastWork: next.id });
  });
}

export function switchTo(id: string): void {
  openWork(findWork(id) ?? (findWork(FIRST_EXAMPLE) as OpenWork));
}

/** Never takes the place of stored work: a name that is taken gets a number. */
export function addProject(added: Project): void {
  const name = freeName((each) => storedIds().includes(OWN + each), added.name);
  openWork(freshWork(OWN + name, { ...added, name }));
  changeWork({});
}

/** An example goes back to how it came. */
export function discardWork(): void {
  forgetWork(workId.peek());
  switchTo(workId.peek());
}

export function changeFiles(files: Project['files'], more: Partial<OpenWork> = {}): void {
  changeWork({ project: { ...project.peek(), files: { ...project.peek().files, ...files } }, ...more });
}

/** Without a new path, it deletes the file. */
export function moveFile(path: string, newPath?: string): void {
  const { project: old, tabs, activeTab: active, breakpoints: points } = current.peek();
  const moved = (each: string): string[] => (each !== path ? [each] : newPath ? [newPath] : []);
  const files = Object.fromEntries(
    Object.entries(old.files).flatMap(([each, text]) => moved(each).map((to) => [to, text])),
  );
  const [main] = moved(old.main);
  changeWork({
    project: { ...old, files, main, board: moved(old.board)[0] },
    tabs: [...new Set([...tabs.flatMap(moved), ...(newPath ? [] : [main])])],
    activeTab: moved(active).at(0) ?? main,
    breakpoints: points.flatMap((point) => moved(point.file).map((file) => ({ ...point, file }))),
  });
}

/** The built-in header can be read like a file of the project. */
export function sourceOf(path: string): string | undefined {
  return (
    fileText(project.value, path) ??
    (path === DEFAULT_DEVICE.headerName ? headerText(DEFAULT_DEVICE) : undefined)
  );
}

export function openTab(path: string): void {
  const { tabs } = current.peek();
  if (path !== activeTab.peek() && sourceOf(path) !== undefined)
    changeWork({ activeTab: path, tabs: tabs.includes(path) ? tabs : [...tabs, path] });
}

export function closeTab(path: string): void {
  const { tabs, activeTab: active } = current.peek();
  const rest = tabs.filter((each) => each !== path);
  if (rest.length > 0)
    changeWork({
      tabs: rest,
      activeTab: active === path ? rest[Math.max(0, tabs.indexOf(path) - 1)] : active,
    });
}

export function reveal(place: FileLine & { column?: number }, takesFocus = true): void {
  batch(() => {
    openTab(place.file);
    revealed.value = { ...place, takesFocus };
  });
}

export function withoutBreakpoint({ file, line }: FileLine): LineBreakpoint[] {
  return breakpoints.peek().filter((each) => each.file !== file || each.line !== line);
}

export function toggleBreakpoint(place: FileLine): void {
  const others = withoutBreakpoint(place);
  changeWork({ breakpoints: others.length < breakpoints.peek().length ? others : [...others, place] });
}
