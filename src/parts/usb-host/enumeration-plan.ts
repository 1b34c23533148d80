import { MILLISECOND } from '../../base/time.js';
import { Boot, BOOT_LAYOUTS, bootKindOf, Protocol } from '../../protocols/hid/boot.js';
import { isIgnoredInput } from '../../protocols/hid/input-map.js';
import { describeProblem } from '../../protocols/hid/items.js';
import { parseReportDescriptor } from '../../protocols/hid/report-descriptor.js';
import {
  CONFIGURATION_HEADER_BYTES,
  DEVICE_DESCRIPTOR_BYTES,
  parseConfiguration,
  parseDevice,
  parseString,
} from '../../protocols/usb/descriptors.js';
import { MAX_PAYLOAD } from '../../protocols/usb/packet.js';
import {
  DescriptorType,
  getDescriptor,
  Hid,
  hidRequest,
  makeRequest,
  type Request,
  Standard,
  US_ENGLISH,
  wordAt,
} from '../../protocols/usb/request.js';
import { configurationOf, type Descriptors, type HidInterface, hidInterfaces } from './device-model.js';

/** What is wrong with an answer. The host gives up on a `fatal` one, and carries on after `flaws`. */
export interface AnswerProblems {
  fatal?: string;
  flaws?: string[];
}

interface RequestStep {
  kind: 'request';
  request: Request;
  /** Without this, a failure ends the whole attempt. */
  ifFailed?: 'carry on' | 'refuse the interface';
  take?: (data: number[]) => AnswerProblems;
}

/** `hid` is the interface that a step is for. Once that is refused, its remaining steps are left out. */
export type EnumerationStep =
  | (({ kind: 'reset' } | { kind: 'wait'; ticks: number } | RequestStep) & { hid?: HidInterface })
  | { kind: 'bind'; hid: HidInterface };

const DEVICE_ADDRESS = 2;
const FIRST_READ = 64;
const STRING_READ = 255;
/** SeaBIOS repeats keys by this idle rate: 32 ms, in units of 4. */
const BIOS_IDLE_RATE = 8;

/** As far as a device must be taken before another host can take over. */
export function addressingSteps(): EnumerationStep[] {
  return [
    { kind: 'reset' },
    { kind: 'request', request: makeRequest(0, Standard.SET_ADDRESS, DEVICE_ADDRESS) },
    { kind: 'wait', ticks: 10 * MILLISECOND },
  ];
}

/** What Linux does, in its order. The list grows as descriptors arrive, but its beginning never changes. */
export function linuxSteps(known: Descriptors): EnumerationStep[] {
  return [
    { kind: 'reset' },
    { kind: 'request', request: getDescriptor(DescriptorType.device, 0, FIRST_READ), take: checkPacketSize },
    ...addressingSteps(),
    {
      kind: 'request',
      request: getDescriptor(DescriptorType.device, 0, DEVICE_DESCRIPTOR_BYTES),
      take: (data) => judge(parseDevice((known.device = data))),
    },
    ...configurationSteps(known),
    ...stringSteps(known),
    configuringStep(known),
    ...hidInterfaces(known, 'linux').flatMap((each) => hidSteps(known, each)),
  ];
}

/** What SeaBIOS does, in its order, but for each boot interface. */
export function biosSteps(known: Descriptors): EnumerationStep[] {
  const all = hidInterfaces(known, 'bios');
  const boot = all.filter((each) => bootKindOf(each) in BOOT_LAYOUTS);
  return [
    ...addressingSteps(),
    {
      kind: 'request',
      request: getDescriptor(DescriptorType.device, 0, MAX_PAYLOAD),
      take: (data) => checkPacketSize((known.device = data)),
    },
    ...configurationSteps(known),
    configuringStep(known),
    // Other interfaces are worth a warning only if the device has nothing for a BIOS.
    ...(boot.length > 0 ? boot : all).flatMap(bootSteps),
  ];
}

