import { dirname, join } from 'node:path';
import { bareBoard, type BoardConfig, parseBoard } from '../board/board-config.js';
import type { DataFile } from '../board/data-file.js';
import { decodeText } from '../diagnostics/text.js';
import { DISK, readInput } from './files.js';

export async function loadYaml(path: string): Promise<DataFile> {
  // The YAML parser takes longer to load than a short run takes.
  const { readYaml } = await import('../board/yaml-file.js');
  return readYaml(decodeText(readInput(path), path), path);
}

/** The board file that was named, else a `board.yaml` beside the firmware. */
export function boardPathFor(firmwarePath: string, named: string | undefined): string | undefined {
  if (named !== undefined) return named;
  const folder = dirname(firmwarePath);
  const found = DISK.list(folder)?.find((name) => /^board\.ya?ml$/i.test(name));
  return found && join(folder, found);
}

/** Without a board file, a bare chip. */
export async function loadBoardConfig(firmwarePath: string, named: string | undefined): Promise<BoardConfig> {
  const path = boardPathFor(firmwarePath, named);
  return path === undefined ? bareBoard() : parseBoard(await loadYaml(path));
}
