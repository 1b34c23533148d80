import { within } from '../../base/data-file.js';
import type { Diagnostic } from '../../base/diagnostic.js';
import { folderOf, pathBeside } from '../../base/file-system.js';
import type { BoardConfig } from '../../board/board-config.js';
import { BoardReader } from '../../board/board-reader.js';
import { DEVICES } from '../../devices/catalog.js';
import { projectFileOf } from '../../firmware/find-project.js';
import { ownProjectFile, type ProjectSettings } from '../../firmware/project-file.js';
import { optionsIn } from '../../firmware/settings.js';
import { parseScenarioFile, type Scenario } from '../scenario/scenario-file.js';

export interface ScenarioSuite {
  settings: ProjectSettings;
  projectFile: string | undefined;
  /** Undefined for a bare chip, or a board that is written in place. */
  boardFile: string | undefined;
  scenarios: Scenario[];
  warnings: Diagnostic[];
  board(): BoardConfig;
}

/** Reads scenario files too. */
export class ProjectReader extends BoardReader {
  suite(file: string): ScenarioSuite {
    const source = this.yaml(file);
    const { firmware, board, include, define, options, scenarios } = parseScenarioFile(source);
    const codeOptions = optionsIn(source, options, DEVICES);
    const project = firmware === undefined ? ownProjectFile(folderOf(file), this.files) : undefined;
    const target = project ?? this.pathIn(source, 'firmware', firmware ?? 'main.asm');
    const isOwnBoard = this.flags.board === undefined;
    const includeDirs = include.map((folder) => pathBeside(file, folder));
    const settings = this.settingsOf(target, {
      includeDirs,
      defines: define,
      ...codeOptions,
      board: isOwnBoard && typeof board === 'string' ? this.pathIn(source, 'board', board) : undefined,
    });
    const isInPlace = isOwnBoard && typeof board === 'object';
    const boards = this.withIncludes(includeDirs);
    return {
      settings,
      projectFile: projectFileOf(target, this.files),
      boardFile: isInPlace ? undefined : settings.board,
      scenarios,
      warnings: source.warnings ?? [],
      board: () => (isInPlace ? boards.boardOf(within(source, 'board')) : boards.board(settings.board)),
    };
  }
}
