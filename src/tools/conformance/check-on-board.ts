import { checkFirmware, type CheckResult } from '../../analysis/check/check.js';
import type { Finding } from '../../analysis/check/finding.js';
import type { BoardConfig } from '../../board/board-config.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { EngineName } from '../../sim/engine.js';
import { FindingLog } from './finding-log.js';
import { notePeers } from './peers.js';
import { checkPlainRun } from './plain-run.js';
import { checkPs2 } from './ps2/suite.js';
import { checkUsb } from './suite.js';

/** All that `em78 check` does: it follows the firmware's paths, and uses the device on a USB and on a PS/2 host. */
export function checkOnBoard(firmware: Firmware, board: BoardConfig, engine?: EngineName): CheckResult {
  const { findings, notes, ...rest } = checkFirmware(firmware, board.chip);
  const run = checkOnHosts(firmware, board, findings, engine);
  return { ...rest, ...run, findings: [...findings, ...run.findings], notes: [...notes, ...run.notes] };
}

/** The part of it that runs the firmware. It does not repeat what is `known`. */
export function checkOnHosts(
  firmware: Firmware,
  board: BoardConfig,
  known: Finding[] = [],
  engine?: EngineName,
): Pick<CheckResult, 'findings' | 'notes' | 'usbChecked' | 'ps2Checked' | 'wasRunAlone'> {
  if (firmware.image.device.cannotRun) return { findings: [], notes: [] };
  const log = new FindingLog(firmware, known);
  if (!firmware.image.device.usb && !board.parts.some(({ kind }) => kind.type === 'ps2-host')) {
    checkPlainRun(firmware, board, log, engine);
    notePeers(board, log, true);
    return {
      findings: log.findings,
      notes: log.notes,
      usbChecked: false,
      ps2Checked: false,
      wasRunAlone: true,
    };
  }
  const usbChecked = checkUsb(firmware, board, log, engine);
  const ps2Checked = checkPs2(firmware, board, log, engine);
  notePeers(board, log, usbChecked || ps2Checked);
  return { findings: log.findings, notes: log.notes, usbChecked, ps2Checked };
}
