import * as fs from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import process from 'node:process';
import { CAUSES, fileError, refusal } from './files.js';

const MAX_LINKS = 40;
/** These look like files when the shell has redirected them to one. */
const STREAM = /^\/dev\/(std(out|err)|fd\/\d+)$/;
let drafts = 0;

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
