import { bytesToHex } from '../../base/hex.js';
import { toSeconds } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { type Completion, describeFailure, describeTransfer } from '../../parts/usb-host/transfer.js';
import type { UsbHost } from '../../parts/usb-host/usb-host.js';
import { decodeReport, layoutOf, reportBytes } from '../../protocols/hid/report.js';
import { Page, usageName, usagePageOf } from '../../protocols/hid/usages.js';
import { TO_HOST } from '../../protocols/usb/request.js';
import type { Sink, Trace } from './trace.js';

export interface LogEntry {
  start: number;
  end: number;
  text: string;
  /** For a USB transfer. */
  completion?: Completion;
}

const PORT_EVENTS: Record<string, string> = {
  settling: 'device connected',
  resetting: 'bus reset',
  suspended: 'suspend',
  resuming: 'resume',
  empty: 'device disconnected',
};

/** What happens on USB, in words: changes of the port's state, and each transfer when it is over. */
export function logUsb(board: Board, write: Sink<LogEntry>): Trace {
  const host = board.usbHost;
  const stops = [
    host?.port.phaseChanged.listen((phase) => {
      if (phase in PORT_EVENTS) write({ start: board.now, end: board.now, text: PORT_EVENTS[phase] });
    }),
    host?.queue.completed.listen((completion) => {
      if (completion.status === 'aborted' && !completion.request) return;
      const { started: start, time: end } = completion;
      write({ start, end, text: describeCompletion(host, completion), completion });
    }),
  ];
  return { finish: () => stops.forEach((stop) => stop?.()) };
}

export function logPs2(board: Board, write: Sink<LogEntry>): Trace {
  const stop = board.ps2Host?.transferred.listen(({ sender, byte, start, end }) =>
    write({ start, end, text: `${sender} sends ${bytesToHex([byte])}` }),
  );
  return { finish: () => stop?.() };
}

export function formatEntry({ end, text }: LogEntry): string {
  return `${toSeconds(end).toFixed(6).padStart(11)}  ${text}`;
}

export function describeCompletion(host: UsbHost, completion: Completion): string {
  const { status, data, endpoint, request } = completion;
  const name = describeTransfer(completion);
  if (status !== 'ok') return `${name}: ${describeFailure(completion)}`;
  const meaning = request || !(endpoint & TO_HOST) ? '' : describeReport(host, endpoint & 15, data);
  return `${name}: ${bytesToHex(data, ' ') || 'ok'}${meaning && `  (${meaning})`}`;
}

/** The keys and buttons that are down and the values that are not zero, such as `LeftShift H` or `button1 x=3`. */
export function describeReport(host: UsbHost, endpoint: number, data: readonly number[]): string {
  const hid = host.hid.interfaces.find(({ input }) => input?.address === (TO_HOST | endpoint));
  const layout = hid && layoutOf(hid.report, 'input', data);
  if (layout && data.length > 0 && data.length < reportBytes(layout) && host.profile === 'linux')
    return `dropped: shorter than ${reportBytes(layout)} bytes`;
  const active = (layout ? decodeReport(layout, data) : []).filter(({ value }) => value !== 0);
  const isSwitch = (usage: number): boolean =>
    usagePageOf(usage) === Page.keyboard || usagePageOf(usage) === Page.button;
  return active
    .map(({ usage, value }) => (isSwitch(usage) ? usageName(usage) : `${usageName(usage)}=${value}`))
    .join(' ');
}
