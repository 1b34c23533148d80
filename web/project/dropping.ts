import { inputError } from '../../src/base/diagnostic.js';
import type { GivenFile } from './opening.js';

const MAX_ENTRIES = 20_000;

export function chosenFiles(list: FileList): GivenFile[] {
  return [...list].map((file) => ({ path: file.webkitRelativePath || file.name, file }));
}

/** Call it during the drop event: the browser takes the items back afterwards. */
export async function droppedFiles({ items, files }: DataTransfer): Promise<GivenFile[]> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return chosenFiles(files);
  const given: GivenFile[] = [];
  for (const entry of entries) {
    if (entries.length > MAX_ENTRIES)
      throw inputError('limit', `the folder holds more than ${MAX_ENTRIES} files`);
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    if (entry.isDirectory) {
      const reader = (entry as FileSystemDirectoryEntry).createReader();
      const batch = (): Promise<FileSystemEntry[]> =>
        new Promise((resolve, reject) => reader.readEntries(resolve, reject));
      for (let more = await batch(); more.length > 0; more = await batch()) entries.push(...more);
    } else {
      const file = await new Promise<File | undefined>((resolve) =>
        (entry as FileSystemFileEntry).file(resolve, () => resolve(undefined)),
      );
      if (file) given.push({ path: entry.fullPath.slice(1), file });
    }
  }
  return given;
}
