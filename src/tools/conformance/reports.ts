import { bytesToHex, sameBytes } from '../../base/hex.js';
import { MILLISECOND } from '../../base/time.js';
import type { HidInterface } from '../../parts/usb-host/device-model.js';
import type { Completion } from '../../parts/usb-host/transfer.js';
import { Boot, bootKindOf, Protocol } from '../../protocols/hid/boot.js';
import { blankReport, layoutOf, readField, reportBytes } from '../../protocols/hid/report.js';
import { usageName } from '../../protocols/hid/usages.js';
import { Hid, hidRequest } from '../../protocols/usb/request.js';
import { describeInput, stimuliOf, type Stimulus } from './stimuli.js';
import type { UsbTester } from './tester.js';

/** For debouncing and a poll or two. */
const REACTION = 60 * MILLISECOND;
const IDLE_UNIT = 4 * MILLISECOND;
const IDLE_PERIODS = 5;
/** Lenient, since an image may not say that it is meant for 12 MHz. */
const FEWEST_REPEATS = 2;
const BOOT_KEYBOARD_BYTES = 8;
const BOOT_MOUSE_BYTES = 3;
/** In the boot protocol only the form of a report matters, so a few keys are enough. */
const BOOT_STIMULI = 8;

/** Works every key, button and axis of the board, and compares the reports that follow with their descriptor. */
export function checkReports(tester: UsbTester): void {
  const stimuli = stimuliOf(tester.board);
  const served = [0x81, ...(tester.board.firmware.image.options.ep2 === 'in' ? [0x82] : [])];
  // The others have a finding already, of which all else would be a consequence.
  const sound = tester.interfaces.filter(({ input }) => served.includes(input?.address ?? 0));
  const unheard = new Set(sound);
  const hear = (polls: Completion[], occasion: string): void => {
    for (const hid of sound) {
      for (const poll of pollsOf(hid, polls)) {
        unheard.delete(hid);
        const [problem, hint, severity] = mismatch(hid, poll) ?? [];
        if (problem && hint) report(tester, hid, `${occasion}, ${problem}`, hint, severity);
      }
    }
  };
  for (const stimulus of stimuli) {
    tester.rewind();
    hear(provoke(tester, stimulus), `after ${describeInput(stimulus.input)}`);
  }
  for (const hid of sound) {
    hear(checkIdleRate(tester, hid), 'while idle');
    checkBootReports(tester, hid, stimuli);
    checkOutput(tester, hid);
  }
  for (const { number } of unheard)
    tester.findings.undecided(
      'usb-report',
      `nothing on the board made interface ${number} send a report, so none was checked`,
    );
}

function report(
  { findings, descriptors }: UsbTester,
  { number }: HidInterface,
  message: string,
  hint: string,
  severity?: 'warning',
): void {
  const address = findings.locate(descriptors.reports[number]);
  findings.report(
    { code: 'usb-report', severity, message: `on interface ${number}, ${message}`, hint, address },
    `${number} ${hint}`,
  );
}

function listen(tester: UsbTester, duration: number): Completion[] {
  const polls: Completion[] = [];
  const stop = tester.host.queue.completed.listen((completion) => polls.push(completion));
  tester.wait(duration);
  stop();
  return polls;
}

function provoke(tester: UsbTester, { input, undo }: Stimulus): Completion[] {
  const slowest = Math.max(0, ...tester.interfaces.map((hid) => hid.input?.interval ?? 0)) * MILLISECOND;
  return [input, ...(undo ? [undo] : [])].flatMap((each) => {
    tester.act(each);
    return listen(tester, Math.max(REACTION, 2 * slowest));
  });
}

function pollsOf({ input }: HidInterface, polls: Completion[]): Completion[] {
  return polls.filter(
    ({ request, endpoint, status, data }) =>
      !request &&
      endpoint === input?.address &&
      (status === 'babble' || (status === 'ok' && data.length > 0)),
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

/** After HID 1.11 section 7.2.4. Only a boot keyboard must keep the rate, but asking makes others send reports too. */
function checkIdleRate(tester: UsbTester, hid: HidInterface): Completion[] {
  const units = Math.min(255, Math.max(25, hid.input?.interval ?? 0));
  const listenAt = (rate: number): Completion[] | undefined => {
    const { status } = tester.askFromMark(hidRequest(Hid.SET_IDLE, rate << 8, hid.number));
    const polls = pollsOf(hid, listen(tester, IDLE_PERIODS * units * IDLE_UNIT));
    return status === 'ok' ? polls : undefined;
  };
  const [repeated, quiet] = [listenAt(units), listenAt(0)];
  if (bootKindOf(hid) === Boot.keyboard) {
    const hint =
      'send a report when it changes, and again each time the idle rate has passed unless that is 0';
    const warn = (message: string): void =>
      report(tester, hid, `with an idle rate of ${message}`, hint, 'warning');
    if (repeated && repeated.length < FEWEST_REPEATS)
      warn(`${4 * units} ms, ${repeated.length} reports came in ${4 * units * IDLE_PERIODS} ms`);
    const repeats =
      quiet?.filter(({ data }, index) => index > 0 && sameBytes(data, quiet[index - 1].data)).length ?? 0;
    if (repeats > 1) warn(`0, an unchanged report came ${repeats} times`);
  }
  return [...(repeated ?? []), ...(quiet ?? [])];
}

/** After HID 1.11 appendix B. */
function checkBootReports(tester: UsbTester, hid: HidInterface, stimuli: Stimulus[]): void {
  const kind = bootKindOf(hid);
  if (kind !== Boot.keyboard && kind !== Boot.mouse) return;
  if (tester.askFromMark(hidRequest(Hid.SET_PROTOCOL, Protocol.boot, hid.number)).status !== 'ok') return;
  // A report that was waiting in the FIFO still has the old form.
  listen(tester, REACTION);
  const some = stimuli.filter((_, index) => index < BOOT_STIMULI || index >= stimuli.length - BOOT_STIMULI);
  const polls = some.flatMap((stimulus) => provoke(tester, stimulus));
  for (const { status, data } of pollsOf(hid, polls)) {
    const fits =
      kind === Boot.keyboard ? data.length === BOOT_KEYBOARD_BYTES : data.length >= BOOT_MOUSE_BYTES;
    if (status !== 'ok' || fits) continue;
    const form = kind === Boot.keyboard ? 'the modifiers, a zero and six keys' : 'the buttons, X and Y';
    const hint = `in the boot protocol send ${form}, without an id`;
    return report(tester, hid, `a report in the boot protocol has ${data.length} bytes`, hint);
  }
}

/** The controller takes the first packet by itself, so only a second shows that firmware reads the endpoint. */
function checkOutput(tester: UsbTester, hid: HidInterface): void {
  const layout = hid.report.reports.find(({ kind }) => kind === 'output');
  if (!hid.output || !layout) return;
  const { address: endpoint, interval, maxPacket } = hid.output;
  tester.rewind();
  const answers = [1, 2].map(() =>
    tester.transfer({ endpoint, interval, maxPacket, data: blankReport(layout) }),
  );
  if (answers.every(({ status }) => status !== 'timeout')) return;
  report(
    tester,
    hid,
    'endpoint 2 takes no more output reports',
    'when EP2_W is set, read FIFO 2 and clear EP2_W',
  );
}
