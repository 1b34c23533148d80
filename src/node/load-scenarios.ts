import { readdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, normalize } from 'node:path';
import { within } from '../base/data-file.js';
import { InputError, inputError } from '../base/diagnostic.js';
import type { BoardConfig } from '../board/board-config.js';
import { DEFAULT_DEVICE } from '../devices/catalog.js';
import { parseOption } from '../isa/options.js';
import { parseScenarioFile, type Scenario } from '../tools/scenario/scenario-file.js';
import { fileError, readInput, SCENARIO_FILE } from './files.js';
import type { BoardFlags, FirmwareFlags } from './flags.js';
import { boardConfigOf, boardPathFor, loadBoardConfig, loadYaml } from './load-board.js';

export interface Suite {
  file: string;
  firmware: string;
  flags: FirmwareFlags;
  /** Undefined for a bare chip, or a board that is written in place. */
  boardFile: string | undefined;
  config: BoardConfig;
  scenarios: Scenario[];
}

/** A file is taken whatever its name. Folders are searched, but not hidden ones, node_modules or links to folders. */
export function findScenarioFiles(paths: string[]): string[] {
  const search = (folder: string): string[] =>
    readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        return entry.isDirectory() ? search(path) : SCENARIO_FILE.test(entry.name) ? [path] : [];
      });
  const files = paths.flatMap((path) => {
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

/** The command's flags come after the file's own settings, and so win. */
export async function loadSuite(file: string, flags: BoardFlags): Promise<Suite> {
  const source = await loadYaml(file);
  const { firmware, board, include, define, options, scenarios } = parseScenarioFile(source);
  const beside = (path: string): string =>
    isAbsolute(path) ? path : join(dirname(file), path.replaceAll('\\', '/'));
  const settings = (table: object): string[] =>
    Object.entries(table).map(([name, value]) => `${name}=${value}`);
  const readable = (field: string, path: string): string => {
    try {
      readInput(beside(path));
      return beside(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw inputError('cannot-read', `${field}: ${error.message}`, source.placeOf([field]));
    }
  };
  for (const name of Object.keys(options))
    parseOption(DEFAULT_DEVICE.options, `${name}=${options[name]}`, source.placeOf(['options', name], 'key'));

  const firmwarePath = readable('firmware', firmware);
  const boardPath = flags.board ?? (typeof board === 'string' ? readable('board', board) : undefined);
  const isInPlace = board !== undefined && !boardPath;
  return {
    file,
    firmware: firmwarePath,
    flags: {
      include: [...include.map(beside), ...(flags.include ?? [])],
      define: [...settings(define), ...(flags.define ?? [])],
      option: [...settings(options), ...(flags.option ?? [])],
      encoding: flags.encoding,
    },
    boardFile: isInPlace ? undefined : boardPathFor(firmwarePath, boardPath),
    config: isInPlace
      ? boardConfigOf(within(source, 'board'))
      : await loadBoardConfig(firmwarePath, boardPath),
    scenarios,
  };
}
