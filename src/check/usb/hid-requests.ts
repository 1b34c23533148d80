import type { HidInterface } from '../../parts/usb-host/device-model.js';
import { splitDescriptors } from '../../usb/descriptors.js';
import { blankReport, hasLeds, reportBytes } from '../../usb/report.js';
import { DescriptorType, getDescriptor, Hid, hidRequest, ReportType } from '../../usb/request.js';
import { type Answer, type Probe, sameBytes } from './probe.js';

export const Boot = { keyboard: 1, mouse: 2 } as const;
export const Protocol = { boot: 0, report: 1 } as const;
const SOME_IDLE_RATE = 0x3c;

/** 0 for an interface that is no boot device. */
export function bootKindOf({ subclass, protocol }: HidInterface): number {
  return subclass === 1 ? protocol : 0;
}

/** After HID 1.11 section 7 and appendix G. */
export function checkHidRequests(probe: Probe): void {
  for (const hid of probe.interfaces) {
    checkHidDescriptor(probe, hid);
    checkReportRequests(probe, hid);
    checkIdle(probe, hid);
    checkProtocol(probe, hid);
  }
}

interface Demand {
  /** What follows from a stall. Without it, the request is optional. */
  refusal?: 'error' | 'warning';
  isRight?: (data: number[]) => boolean;
  hint: string;
}

/** True if the request succeeded as it should. */
function judge({ verdicts }: Probe, answer: Answer, { refusal, isRight, hint }: Demand): boolean {
  const { status, data, name, outcome, address } = answer;
  if (status === 'ok' && (isRight?.(data) ?? true)) return true;
  const hangs = status === 'timeout' || status === 'no-answer';
  const severity = hangs ? 'error' : status === 'stall' ? refusal : (refusal ?? 'warning');
  const advice = refusal ? hint : `${hint}, or set STALL`;
  if (severity)
    verdicts.accuse(
      { code: 'usb-hid-request', severity, message: `for ${name}, ${outcome}`, hint: advice, address },
      advice,
    );
  return false;
}

function checkHidDescriptor(probe: Probe, { number, offset }: HidInterface): void {
  const { descriptors } = splitDescriptors(probe.descriptors.configuration.slice(offset));
  const bytes = descriptors.find(([, type]) => type === DescriptorType.hid) ?? [];
  judge(probe, probe.askAfresh(getDescriptor(DescriptorType.hid, 0, bytes.length, number)), {
    refusal: 'warning',
    isRight: (data) => sameBytes(data, bytes),
    hint: 'answer with the HID descriptor that the configuration holds for that interface',
  });
}

function checkReportRequests(probe: Probe, { number, report, output }: HidInterface): void {
  for (const layout of report.reports) {
    const { kind, id } = layout;
    const [value, length] = [(ReportType[kind] << 8) | id, reportBytes(layout)];
    if (kind === 'output') {
      // Only for LEDs do we know that a report of zeros is one that the device must take.
      const refusal = hasLeds(layout) && !output ? 'error' : undefined;
      const hint = 'clear EP0_W, take the data when EP0_W is set again, then send an empty packet';
      judge(probe, probe.askAfresh(hidRequest(Hid.SET_REPORT, value, number, length), blankReport(layout)), {
        refusal,
        hint,
      });
    } else {
      judge(probe, probe.askAfresh(hidRequest(Hid.GET_REPORT, value, number, length)), {
        refusal: kind === 'input' ? 'warning' : undefined,
        isRight: (data) => data.length === length && (id === 0 || data[0] === id),
        hint: `answer with the whole ${kind} report as it is now, with its id first if it has one`,
      });
    }
  }
}

function checkIdle(probe: Probe, hid: HidInterface): void {
  const refusal = bootKindOf(hid) === Boot.keyboard ? 'warning' : undefined;
  const set = probe.askAfresh(hidRequest(Hid.SET_IDLE, SOME_IDLE_RATE << 8, hid.number));
  const wasSet = judge(probe, set, {
    refusal,
    hint: 'keep the high byte of wValue as the idle rate, and send an empty packet',
  });
  if (!wasSet) probe.rewind();
  judge(probe, probe.ask(hidRequest(Hid.GET_IDLE, 0, hid.number, 1)), {
    refusal,
    isRight: (data) => !wasSet || sameBytes(data, [SOME_IDLE_RATE]),
    hint: 'answer with one byte: the rate of the last SET_IDLE',
  });
}

function checkProtocol(probe: Probe, hid: HidInterface): void {
  const isBoot = bootKindOf(hid) !== 0;
  const get = (expected: number): boolean =>
    judge(probe, probe.ask(hidRequest(Hid.GET_PROTOCOL, 0, hid.number, 1)), {
      refusal: isBoot ? 'warning' : undefined,
      isRight: (data) => !isBoot || sameBytes(data, [expected]),
      hint: 'answer with one byte: 1 after a bus reset, and then the wValue of the last SET_PROTOCOL',
    });
  const set = (protocol: number): boolean =>
    judge(probe, probe.ask(hidRequest(Hid.SET_PROTOCOL, protocol, hid.number)), {
      refusal: isBoot ? 'error' : undefined,
      hint: 'keep wValue as the protocol and send an empty packet; a BIOS needs this of a boot device',
    });
  probe.rewind();
  const canTell = get(Protocol.report);
  probe.rewind();
  if (!set(Protocol.boot) || !canTell || !isBoot || !get(Protocol.boot)) return;
  if (!set(Protocol.report) || !get(Protocol.report) || !set(Protocol.boot)) return;
  // After a BIOS, the operating system resets the bus and expects the report protocol.
  probe.host.enumerateAgain();
  if (probe.awaitEnumeration() === undefined) get(Protocol.report);
}
