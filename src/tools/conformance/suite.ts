import type { CheckNote, Finding } from '../../analysis/check/finding.js';
import { Board } from '../../board/board.js';
import { type BoardConfig, withUsbHost } from '../../board/board-config.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { EngineName } from '../../sim/engine.js';
import { connects, enumerates } from './connection.js';
import { checkDescriptors } from './descriptors.js';
import { FindingLog } from './finding-log.js';
import { checkHidRequests } from './hid-requests.js';
import { checkLengths } from './lengths.js';
import { checkReportDescriptors } from './report-descriptors.js';
import { checkReports } from './reports.js';
import { checkResets } from './resets.js';
import { checkSecondEndpoint } from './second-endpoint.js';
import { checkStalls } from './stalls.js';
import { checkStrings } from './strings.js';
import { checkSuspend } from './suspend.js';
import { UsbTester } from './tester.js';

export interface UsbCheckResult {
  findings: Finding[];
  notes: CheckNote[];
  /** False if the firmware did not get through enumeration, on which all else depends. */
  ran: boolean;
}

/** The controller's own warnings that are findings too, with how to mend them. */
const MISUSES = {
  'usb-fifo-overrun': 'zero the count and the pointer before each packet, and move 8 bytes at most',
  'usb-fifo-busy': 'set EP0_W to lock the FIFO, then wait for EP0_BUSY to clear',
  'usb-wakeup-not-allowed': 'set DEVICE_RESUME only while REMOTE_WAKEUP reads 1',
} as const;

/** Runs the firmware on its board, with Linux's USB host in place of any other, against USB 1.1 chapter 9 and HID 1.11. */
export function checkUsb(firmware: Firmware, config: BoardConfig, engine?: EngineName): UsbCheckResult {
  const { usb } = firmware.image.device;
  if (!usb) return { findings: [], notes: [], ran: false };
  const board = new Board(firmware, withUsbHost(config, 'linux'), engine);
  const findings = new FindingLog(firmware);
  const ran = board.usbHost !== undefined && runSuite(new UsbTester(board, usb, board.usbHost, findings));
  return { findings: findings.findings, notes: findings.notes, ran };
}

function runSuite(tester: UsbTester): boolean {
  if (!connects(tester)) return false;
  const stopWatching = watchMisuse(tester);
  if (!enumerates(tester)) return false;
  checkDescriptors(tester);
  checkSecondEndpoint(tester);
  checkReportDescriptors(tester);
  checkLengths(tester, checkStrings(tester));
  for (const check of [checkStalls, checkHidRequests, checkReports, checkSuspend]) check(tester);
  // A host that breaks off a transfer can catch any firmware at its FIFO.
  stopWatching();
  checkResets(tester);
  return true;
}

function watchMisuse({ board, findings }: UsbTester): () => void {
  return board.circuit.warnings.raised.listen(({ code: raised, message, pc: address }) => {
    const code = (Object.keys(MISUSES) as (keyof typeof MISUSES)[]).find((each) => each === raised);
    if (code)
      findings.report({ code, severity: 'warning', message, hint: MISUSES[code], address }, String(address));
  });
}
