import { bytesToHex, sameBytes } from '../../base/hex.js';
import type { HidInterface } from '../../parts/usb-host/device-model.js';
import type { Completion } from '../../parts/usb-host/transfer.js';
import type { UsbHost } from '../../parts/usb-host/usb-host.js';
import { Boot, bootKindOf } from '../../protocols/hid/boot.js';
import { decodeReport, layoutOf, readField, reportBytes } from '../../protocols/hid/report.js';
import type { ReportLayout } from '../../protocols/hid/report-descriptor.js';
import { isVendorDefined, usageName } from '../../protocols/hid/usages.js';
import { getReport } from './hid-requests.js';
import { checkIdleRate } from './idle-rate.js';
import { checkOutputs } from './output-reports.js';
import { workPeers } from './peers.js';
import { isPollOf, listen, reactionTime, reportFault, servedInterfaces } from './polls.js';
import { describeInput, someStimuliOf, type Stimulus } from './stimuli.js';
import type { UsbTester } from './tester.js';

const BOOT_KEYBOARD_BYTES = 8;
const BOOT_MOUSE_BYTES = 3;

/** Compares every input report with its descriptor, from now on. */
export class ReportWatch {
  /** What caused the reports to come, for messages. */
  occasion = 'while the device is in use';
  private readonly unheard: Set<HidInterface>;

  constructor(private readonly tester: UsbTester) {
    const served = servedInterfaces(tester);
    this.unheard = new Set(served);
    tester.host.queue.completed.listen((poll) => {
      const hid = served.find((each) => isPollOf(each, poll));
      if (!hid) return;
      this.unheard.delete(hid);
      const [problem, hint, severity] = mismatch(hid, poll) ?? [];
      if (problem && hint) reportFault(tester, hid, `${this.occasion}, ${problem}`, hint, severity);
    });
  }

  noteUnheard(): void {
    for (const { number } of this.unheard)
      this.tester.findings.undecided(
        'usb-report',
        `nothing on the board made interface ${number} send a report, so none was checked`,
      );
  }
}

/** A few reports of each part and at each idle rate. The watch sees the others when the device is used. */
export function checkReports(tester: UsbTester, watch: ReportWatch): void {
  const { occasion } = watch;
  for (const stimulus of someStimuliOf(tester.board)) {
    watch.occasion = `after ${describeInput(stimulus.input)}`;
    provoke(tester, stimulus);
  }
  watch.occasion = 'while idle';
  for (const hid of servedInterfaces(tester)) checkIdleRate(tester, hid);
  watch.occasion = occasion;
  for (const hid of servedInterfaces(tester)) checkOutputs(tester, hid);
}

export function checkPeerReports(tester: UsbTester, watch: ReportWatch): void {
  const { occasion } = watch;
  watch.occasion = 'while the peers are in use';
  tester.rewind();
  workPeers(tester.board);
  watch.occasion = occasion;
}

function provoke(tester: UsbTester, { input, undo }: Stimulus): void {
  tester.rewind();
  for (const each of undo ? [input, undo] : [input]) {
    tester.act(each);
    const polls = listen(tester, reactionTime(tester));
    for (const hid of servedInterfaces(tester)) {
      const last = polls.findLast((poll) => isPollOf(hid, poll));
      if (last && !mismatch(hid, last)) checkAskedReport(tester, hid, last.data, describeInput(each));
    }
  }
}

/** After HID 1.11 section 7.2.1: GET_REPORT gives the state that the endpoint has last told of. */
function checkAskedReport(tester: UsbTester, hid: HidInterface, sent: number[], cause: string): void {
  const layout = layoutOf(hid.report, 'input', sent) as ReportLayout;
  const stateIn = (data: number[]): string =>
    decodeReport(layout, data)
      .flatMap(({ usage, value, relative }) =>
        relative || isVendorDefined(usage) ? [] : `${usage}=${value}`,
      )
      .sort()
      .join();
  const { status, data, name, outcome, address } = tester.ask(getReport(hid.number, layout));
  if (status !== 'ok' || data.length !== sent.length || stateIn(data) === stateIn(sent)) return;
  const later = listen(tester, reactionTime(tester)).filter((poll) => isPollOf(hid, poll));
  if (later.some((poll) => !sameBytes(poll.data, sent))) return;
  tester.report(
    'usb-hid-request',
    `after ${cause}, the endpoint sent ${bytesToHex(sent, ' ')}, but for ${name}, ${outcome}`,
    'answer with the whole input report as it is now, with its id first if it has one',
    { severity: 'warning', address },
  );
}

function mismatch(
  { report }: HidInterface,
  { status, data, length, maxPacket }: Completion,
): [problem: string, hint: string, severity?: 'warning'] | undefined {
  const sendExactly = 'send as many bytes as the fields of the descriptor add up to';
  if (status === 'babble' && length - data.length < maxPacket)
    return [
      `a report was longer than the ${length} bytes of the longest input report, so Linux loses it`,
      sendExactly,
    ];
  if (status === 'babble')
    return ["a packet was longer than the endpoint's wMaxPacketSize", 'raise wMaxPacketSize, or send less'];
  const name = `the report ${bytesToHex(data, ' ')}`;
  const layout = layoutOf(report, 'input', data);
  if (!layout) return [`${name} matches no input report of the descriptor`, 'start each report with its id'];
  if (data.length !== reportBytes(layout))
    return [`${name} has ${data.length} bytes instead of ${reportBytes(layout)}`, sendExactly];
  for (const field of layout.fields.filter(({ nullable, min, max }) => !nullable && min < max)) {
    const { variable, min, max, usages } = field;
    // In a list, 0 stands for no usage whatever the range.
    const values = readField(layout, field, data);
    const index = values.findIndex((value) => (value < min || value > max) && (variable || value !== 0));
    const what = variable ? `${usageName(usages[index] ?? 0)}=` : 'the list entry ';
    if (index >= 0)
      return [
        `${name} has ${what}${values[index]}, outside ${min} to ${max}`,
        'limit the value, or widen the logical range',
        'warning',
      ];
  }
  return undefined;
}

/** After HID 1.11 appendix B. The host is a BIOS, which itself does not look at a report's length. */
export function watchBootReports(tester: UsbTester, host: UsbHost): void {
  host.queue.completed.listen((poll) => {
    const hid = host.hid.interfaces.find((each) => isPollOf(each, poll));
    if (!hid || poll.status !== 'ok') return;
    const { length } = poll.data;
    const isKeyboard = bootKindOf(hid) === Boot.keyboard;
    if (isKeyboard ? length === BOOT_KEYBOARD_BYTES : length >= BOOT_MOUSE_BYTES) return;
    const form = isKeyboard ? 'the modifiers, a zero and six keys' : 'the buttons, X and Y';
    const hint = `in the boot protocol send ${form}, without an id`;
    reportFault(tester, hid, `a report in the boot protocol has ${length} bytes`, hint);
  });
}
