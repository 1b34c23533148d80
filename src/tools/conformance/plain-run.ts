import { SECOND } from '../../base/time.js';
import { Board } from '../../board/board.js';
import type { BoardConfig } from '../../board/board-config.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { EngineName } from '../../sim/engine.js';
import type { FindingLog } from './finding-log.js';
import { workPeers } from './peers.js';
import { watchWarnings } from './run-warnings.js';
import { workParts } from './stimuli.js';

/** For firmware that has no host to speak to: runs it for a second, works its parts, and reports the warnings. */
export function checkPlainRun(
  firmware: Firmware,
  config: BoardConfig,
  findings: FindingLog,
  engine?: EngineName,
): void {
  const board = new Board(firmware, config, engine);
  watchWarnings(board, findings);
  board.runFor(SECOND);
  workParts(board);
  workPeers(board);
}
