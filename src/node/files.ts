import * as fs from 'node:fs';
import { join, sep } from 'node:path';
import { InputError, inputError } from '../base/diagnostic.js';
import { type FileSystem, listFolder } from '../base/file-system.js';
import { boardNameIn } from '../firmware/find-project.js';

const MAX_INPUT_BYTES = 16 << 20;

export const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the disk is read-only',
  ELOOP: 'its links form a loop',
  ENAMETOOLONG: 'the name is too long',
  EBUSY: 'another program is using it',
};

/** Why the operating system refused, in plain words. */
function causeOf(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

/** Turns what `node:fs` threw into an error for the user. */
export function fileError(action: 'read' | 'write', path: string, error: unknown): InputError {
  return error instanceof InputError ? error : refusal(action, path, causeOf(error));
}

export function refusal(action: 'read' | 'write', file: string, cause: string): InputError {
  return inputError(`cannot-${action}`, `cannot ${action} it: ${cause}`, { file });
}

export function readInput(path: string): Uint8Array {
  try {
    const stats = fs.statSync(path);
    if (stats.isDirectory()) throw refusal('read', path, CAUSES.EISDIR);
    if (!stats.isFile()) throw refusal('read', path, 'it is a device or a pipe, not a file');
    if (stats.size > MAX_INPUT_BYTES)
      throw refusal('read', path, `it is larger than ${MAX_INPUT_BYTES >> 20} MiB`);
    return fs.readFileSync(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** The real files, for the assembler. */
export const DISK: FileSystem = { list: (folder) => listFolder(fs, folder), read: readInput };

export function boardFileIn(folder: string): string | undefined {
  const found = boardNameIn(folder, DISK);
  return found && join(folder, found);
}

/** A path with `/` between its parts, as the assembler takes them. */
export function portablePath(path: string): string {
  return path.replaceAll(sep, '/');
}
