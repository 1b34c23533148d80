import { inputError } from './diagnostic.js';

/** Where included files come from. Paths use `/`, and the current folder is `.`. */
export interface FileSystem {
  /** The names in a folder, or undefined if there is no such folder. */
  list(folder: string): string[] | undefined;
  /** Throws an InputError if the file cannot be read. */
  read(path: string): Uint8Array | string;
}

/** Undefined if it cannot be read. */
export function listFolder(
  fs: { readdirSync(folder: string): string[] },
  folder: string,
): string[] | undefined {
  try {
    return fs.readdirSync(folder);
  } catch {
    return undefined;
  }
}

/** A file system that holds these files, by path. */
export function memoryFiles(files: Record<string, string | Uint8Array>): FileSystem {
  const contents = new Map(Object.entries(files).map(([path, content]) => [joinPath('.', path), content]));
  const folders = new Map<string, Set<string>>();
  for (let path of contents.keys()) {
    for (let folder = folderOf(path); folder !== path; path = folder, folder = folderOf(path)) {
      folders.set(folder, (folders.get(folder) ?? new Set<string>()).add(nameOf(path)));
    }
  }
  return {
    list(folder) {
      const names = folders.get(joinPath('.', folder));
      return names && [...names];
    },
    read(path) {
      const content = contents.get(joinPath('.', path));
      if (content !== undefined) return content;
      const cause = folders.has(joinPath('.', path)) ? 'it is a folder' : 'no such file';
      throw inputError('cannot-read', `cannot read it: ${cause}`, { file: path });
    },
  };
}

/** Also removes `.`, and `..` where it can. */
export function joinPath(folder: string, path: string): string {
  const whole = path.startsWith('/') ? path : `${folder}/${path}`;
  const parts: string[] = [];
  for (const part of whole.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return (whole.startsWith('/') ? '/' : '') + parts.join('/') || '.';
}

/** A path as a file gives it, which may be in the style of Windows. */
export function pathBeside(file: string, written: string): string {
  const portable = written.replaceAll('\\', '/');
  return /^[a-z]:\//i.test(portable) ? portable : joinPath(folderOf(file), portable);
}

export function folderOf(path: string): string {
  const slash = path.lastIndexOf('/');
  return slash < 0 ? '.' : path.slice(0, Math.max(slash, 1));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** In lower case, with its dot. */
export function extensionOf(path: string): string {
  return /\.[^.]*$/.exec(nameOf(path))?.[0].toLowerCase() ?? '';
}
