import { folderOf, joinPath, nameOf } from '../../src/base/file-system.js';
import type { Project } from '../../src/tools/workbench/project.js';
import type { VcdStep } from '../../src/tools/trace/vcd.js';
import { followLines } from '../project/breakpoints.js';
import type { GivenFile } from '../project/opening.js';
import { boardText, copyName, fileText, isProjectFile } from '../project/project.js';
import { builder } from './build.js';
import { machine } from './machine.js';
import { notify } from './notices.js';
import { addProject, changeFiles, changeWork, openTab, project, work } from './workspace.js';

export async function openGiven(given: GivenFile[]): Promise<void> {
  const opened = await builder.openFiles(given, project.peek());
  for (const cause of opened.skipped.slice(0, 3)) notify(`Left out ${cause}`, true);
  if ('project' in opened) return addProject(opened.project, opened.originals);

  // Loose files go beside the main source, and one that is there already is kept under another name.
  const { main, files } = project.peek();
  const place = <T>(table: Record<string, T>): [string, T][] =>
    Object.entries(table).map(([path, text]) => [
      path.includes('/') ? path : joinPath(folderOf(main), path),
      text,
    ]);
  const placed = place(opened.files);
  const originals = new Map(Object.entries(work.peek().originals ?? {}));
  const kept = placed.flatMap(([path, text]) => {
    const [old, bytes] = [fileText(project.peek(), path), originals.get(path)];
    originals.delete(path);
    if (old === undefined || old === text || [boardText('usb-host'), boardText(undefined)].includes(old))
      return [];
    const copy = copyName(path, 'old', (name) => Object.hasOwn(files, name));
    if (bytes) originals.set(copy, bytes);
    return [[copy, old]];
  });
  changeFiles(Object.fromEntries([...kept, ...placed]), {
    breakpoints: followLines(work.peek().breakpoints, files, Object.fromEntries(placed)),
    // A served file's bytes are those on disk.
    originals: {
      ...Object.fromEntries([...originals, ...place(opened.originals)]),
      ...(work.peek().onDisk && work.peek().originals),
    },
  });
  const projectFile = work.peek().onDisk ? undefined : placed.find(([path]) => isProjectFile(path));
  if (projectFile && placed.length === 1)
    changeWork({ project: { ...project.peek(), main: projectFile[0] } });
  if (placed.length === 1) openTab(placed[0][0]);
  notify(
    `Added ${placed.length === 1 ? nameOf(placed[0][0]) : `${placed.length} files`} to ${project.peek().name}.`,
  );
}

function download(file: Blob, extension: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(file);
  link.download = `${stemOf(project.peek())}${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function stemOf({ name }: Project): string {
  return name
    .replace(/\.\w{2,3}$/, '')
    .replaceAll('/', '')
    .replaceAll(' ', '-')
    .toLowerCase();
}

export async function downloadImage(extension: '.cds' | '.hex'): Promise<void> {
  const { bytes, lost } = await builder.image(project.peek(), extension);
  download(new Blob([bytes as BlobPart]), extension);
  if (lost.length > 0) notify(`A ${extension} file has no room for these code options: ${lost.join(', ')}.`);
}

export async function downloadTrace(
  format: 'vcd' | 'pcapng',
  from: number,
  to: number,
  step?: VcdStep,
): Promise<void> {
  const file = await machine.trace(format, from, to, step);
  if (file) download(file, `.${format}`);
}

export async function exportProject(): Promise<void> {
  const { zip, warnings } = await builder.archive(project.peek(), work.peek().originals);
  download(zip, '.zip');
  for (const warning of warnings) notify(warning, true);
}
