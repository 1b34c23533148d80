import { type FileSystem, joinPath, nameOf } from '../base/file-system.js';
import { didYouMean } from '../base/suggest.js';

/** How many of the last parts of a path from another machine are tried. */
const LONGEST_TAIL = 16;

/** Finds files that were named on Windows: with backslashes, in any case, or on another machine's drive. */
export class FileFinder {
  private readonly folders = new Map<string, Map<string, string[]>>();

  constructor(private readonly files: FileSystem) {}

  /** Tries the path as written from each folder; then, in each, the file's name and longer ends of the path. */
  find(written: string, folders: string[]): string | undefined {
    const parts = partsOf(written);
    const tails = parts.slice(-LONGEST_TAIL).map((_, index) => parts.slice(-index - 1));
    const attempts: [string, string[]][] = /^[a-z]:/i.test(written)
      ? [[`${parts[0]}/`, parts.slice(1)]]
      : (/^[/\\]/.test(written) ? ['/'] : folders).map((folder) => [folder, parts]);
    for (const folder of folders) for (const tail of tails) attempts.push([folder, tail]);
    for (const [folder, tail] of attempts) {
      const path = this.walk(folder, tail);
      if (path !== undefined) return path;
    }
    return undefined;
  }

  /** A hint for a file that `find` did not find. */
  suggest(written: string, folders: string[], more: string[] = []): string | undefined {
    const names = folders.flatMap((folder) => [...this.entries(folder).values()].flat());
    return didYouMean(fileNameOf(written), [...names, ...more]);
  }

  private walk(folder: string, parts: string[]): string | undefined {
    if (parts.length === 0) return undefined;
    let path = folder;
    for (const part of parts) {
      const names = part === '..' ? [part] : this.entries(path).get(fold(part));
      if (!names) return undefined;
      path = joinPath(path, names.includes(part) ? part : names[0]);
    }
    return path;
  }

  private entries(folder: string): Map<string, string[]> {
    let entries = this.folders.get(folder);
    if (entries) return entries;
    this.folders.set(folder, (entries = new Map()));
    for (const name of this.files.list(folder)?.toSorted() ?? []) {
      entries.set(fold(name), [...(entries.get(fold(name)) ?? []), name]);
    }
    return entries;
  }
}

export function fileNameOf(written: string): string {
  return nameOf(written.replaceAll('\\', '/'));
}

function partsOf(written: string): string[] {
  return written.split(/[/\\]/).filter((part) => part !== '' && part !== '.');
}

function fold(name: string): string {
  return name.normalize().toLowerCase();
}
