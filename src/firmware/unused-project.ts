import { catchInput, type Diagnostic } from '../base/diagnostic.js';
import { type FileSystem, folderOf, joinPath } from '../base/file-system.js';
import type { Device } from '../isa/device.js';
import { ownProjectFile, type ProjectFile, readProjectFile } from './project-file.js';

/**
 * A source that is named directly builds as it would with no project file, which may come as a surprise.
 * `resolve` makes two paths of one file alike.
 */
export function unusedProjectNotes(
  path: string,
  files: FileSystem,
  devices: readonly Device[],
  resolve = (each: string): string => joinPath('.', each),
): Diagnostic[] {
  const folder = folderOf(path);
  const project = catchInput(
    () => {
      const file = ownProjectFile(folder, files);
      return file === undefined ? undefined : readProjectFile(file, files, devices);
    },
    () => undefined,
  );
  if (!project || resolve(project.firmware) !== resolve(path) || !hasSettings(project)) return [];
  const message = 'its settings are not used, since the firmware was named directly';
  const hint = `to use them, name this file or its folder, '${folder}'`;
  return [{ severity: 'note', code: 'unused-project', message, place: { file: project.file }, hint }];
}

function hasSettings({ chip, encoding, board, includeDirs, defines, codeOptions }: ProjectFile): boolean {
  const tables = [includeDirs, defines, codeOptions];
  return Boolean(chip ?? encoding ?? board) || tables.some((table) => Object.keys(table ?? {}).length > 0);
}
