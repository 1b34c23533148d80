import { resolve } from 'node:path';
import { folderOf } from '../base/file-system.js';
import { DEVICES } from '../devices/catalog.js';
import { projectFileOf } from '../firmware/find-project.js';
import { readProjectFile } from '../firmware/project-file.js';
import { unusedProjectNotes } from '../firmware/unused-project.js';
import { boardFileIn, DISK, portablePath } from './files.js';
import type { BoardFlags, Target } from './flags.js';
import { report } from './terminal.js';

/** For a project file or its folder: the firmware that it names, and the flags with the project behind them. */
export function applyProject<Flags extends BoardFlags>(path: string, flags: Flags): Target<Flags> {
  const file = projectFileOf(portablePath(path), DISK);
  if (file === undefined) return { path, flags };
  const project = readProjectFile(file, DISK, DEVICES);
  const board = flags.board ?? project.board ?? boardFileIn(folderOf(file));
  return { path: project.firmware, flags: { ...flags, project, board } };
}

export function noteUnusedProject(path: string): void {
  report(unusedProjectNotes(portablePath(path), DISK, DEVICES, resolve));
}
