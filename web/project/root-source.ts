import { FileFinder } from '../../src/asm/file-finder.js';
import { extensionOf, folderOf, memoryFiles } from '../../src/asm/file-system.js';
import { parseProject } from '../../src/asm/project.js';
import { InputError } from '../../src/diagnostics/diagnostic.js';

/** The source that an `.apj` names; undefined if this is no such file, is for another chip, or its source is missing. */
export function rootSourceOf(path: string, files: Record<string, string>): string | undefined {
  if (extensionOf(path) !== '.apj') return undefined;
  try {
    return new FileFinder(memoryFiles(files)).find(parseProject(files[path], path).source, [folderOf(path)]);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
