import { checkFirmware, type CheckResult } from '../../analysis/check/check.js';
import type { BoardConfig } from '../../board/board-config.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { EngineName } from '../../sim/engine.js';
import { checkUsb } from './suite.js';

/** All that `em78 check` does: it follows the firmware's paths, and runs it against a USB host. */
export function checkOnBoard(firmware: Firmware, board: BoardConfig, engine?: EngineName): CheckResult {
  const usb = checkUsb(firmware, board, engine);
  const { findings, notes, ...rest } = checkFirmware(firmware, board.chip);
  return {
    ...rest,
    findings: [...findings, ...usb.findings],
    notes: [...notes, ...usb.notes],
    usbChecked: usb.ran,
  };
}
