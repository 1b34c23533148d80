import { Board } from '../../board/board.js';
import { type BoardConfig, withUsbHost } from '../../board/board-config.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { EngineName } from '../../sim/engine.js';
import { connects, enumerates } from './connection.js';
import { checkDescriptors } from './descriptors.js';
import type { FindingLog } from './finding-log.js';
import { checkHidRequests } from './hid-requests.js';
import { checkLengths } from './lengths.js';
import { checkReportDescriptors } from './report-descriptors.js';
import { checkPeerReports, checkReports, ReportWatch } from './reports.js';
import { checkResets } from './resets.js';
import { watchWarnings } from './run-warnings.js';
import { checkSecondEndpoint } from './second-endpoint.js';
import { checkStalls } from './stalls.js';
import { checkStrings } from './strings.js';
import { checkSuspend } from './suspend.js';
import { UsbTester } from './tester.js';
import { checkUse } from './usb-use.js';
import { watchLeds } from './use/unlit-leds.js';

/**
 * Runs the firmware on its board, with Linux's USB host in place of any other, against USB 1.1 chapter 9 and HID 1.11.
 * False if it did not get through enumeration, on which all else depends.
 */
export function checkUsb(
  firmware: Firmware,
  config: BoardConfig,
  findings: FindingLog,
  engine?: EngineName,
): boolean {
  const { usb } = firmware.image.device;
  if (!usb) return false;
  const board = new Board(firmware, withUsbHost(config, 'linux'), engine);
  const isExpected = config.parts.some(({ kind }) => kind.type === 'usb-host');
  return (
    board.usbHost !== undefined &&
    runSuite(new UsbTester(board, usb, board.usbHost, findings, engine), isExpected)
  );
}

function runSuite(tester: UsbTester, isExpected: boolean): boolean {
  if (!connects(tester, isExpected)) return false;
  const stopWatching = watchWarnings(tester.board, tester.findings);
  const reportUnlit = watchLeds(tester.board, tester.findings);
  if (!enumerates(tester)) return false;
  checkDescriptors(tester);
  checkSecondEndpoint(tester);
  checkReportDescriptors(tester);
  checkLengths(tester, checkStrings(tester));
  checkStalls(tester);
  checkHidRequests(tester);
  const reports = new ReportWatch(tester);
  checkReports(tester, reports);
  checkPeerReports(tester, reports);
  checkSuspend(tester);
  // A host that breaks off a transfer can catch any firmware at its FIFO.
  stopWatching();
  checkResets(tester);
  // Last, so that it leaves out the states that the device has already failed to reach.
  watchWarnings(tester.board, tester.findings, false);
  if (checkUse(tester)) reportUnlit();
  reports.noteUnheard();
  return true;
}
