import { signal } from '@preact/signals';
import { nameOf } from '../../src/base/file-system.js';
import type { Project } from '../../src/firmware/project.js';
import { mergeFiles } from '../project/merging.js';
import { boardText } from '../project/project.js';
import { notify } from './notices.js';
import { changeWork, DISK, findWork, freshWork, openWork, workId } from './workspace.js';

const POLL_MILLISECONDS = 400;

const address = document.querySelector<HTMLMetaElement>('meta[name=em78-project]')?.content;

/** What `em78 web FIRMWARE` serves, as it last was. */
export const served = signal<{ id: string; project: Project } | undefined>();

/** Opens the served project, with the changes that were made to it in the browser. */
export function openServed(keepChanges = true): void {
  const { id, project } = served.peek() ?? {};
  if (!id || !project) return;
  const stored = (keepChanges && findWork(id)) || freshWork(id, project);
  const { files, rescued } = mergeFiles(stored.onDisk ?? project.files, project.files, stored.project.files);
  const kept = stored.tabs.filter((tab) => Object.hasOwn(files, tab));
  const tabs = kept.length > 0 ? kept : [project.main];
  const activeTab = tabs.includes(stored.activeTab) ? stored.activeTab : tabs[0];
  openWork({ ...stored, project: { ...project, files }, onDisk: project.files, tabs, activeTab });
  changeWork({});
  for (const path of rescued)
    notify(`A file changed on disk as well as here. Your version is now ${nameOf(path)}.`);
}

/** Resolves once the project is open, or is known not to be there. It then goes on watching. */
export async function followDisk(): Promise<boolean> {
  if (!address) return false;
  let lastTag = '';
  let lastFault = '';
  const poll = async (): Promise<void> => {
    let fault = '';
    try {
      const response = await fetch(address, { cache: 'no-store', headers: { 'If-None-Match': lastTag } });
      if (response.status === 200) {
        lastTag = response.headers.get('ETag') ?? '';
        const answer: { id: string; project: Project } | { error: string } = await response.json();
        if ('error' in answer) notify(answer.error, true);
        else take(DISK + answer.id, answer.project);
      }
    } catch {
      fault = 'em78 web has stopped, so changes on disk no longer show here.';
    }
    if (fault && fault !== lastFault) notify(fault);
    lastFault = fault;
    setTimeout(poll, POLL_MILLISECONDS * (fault ? 10 : 1));
  };
  await poll();
  return served.peek() !== undefined;
}

function take(id: string, project: Project): void {
  const isFirst = served.peek() === undefined;
  served.value = {
    id,
    project: { ...project, files: { [project.board]: boardText(undefined), ...project.files } },
  };
  if (isFirst || workId.peek() === id) openServed();
}
