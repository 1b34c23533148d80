import type { Firmware } from '../../asm/source-map.js';
import { type BoardConfig, withHost } from '../../board/board-config.js';
import { Board } from '../../board/board.js';
import type { EngineName } from '../../chip/engine.js';
import type { Doubt, Finding } from '../finding.js';
import { connects, enumerates } from './connection.js';
import { checkDescriptors } from './descriptors.js';
import { checkHidRequests } from './hid-requests.js';
import { checkLengths } from './lengths.js';
import { Probe } from './probe.js';
import { checkReportDescriptors } from './report-descriptors.js';
import { checkReports } from './reports.js';
import { checkResets } from './resets.js';
import { checkStalls } from './stalls.js';
import { checkStrings } from './strings.js';
import { checkSuspend } from './suspend.js';
import { Verdicts } from './verdicts.js';

export interface UsbCheckResult {
  findings: Finding[];
  notes: Doubt[];
  /** False if the firmware did not get through enumeration, on which all else depends. */
  ran: boolean;
}

/** The controller's own warnings that are findings too, with how to mend them. */
const MISUSES = {
  'usb-fifo-overrun': 'zero the count and the pointer before each packet, and move 8 bytes at most',
  'usb-fifo-busy': 'set EP0_W to lock the FIFO, then wait for EP0_BUSY to clear',
  'usb-wakeup-not-allowed': 'set DEVICE_RESUME only while REMOTE_WAKEUP reads 1',
} as const;

/** Runs the firmware on its board, with a USB host in place of any other, against USB 1.1 chapter 9 and HID 1.11. */
export function checkUsb(firmware: Firmware, config: BoardConfig, engine?: EngineName): UsbCheckResult {
  const board = new Board(firmware, withHost(config, 'usb-host'), engine);
  const verdicts = new Verdicts(firmware);
  const ran = board.usbHost !== undefined && runSuite(new Probe(board, board.usbHost, verdicts));
  return { findings: verdicts.findings, notes: verdicts.notes, ran };
}

function runSuite(probe: Probe): boolean {
  if (!connects(probe)) return false;
  const stopWatching = watchMisuse(probe);
  if (!enumerates(probe)) return false;
  checkDescriptors(probe);
  checkReportDescriptors(probe);
  checkLengths(probe, checkStrings(probe));
  for (const check of [checkStalls, checkHidRequests, checkReports, checkSuspend]) check(probe);
  // A host that breaks off a transfer can catch any firmware at its FIFO.
  stopWatching();
  checkResets(probe);
  return true;
}

function watchMisuse({ board, verdicts }: Probe): () => void {
  return board.circuit.warnings.raised.listen(({ code: raised, message, pc: address }) => {
    const code = (Object.keys(MISUSES) as (keyof typeof MISUSES)[]).find((each) => each === raised);
    if (code)
      verdicts.accuse({ code, severity: 'warning', message, hint: MISUSES[code], address }, String(address));
  });
}
