import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, normalize } from 'node:path';
import { type Diagnostic, FirmwareError, inputError } from '../base/diagnostic.js';
import { bareBoard, type BoardConfig, diagnosticsOf } from '../board/board-config.js';
import { ownProjectFile } from '../firmware/project-file.js';
import type { Scenario } from '../tools/scenario/scenario-file.js';
import { hasScenarioName } from '../tools/workbench/project.js';
import { ProjectReader } from '../tools/workbench/project-reader.js';
import { DISK, fileError, portablePath } from './files.js';
import type { BoardFlags, FirmwareFlags } from './flags.js';
import { noteUnusedProject } from './load-project.js';
import { report } from './terminal.js';

export interface Suite {
  file: string;
  firmware: string;
  flags: FirmwareFlags;
  /** Undefined for a bare chip, or a board that is written in place. */
  boardFile: string | undefined;
  config: BoardConfig;
  scenarios: Scenario[];
  /** Why a peer does not assemble. The board is then a bare one, which must not run. */
  peerErrors?: Diagnostic[];
}

/**
 * A project file stands for its folder, and any other file is taken whatever its name.
 * Folders are searched, but not hidden ones, node_modules or links to folders.
 */
export function findScenarioFiles(paths: string[]): string[] {
  const search = (folder: string): string[] =>
    readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        return entry.isDirectory() ? search(path) : hasScenarioName(entry.name) ? [path] : [];
      });
  const files = paths.flatMap((named) => {
    const path = isProjectFile(named) ? dirname(named) : named;
    try {
      const found = statSync(path).isDirectory() ? search(path) : [normalize(path)];
      if (found.length === 0)
        throw inputError('no-scenarios', 'there is no *.test.yaml file in this folder', { file: path });
      return found;
    } catch (error) {
      throw fileError('read', path, error);
    }
  });
  return [...new Set(files)];
}

function isProjectFile(path: string): boolean {
  const own = /^em78\./i.test(basename(path)) && ownProjectFile(portablePath(dirname(path)), DISK);
  return Boolean(own && basename(own) === basename(path));
}

/** The command's flags win over the file's own settings, and those over a project file's. */
export async function loadSuite(file: string, flags: BoardFlags): Promise<Suite> {
  const suite = readSuite(file, flags);
  if (suite.peerErrors) throw new FirmwareError(suite.peerErrors);
  return suite;
}

/** The same, but a peer that does not assemble is left for the caller to report. */
export function readSuite(file: string, flags: BoardFlags): Suite {
  const reader = new ProjectReader(DISK, { includeDirs: flags.include, board: flags.board });
  const { settings, projectFile, boardFile, board, scenarios, warnings } = reader.suite(portablePath(file));
  const { firmware, includeDirs, defines = {}, chip, encoding, codeOptions, optionPlaces } = settings;
  if (projectFile === undefined) noteUnusedProject(firmware);
  const { config, peerErrors } = tryBoard(board);
  report([...warnings, ...diagnosticsOf(config)]);
  return {
    file,
    firmware,
    flags: {
      // As flags, these two are checked together with the command's, and a define may use any other.
      include: includeDirs,
      define: [
        ...Object.entries(defines).map(([name, value]) => `${name}=${value}`),
        ...(flags.define ?? []),
      ],
      option: flags.option,
      encoding: flags.encoding,
      chip: flags.chip,
      project: { file: projectFile ?? firmware, firmware, chip, encoding, codeOptions, optionPlaces },
    },
    boardFile,
    config,
    scenarios,
    peerErrors,
  };
}

function tryBoard(read: () => BoardConfig): Pick<Suite, 'config' | 'peerErrors'> {
  try {
    return { config: read() };
  } catch (error) {
    if (!(error instanceof FirmwareError)) throw error;
    const files = error.diagnostics.flatMap(({ place }) => place?.file ?? []);
    return { config: { ...bareBoard(), files }, peerErrors: error.diagnostics };
  }
}
