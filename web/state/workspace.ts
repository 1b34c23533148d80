import { batch, computed, signal } from '@preact/signals';
import { DEVICES } from '../../src/devices/catalog.js';
import { headerText } from '../../src/firmware/header.js';
import type { Originals } from '../../src/tools/workbench/originals.js';
import type { Project } from '../../src/tools/workbench/project.js';
import { isIn, nextId, type StoredBreakpoint } from '../project/breakpoints.js';
import { exampleProject, EXAMPLES } from '../project/examples.js';
import { fileText, freeName } from '../project/project.js';
import { rootSourceOf } from '../project/root-source.js';
import { unsavedFiles } from '../project/served-work.js';
import { forgetWork, onWorkSaved, readWork, storedIds, type Work, writeWork } from '../project/storage.js';
import type { FileLine } from '../worker/view.js';
import { complain } from './notices.js';
import { changeSettings } from './settings.js';

/** A work's id is one of these and a name. */
export const [EXAMPLE, OWN, DISK] = ['example:', 'own:', 'disk:'];

export interface OpenWork extends Work {
  id: string;
  project: Project;
}

const examples = new Map(EXAMPLES.map((example) => [EXAMPLE + example.name, exampleProject(example)]));
export const FIRST_EXAMPLE = EXAMPLE + EXAMPLES[0].name;

export function freshWork(id: string, project: Project): OpenWork {
  const firmware = project.firmware ?? project.main;
  const source = rootSourceOf(firmware, project.files) ?? firmware;
  return { id, project, breakpoints: [], tabs: [source, project.board], activeTab: source };
}

/** Work that the browser's storage has refused. It lasts until the page is closed. */
const unstored = new Map<string, OpenWork>();

function storedWork(id: string): OpenWork | undefined {
  const stored = readWork(id);
  const project = stored?.project ?? examples.get(id);
  return project && { ...freshWork(id, project), ...stored, project };
}

export function findWork(id: string): OpenWork | undefined {
  return id === workId.peek() ? current.peek() : (unstored.get(id) ?? storedWork(id));
}

const current = signal(storedWork(FIRST_EXAMPLE) as OpenWork);
export const work = computed(() => current.value);
export const workId = computed(() => current.value.id);
export const project = computed(() => current.value.project);
export const breakpoints = computed(() => current.value.breakpoints);
export const activeTab = computed(() => current.value.activeTab);
export const isEditedExample = computed(
  () => examples.has(workId.value) && examples.get(workId.value) !== project.value,
);
/** A line that the editor is asked to show. */
export const revealed = signal<(FileLine & { column?: number; takesFocus: boolean }) | undefined>();

/** Stores a work, whether or not it is the open one. */
export function keepWork(kept: OpenWork): void {
  const { id, ...stored } = kept;
  if (id === workId.peek()) current.value = kept;
  try {
    writeWork(id, { ...stored, project: stored.project === examples.get(id) ? undefined : stored.project });
    unstored.delete(id);
  } catch (error) {
    if (!unstored.has(id)) complain(error);
    unstored.set(id, kept);
  }
}

export function changeWork(changes: Partial<OpenWork>): void {
  keepWork({ ...current.peek(), ...changes });
}

addEventListener('beforeunload', (event) => {
  const isAtRisk = (each: OpenWork): boolean => !each.onDisk || unsavedFiles(each).length > 0;
  if ([...unstored.values()].some(isAtRisk)) event.preventDefault();
});
onWorkSaved((id) => {
  const saved = id === workId.peek() && !unstored.has(id) ? storedWork(id) : undefined;
  if (!saved) return;
  const isSame = (part: keyof OpenWork): boolean =>
    JSON.stringify(saved[part]) === JSON.stringify(current.peek()[part]);
  if (!isSame('project') || !isSame('onDisk')) current.value = saved;
  // Or this tab would store its older ones over them.
  else if (!isSame('breakpoints')) current.value = { ...current.peek(), breakpoints: saved.breakpoints };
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
export function addProject(added: Project, originals?: Originals): void {
  const name = freeName((each) => storedIds().includes(OWN + each) || unstored.has(OWN + each), added.name);
  openWork(freshWork(OWN + name, { ...added, name }));
  changeWork({ originals });
}

/** An example goes back to how it came. */
export function discardWork(): void {
  const id = workId.peek();
  forgetWork(id);
  unstored.delete(id);
  openWork(storedWork(id) ?? unstored.get(FIRST_EXAMPLE) ?? (storedWork(FIRST_EXAMPLE) as OpenWork));
}

export function changeFiles(files: Project['files'], more: Partial<OpenWork> = {}): void {
  changeWork({ project: { ...project.peek(), files: { ...project.peek().files, ...files } }, ...more });
}

/** Without a new path, it deletes the file. */
export function moveFile(path: string, newPath?: string): void {
  const { project: old, tabs, activeTab: active, breakpoints: points, originals = {} } = current.peek();
  const moved = (each: string): string[] => (each !== path ? [each] : newPath ? [newPath] : []);
  const movedIn = <T>(table: Record<string, T>): Record<string, T> =>
    Object.fromEntries(Object.entries(table).flatMap(([each, text]) => moved(each).map((to) => [to, text])));
  const [main] = moved(old.main);
  changeWork({
    project: { ...old, files: movedIn(old.files), main, board: moved(old.board)[0] },
    originals: movedIn(originals),
    tabs: [...new Set([...tabs.flatMap(moved), ...(newPath ? [] : [main])])],
    activeTab: moved(active).at(0) ?? main,
    breakpoints: points.flatMap((point): StoredBreakpoint[] =>
      'file' in point ? moved(point.file).map((file) => ({ ...point, file })) : [point],
    ),
  });
}

/** The built-in header can be read like a file of the project. */
export function sourceOf(path: string): string | undefined {
  const device = DEVICES.find(({ hasHeader, headerName }) => hasHeader && headerName === path);
  return fileText(project.value, path) ?? (device && headerText(device));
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

/** It sets one for each of these boards. The main board goes without its name. */
export function toggleBreakpoint({ file, line }: FileLine, boards: (string | undefined)[]): void {
  const all = breakpoints.peek();
  const others = all.filter((each) => !isIn(file)(each) || each.line !== line);
  const added = boards.map((board, index) => ({ id: nextId(all) + index, board, file, line }));
  changeWork({
    breakpoints: others.length < all.length ? others : [...all, ...added],
  });
}

/** Without changes, it removes the breakpoint. */
export function changeBreakpoint(
  id: number,
  changes?: Pick<StoredBreakpoint, 'condition' | 'isDisabled'>,
): void {
  changeWork({
    breakpoints: breakpoints
      .peek()
      .flatMap((each) => (each.id !== id ? [each] : changes ? [{ ...each, ...changes }] : [])),
  });
}
