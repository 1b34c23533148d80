import { dirname } from 'node:path';

import { Board } from '../board/board.js';
import { bareBoard, type BoardConfig, diagnosticsOf, withHost } from '../board/board-config.js';
import { requireRunnable } from '../isa/device.js';
import { boardFileIn, DISK, portablePath } from './files.js';
import type { BoardFlags } from './flags.js';
import { inputsOf, loadFirmware, resolveTarget } from './load-firmware.js';
import { report } from './terminal.js';

/** The board file that was named, else a `board.yaml` beside the firmware. */
function boardPathFor(firmwarePath: string, named: string | undefined): string | undefined {
  return named ?? boardFileIn(dirname(firmwarePath));
}

/** Without a board file, a bare chip. Prints warnings. */
export async function loadBoardConfig(firmwarePath: string, flags: BoardFlags): Promise<BoardConfig> {
  const path = boardPathFor(firmwarePath, flags.board);
  if (path === undefined) return bareBoard();
  // The YAML parser takes longer to load than a short run takes.
  const { BoardReader } = await import('../board/board-reader.js');
  const config = new BoardReader(DISK, { includeDirs: flags.include?.map(portablePath) }).board(path);
  report(diagnosticsOf(config));
  return config;
}

/** The board of a command that runs firmware, with the files that its outputs must not replace. */
export async function loadBoard(
  named: string,
  given: BoardFlags & { usb?: boolean; seed?: number },
): Promise<{ board: Board; inputs: string[] }> {
  const { path, flags } = await resolveTarget(named, given);
  const firmware = loadFirmware(path, flags);
  requireRunnable(firmware.image.device);
  const config = await loadBoardConfig(path, flags);
  config.seed = flags.seed ?? config.seed;
  const board = new Board(firmware, flags.usb ? withHost(config, 'usb-host') : config, flags.engine);
  return { board, inputs: [...inputsOf(path, firmware, boardPathFor(path, flags.board)), ...config.files] };
}
