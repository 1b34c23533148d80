import * as fs from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import process from 'node:process';
import type { FileSystem } from '../asm/file-system.js';
import { InputError, inputError } from '../diagnostics/diagnostic.js';

const MAX_INPUT_BYTES = 16 << 20;
const MAX_LINKS = 40;
/** These look like files when the shell has redirected them to one. */
const STREAM = /^\/dev\/(std(out|err)|fd\/\d+)$/;
let drafts = 0;

const CAUSES: Record<string, string> = {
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

function refusal(action: 'read' | 'write', file: string, cause: string): InputError {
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

/** Writes all of `data` or leaves the file as it was. A link stays a link, and a device is written to. */
export function writeWhole(path: string, data: string | Uint8Array): void {
  writeAll([{ path, data }]);
}

export interface Output {
  path: string;
  data: string | Uint8Array;
}

/** Refuses outputs that would replace one of the inputs, or each other. */
export function protectInputs(outputs: { path: string }[], inputs: string[]): void {
  const identify = (path: string): string => {
    try {
      return followLinks(path);
    } catch {
      return resolve(path);
    }
  };
  const taken = new Map(
    inputs.filter((path) => fs.existsSync(path)).map((path) => [identify(path), 'an input']),
  );
  for (const { path } of outputs.filter((output) => !output.path.startsWith('/dev/'))) {
    const use = taken.get(identify(path));
    if (use) throw refusal('write', path, `it is also ${use} of this command`);
    taken.set(identify(path), 'another output');
  }
}

/** Like `writeWhole`, and touches none of the files unless all of them can be written. */
export function writeAll(outputs: Output[]): void {
  const temporaries: string[] = [];
  const attempt = <T>(path: string, work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw fileError('write', path, error);
    }
  };
  try {
    const commits = outputs.map(({ path, data }) => attempt(path, () => prepare(path, data, temporaries)));
    commits.forEach((commit, index) => attempt(outputs[index].path, commit));
  } finally {
    for (const temporary of temporaries) fs.rmSync(temporary, { force: true });
  }
}

/** Does all that is likely to fail, and gives the step that puts the data in place. */
function prepare(path: string, data: string | Uint8Array, temporaries: string[]): () => void {
  if (path === '/dev/stdout') return () => process.stdout.write(data);
  if (path === '/dev/stderr') return () => process.stderr.write(data);
  const draft = openDraft(path);
  if (!draft) return () => fs.writeFileSync(path, data);
  temporaries.push(draft.temporary);
  try {
    fs.writeFileSync(draft.descriptor, data);
  } finally {
    fs.closeSync(draft.descriptor);
  }
  return () => fs.renameSync(draft.temporary, draft.target);
}

/** An open temporary file beside its target, which it replaces once it is whole. */
export interface Draft {
  descriptor: number;
  temporary: string;
  target: string;
}

/** Gives undefined for a device or a pipe, which must be written to, not replaced. */
export function openDraft(path: string): Draft | undefined {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() || path.endsWith('/') || path.endsWith(sep))
    throw refusal('write', path, CAUSES.EISDIR);
  if (stats && (!stats.isFile() || STREAM.test(path))) return undefined;
  if (stats) fs.accessSync(path, fs.constants.W_OK);
  const target = followLinks(path);
  const temporary = join(dirname(target), `.em78-${process.pid}-${drafts++}.tmp`);
  const descriptor = fs.openSync(temporary, 'wx');
  try {
    if (stats) fs.fchmodSync(descriptor, stats.mode);
  } catch {
    // Some disks have no permissions to keep.
  }
  return { descriptor, temporary, target };
}

/** The real path of a file, which need not exist yet, in a folder that must. */
function followLinks(path: string): string {
  for (let links = 0; links < MAX_LINKS; links++) {
    path = join(fs.realpathSync(dirname(path)), basename(path));
    if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) break;
    path = resolve(dirname(path), fs.readlinkSync(path));
  }
  return path;
}

/** The real files, for the assembler. */
export const DISK: FileSystem = {
  list(folder) {
    try {
      return fs.readdirSync(folder);
    } catch {
      return undefined;
    }
  },
  read: readInput,
};

/** A path with `/` between its parts, as the assembler takes them. */
export function portablePath(path: string): string {
  return path.replaceAll(sep, '/');
}
