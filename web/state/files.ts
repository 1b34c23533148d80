import { extensionOf, folderOf, joinPath, nameOf } from '../../src/base/file-system.js';
import type { Project } from '../../src/firmware/project.js';
import type { VcdStep } from '../../src/tools/trace/vcd.js';
import type { GivenFile } from '../project/opening.js';
import { boardText, fileText, freeName } from '../project/project.js';
import { writeZip } from '../project/zip.js';
import { builder } from './build.js';
import { machine } from './machine.js';
import { notify } from './notices.js';
import { addProject, changeFiles, openTab, project } from './workspace.js';

export async function openGiven(given: GivenFile[]): Promise<void> {
  const opened = await builder.openFiles(given, project.peek());
  for (const cause of opened.skipped.slice(0, 3)) notify(`Left out ${cause}`, true);
  if ('project' in opened) return addProject(opened.project);

  // Loose files go beside the main source, and one that is there already is kept under another name.
  const { main, files } = project.peek();
  const placed = Object.entries(opened.files).map(([path, text]) => [
    path.includes('/') ? path : joinPath(folderOf(main), path),
    text,
  ]);
  const kept = placed.flatMap(([path, text]) => {
    const old = fileText(project.peek(), path);
    if (old === undefined || old === text || old === boardText('usb-host')) return [];
    const extension = extensionOf(path);
    return [
      [
        freeName(
          (name) => Object.hasOwn(files, name),
          `${path.slice(0, path.length - extension.length)} (old)`,
          extension,
        ),
        old,
      ],
    ];
  });
  changeFiles(Object.fromEntries([...kept, ...placed]));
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

export function exportProject(): void {
  download(writeZip(project.peek().files), '.zip');
}
