import type { Board } from '../../board/board.js';
import { formatEntry, logPs2, logUsb } from './host-log.js';
import { logRadio } from './radio-log.js';
import type { Sink, Trace } from './trace.js';

export type LogName = 'usb' | 'ps2' | 'radio';

/** The part that each log needs, and the board to watch. Of several hosts, it is the first. */
export const LOGS = {
  usb: { part: 'usb-host', start: logUsb, boardOf: (main) => main.boards.find(({ usbHost }) => usbHost) },
  ps2: { part: 'ps2-host', start: logPs2, boardOf: (main) => main.boards.find(({ ps2Host }) => ps2Host) },
  radio: {
    part: 'radio',
    start: logRadio,
    boardOf: (main) => (main.air.antennas.length > 0 ? main : undefined),
  },
} satisfies Record<LogName, { part: string; start: typeof logUsb; boardOf(main: Board): Board | undefined }>;

export function startLog(main: Board, name: LogName, show: Sink<string>): Trace {
  const { start, boardOf } = LOGS[name];
  return start(boardOf(main) ?? main, (entry) => show(formatEntry(entry)));
}
