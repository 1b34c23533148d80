import { formatFinding, formatSummary, resultToJson } from '../../analysis/check/report.js';
import { checkOnBoard } from '../../tools/conformance/check-on-board.js';
import { EXIT, type ExitStatus } from '../exit.js';
import type { BoardFlags } from '../flags.js';
import { loadBoardConfig } from '../load-board.js';
import { loadFirmware, resolveTarget } from '../load-firmware.js';
import { print, printJson } from '../terminal.js';

export async function run(named: string, given: BoardFlags & { json?: boolean }): Promise<ExitStatus> {
  const { path, flags } = await resolveTarget(named, given);
  const firmware = loadFirmware(path, flags);
  const result = checkOnBoard(firmware, await loadBoardConfig(path, flags), flags.engine);
  if (flags.json) {
    printJson(resultToJson(result), 2);
  } else {
    for (const finding of [...result.findings, ...result.notes]) print(`${formatFinding(finding, path)}\n`);
    print(formatSummary(result));
  }
  return result.findings.some(({ severity }) => severity === 'error') ? EXIT.firmwareFault : EXIT.fine;
}
