import { catchInput } from '../../base/diagnostic.js';
import { extensionOf } from '../../base/file-system.js';
import type { Settings } from '../../firmware/settings.js';

/**
 * A firmware, its board and its scenarios as texts, which the workbench edits and stores. Paths use `/` and start from
 * its top folder. Its settings are the flags of `em78 web`.
 */
export interface Project extends Settings {
  name: string;
  /** The source, ELAN project or `em78.yaml` that the build starts from. */
  main: string;
  /** What an `em78.yaml` named as its firmware when the project was opened. */
  firmware?: string;
  /** The board file, unless an `em78.yaml` names another. */
  board: string;
  /** True if `--board` named it, which wins over all files. */
  isBoardGiven?: boolean;
  files: Record<string, string>;
  /** The firmware of peers that is an image, as `packBytes` gives it. It runs, but cannot be edited. */
  images?: Record<string, string>;
  /** Those that settings may name although they hold none of the files. */
  folders?: string[];
  /** Where the top folder is on disk, for files that name others by their whole path. */
  top?: string;
}

/** Of the files that are taken for a project's although nothing includes them. */
export const TEXT_EXTENSIONS = ['.asm', '.dt', '.apj', '.cpj', '.inc', '.h', '.def', '.mac', '.yaml', '.yml'];

export function hasScenarioName(path: string): boolean {
  return /\.test\.ya?ml$/i.test(path);
}

/** Undefined for bad input, which the page finds and shows for itself. */
export function tolerate<T>(work: () => T): T | undefined {
  return catchInput(work, () => undefined);
}

/** An encoding that is given is that of one firmware's sources alone. `others` has those of its peers. */
export function encodingFor(
  path: string,
  encoding: string | undefined,
  others?: Map<string, string | undefined>,
): string | undefined {
  if (others?.has(path)) return others.get(path);
  return ['.yaml', '.yml', '.vcd'].includes(extensionOf(path)) ? undefined : encoding;
}
