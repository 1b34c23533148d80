import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { chosenFiles } from '../project/dropping.js';
import { blankProject, EXAMPLES } from '../project/examples.js';
import { storedIds } from '../project/storage.js';
import { openServed, served } from '../state/disk.js';
import { openGiven } from '../state/files.js';
import { attempt } from '../state/notices.js';
import {
  addProject,
  discardWork,
  DISK,
  EXAMPLE,
  isEditedExample,
  OWN,
  project,
  switchTo,
  work,
  workId,
} from '../state/workspace.js';
import { ask } from './dialog.js';
import { Menu, type MenuItem } from './menu.js';

function discarding(label: string, text: string, act: () => void): MenuItem {
  return {
    label: `${label}…`,
    choose: () => ask({ title: `${label}?`, body: <p>{text}</p>, confirm: { label, act } }),
  };
}

function openChosen({ currentTarget }: { currentTarget: HTMLInputElement }): void {
  if (currentTarget.files?.length) attempt(openGiven(chosenFiles(currentTarget.files)));
  currentTarget.value = '';
}

export function ProjectMenu(): JSX.Element {
  const fileInput = useRef<HTMLInputElement>(null);
  const folderInput = useRef<HTMLInputElement>(null);
  const { id: currentId, onDisk } = work.value;
  const differsFromDisk =
    onDisk && Object.entries(project.value.files).some(([path, text]) => text !== onDisk[path]);
  const entry = (id: string, label: string, detail?: string, choose = () => switchTo(id)): MenuItem => ({
    label,
    detail,
    choose,
    isCurrent: id === workId.value,
  });
  const items = (): ReturnType<Parameters<typeof Menu>[0]['items']> => {
    const own = storedIds()
      .filter((id) => id.startsWith(OWN))
      .sort();
    return [
      (own.length > 0 || served.value !== undefined) && 'Your projects',
      served.value &&
        entry(served.value.id, served.value.project.name, 'Follows the files on disk', () => openServed()),
      ...own.map((id) => entry(id, id.slice(OWN.length))),
      'Examples',
      ...EXAMPLES.map(({ name, title, summary }) => entry(EXAMPLE + name, title, summary)),
      '',
      {
        label: 'New project…',
        choose: () =>
          ask({
            title: 'New project',
            field: { label: 'Name', value: 'Blink' },
            confirm: { label: 'Create', act: (name) => addProject(blankProject(name || 'Blink')) },
          }),
      },
      { label: 'Open files…', choose: () => fileInput.current?.click() },
      { label: 'Open a folder…', choose: () => folderInput.current?.click() },
      isEditedExample.value &&
        discarding('Revert the example', 'Your changes to it will be lost.', discardWork),
      currentId.startsWith(OWN) &&
        discarding(
          'Delete the project',
          'It is kept only in this browser. Download it first to keep a copy.',
          discardWork,
        ),
      currentId.startsWith(DISK) &&
        differsFromDisk &&
        discarding('Revert to the disk', 'The changes that you made here will be lost.', () =>
          openServed(false),
        ),
    ];
  };
  return (
    <div class="project">
      <Menu label="Project" items={items}>
        <span>{project.value.name}</span>
        {isEditedExample.value && <small>edited</small>}
        {differsFromDisk && (
          <small title="The workbench never writes to your files. Download the project to take your changes out.">
            edited here only
          </small>
        )}
      </Menu>
      <input ref={fileInput} type="file" multiple hidden onChange={openChosen} />
      <input ref={folderInput} type="file" {...{ webkitdirectory: true }} hidden onChange={openChosen} />
    </div>
  );
}
