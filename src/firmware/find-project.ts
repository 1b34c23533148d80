// Apart from project-file.ts, so that firmware without a project file loads no YAML parser.
import { inputError } from '../base/diagnostic.js';
import { extensionOf, type FileSystem, joinPath } from '../base/file-system.js';

export const PROJECT_FILE = 'em78.yaml';

export function projectFileIn(folder: string, files: FileSystem): string | undefined {
  const names = files.list(folder)?.filter((name) => /^em78\.ya?ml$/i.test(name)) ?? [];
  const name = names.includes(PROJECT_FILE) ? PROJECT_FILE : names.sort()[0];
  return name && joinPath(folder, name);
}

/** The name of a folder's own board file. */
export function boardNameIn(folder: string, files: FileSystem): string | undefined {
  return files.list(folder)?.find((name) => /^board\.ya?ml$/i.test(name));
}

/** The project file that a user means by a YAML file or a folder. Undefined for any other firmware. */
export function projectFileOf(path: string, files: FileSystem): string | undefined {
  if (!files.list(path)) return ['.yaml', '.yml'].includes(extensionOf(path)) ? path : undefined;
  const found = projectFileIn(path, files);
  if (found) return found;
  const hint = `name the firmware's own file, or write an ${PROJECT_FILE} that does`;
  throw inputError(
    'cannot-read',
    `cannot read it: it is a folder with no ${PROJECT_FILE}`,
    { file: path },
    hint,
  );
}