function configurationSteps(known: Descriptors): EnumerationStep[] {
  return [
    {
      kind: 'request',
      request: getDescriptor(DescriptorType.configuration, 0, CONFIGURATION_HEADER_BYTES),
      take: (data) => ({ ...judge(parseConfiguration((known.configuration = data))), flaws: [] }),
    },
    {
      kind: 'request',
      request: getDescriptor(DescriptorType.configuration, 0, configurationOf(known)?.totalLength ?? 0),
      take: (data) => judge(parseConfiguration((known.configuration = data))),
    },
  ];
}

function configuringStep(known: Descriptors): EnumerationStep {
  return {
    kind: 'request',
    request: makeRequest(0, Standard.SET_CONFIGURATION, configurationOf(known)?.value),
  };
}

function judge({ value, problems }: { value: unknown; problems: string[] }): AnswerProblems {
  return value === undefined ? { fatal: problems[0] } : { flaws: problems };
}

function checkPacketSize(data: number[]): AnswerProblems {
  if (data.length < 8) return { fatal: `the answer has only ${data.length} bytes` };
  if (data[1] !== DescriptorType.device)
    return { fatal: `the answer's type byte is ${data[1]} instead of 1` };
  return data[7] === MAX_PAYLOAD
    ? {}
    : { fatal: `bMaxPacketSize0 is ${data[7]}, but low speed allows only 8` };
}

function stringSteps(known: Descriptors): EnumerationStep[] {
  const device = parseDevice(known.device).value;
  const indexes = device
    ? [device.productString, device.manufacturerString, device.serialString].filter(Boolean)
    : [];
  const languages = known.strings[0] ?? [];
  const language = languages.length >= 4 ? wordAt(languages, 2) : US_ENGLISH;
  return (indexes.length > 0 ? [0, ...indexes] : []).map((index) => ({
    kind: 'request',
    request: getDescriptor(DescriptorType.string, index, STRING_READ, index === 0 ? 0 : language),
    ifFailed: 'carry on',
    take(data) {
      known.strings[index] = data;
      const isLanguageList = index !== 0 && String(data) === String(languages);
      return {
        flaws: isLanguageList ? ['it is the list of languages, not text'] : parseString(data).problems,
      };
    },
  }));
}

function hidSteps(known: Descriptors, hid: HidInterface): EnumerationStep[] {
  const { number, reportLength } = hid;
  const take = (data: number[]): AnswerProblems => {
    known.reports[number] = data;
    if (data.length < reportLength)
      return { flaws: [`it has ${data.length} bytes, but ${reportLength} are declared`] };
    const report = parseReportDescriptor(data);
    if (!report.refusal && isIgnoredInput(report))
      return {
        flaws: ['no collection has the usage of an input device, so its keys and controls are ignored'],
      };
    return { flaws: report.flaws.slice(0, 1).map(describeProblem) };
  };
  return [
    { kind: 'request', hid, request: hidRequest(Hid.SET_IDLE, 0, number), ifFailed: 'carry on' },
    {
      kind: 'request',
      hid,
      request: getDescriptor(DescriptorType.report, 0, reportLength, number),
      take,
      ifFailed: 'refuse the interface',
    },
    { kind: 'bind', hid },
  ];
}

function bootSteps(hid: HidInterface): EnumerationStep[] {
  const { number } = hid;
  const idle = hidRequest(Hid.SET_IDLE, BIOS_IDLE_RATE << 8, number);
  return [
    {
      kind: 'request',
      hid,
      request: hidRequest(Hid.SET_PROTOCOL, Protocol.boot, number),
      ifFailed: 'refuse the interface',
    },
    ...(bootKindOf(hid) === Boot.keyboard
      ? [{ kind: 'request', hid, request: idle, ifFailed: 'carry on' } as const]
      : []),
    { kind: 'bind', hid },
  ];
}
