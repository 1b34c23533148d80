import { type FileSystem, folderOf, joinPath, memoryFiles } from '../../src/base/file-system.js';
import { type BoardConfig, MAIN_BOARD } from '../../src/board/board-config.js';
import type { Build } from '../../src/firmware/build.js';
import type { ProjectSettings } from '../../src/firmware/project-file.js';
import { unpackBytes } from '../../src/tools/workbench/originals.js';
import type { Project } from '../../src/tools/workbench/project.js';
import type { ScenarioSuite } from '../../src/tools/workbench/project-reader.js';
import { type BoardSettings, SystemReader } from '../../src/tools/workbench/system-reader.js';
import { isYaml } from './project.js';

/** These files, and folders that may be empty. */
export function filesIn(files: Record<string, string | Uint8Array>, folders: string[] = []): FileSystem {
  const memory = memoryFiles(files);
  return {
    read: memory.read,
    list: (folder) => memory.list(folder) ?? (folders.includes(joinPath('.', folder)) ? [] : undefined),
  };
}

/** The images of its peers. */
export function imagesOf({ images = {} }: Project): Record<string, Uint8Array> {
  return Object.fromEntries(Object.entries(images).map(([path, packed]) => [path, unpackBytes(packed)]));
}

export function readerOf(project: Project): SystemReader {
  const { files, folders, top, chip, includeDirs, defines, codeOptions, encoding } = project;
  const board = project.isBoardGiven ? project.board : undefined;
  const flags = { chip, includeDirs, defines, codeOptions, encoding, board };
  const all = filesIn({ ...imagesOf(project), ...files }, folders);
  return new SystemReader(all, flags, top, moreFolders(project));
}

/**
 * The folders that the page searches unasked. A served project's top folder is for files that a source names by their
 * whole path. One that has neither flags nor a project file gets all its folders.
 */
function moreFolders({ main, files, top, includeDirs }: Project): string[] {
  if (top) return ['.'];
  return includeDirs || isYaml(main) ? [] : Object.keys(files).map(folderOf).sort();
}

/** What the project and its flags say. */
export function settingsOf(project: Project): ProjectSettings {
  const { main, board } = project;
  return readerOf(project).settingsOf(main, isYaml(main) ? {} : { board });
}

/** The main board, and then its peers, as far as they can be found. */
export function boardSettingsOf(project: Project): BoardSettings[] {
  const settings = settingsOf(project);
  return [{ name: MAIN_BOARD, settings }, ...readerOf(project).peersOf(settings)];
}

export function buildProject(project: Project, settings = settingsOf(project)): Build {
  return readerOf(project).build(settings);
}

export function boardOf(project: Project): BoardConfig {
  return readerOf(project).board(settingsOf(project).board);
}

export function suiteOf(project: Project, file: string): ScenarioSuite {
  return readerOf(project).suite(file);
}
