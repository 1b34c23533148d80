import { inputError } from '../../src/base/diagnostic.js';
import type { Project } from '../../src/firmware/project.js';
import type { LineBreakpoint } from './project.js';

/** Whoever changes what is stored raises this, and converts the earlier forms in `read`. */
const VERSION = 1;
const PREFIX = 'em78:';
const WORK = 'work:';

/** What is kept of a project between visits. */
export interface Work {
  /** Left out of an example that is as it came, so that a later em78 shows its own. */
  project?: Project;
  breakpoints: LineBreakpoint[];
  tabs: string[];
  activeTab: string;
  /** For a project that `em78 web` serves: the files as they last were on disk. */
  onDisk?: Record<string, string>;
}

/** The keys that hold something that this version cannot read. They are never written over. */
const foreign = new Set<string>();

/** Gives undefined if there is nothing, or nothing that this version understands. */
export function read<T>(key: string, isValid: (data: T) => boolean): T | undefined {
  try {
    const text = localStorage.getItem(PREFIX + key);
    if (text === null) return undefined;
    const { version, data } = JSON.parse(text);
    if (version === VERSION && isValid(data)) return data;
    foreign.add(key);
  } catch {
    // Storage is forbidden here, or the text is damaged.
  }
  return undefined;
}

export function write(key: string, data: unknown): void {
  const hint = 'export the project to keep your changes';
  if (foreign.has(key))
    throw inputError(
      'cannot-write',
      'this browser holds work that another version of em78 saved, which is left as it is',
      undefined,
      hint,
    );
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify({ version: VERSION, data }));
  } catch {
    throw inputError('cannot-write', "the browser's storage is full or turned off", undefined, hint);
  }
}

function isWork({ project, breakpoints, tabs, activeTab }: Work): boolean {
  const texts = project && [
    project.name,
    project.files[project.main],
    project.files[project.board],
    ...Object.values(project.files),
  ];
  const names = [...(texts ?? []), ...tabs, activeTab, ...breakpoints.map(({ file }) => file)];
  return names.every((text) => typeof text === 'string');
}

export function readWork(id: string): Work | undefined {
  return read(WORK + id, isWork);
}

export function writeWork(id: string, work: Work): void {
  write(WORK + id, work);
}

export function forgetWork(id: string): void {
  foreign.delete(WORK + id);
  if (storedIds().includes(id)) localStorage.removeItem(PREFIX + WORK + id);
}

export function storedIds(): string[] {
  try {
    return Object.keys(localStorage).flatMap((key) =>
      key.startsWith(PREFIX + WORK) ? key.slice((PREFIX + WORK).length) : [],
    );
  } catch {
    return [];
  }
}

/** Tells when another tab of the browser has saved some work. */
export function onWorkSaved(listener: (id: string) => void): void {
  addEventListener('storage', ({ key }) => {
    if (key?.startsWith(PREFIX + WORK)) listener(key.slice((PREFIX + WORK).length));
  });
}
