import { MILLISECOND } from '../../base/time.js';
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

export type EnumerationStep =
  | { kind: 'reset' }
  | { kind: 'wait'; ticks: number }
  | { kind: 'request'; request: Request; optional?: boolean; take?: (data: number[]) => AnswerProblems }
  | { kind: 'bind'; interface: number };

const DEVICE_ADDRESS = 2;
const FIRST_READ = 64;
const STRING_READ = 255;

/** As far as a device must be taken before another host can take over. */
export function addressingSteps(): EnumerationStep[] {
  return [
    { kind: 'reset' },
    { kind: 'request', request: makeRequest(0, Standard.SET_ADDRESS, DEVICE_ADDRESS) },
    { kind: 'wait', ticks: 10 * MILLISECOND },
  ];
}

/** What Linux does, in its order. The list grows as descriptors arrive, but its beginning never changes. */
export function enumerationSteps(known: Descriptors): EnumerationStep[] {
  const configuration = configurationOf(known);
  return [
    { kind: 'reset' },
    { kind: 'request', request: getDescriptor(DescriptorType.device, 0, FIRST_READ), take: checkPacketSize },
    ...addressingSteps(),
    {
      kind: 'request',
      request: getDescriptor(DescriptorType.device, 0, DEVICE_DESCRIPTOR_BYTES),
      take: (data) => judge(parseDevice((known.device = data))),
    },
    {
      kind: 'request',
      request: getDescriptor(DescriptorType.configuration, 0, CONFIGURATION_HEADER_BYTES),
      take: (data) => ({ ...judge(parseConfiguration((known.configuration = data))), flaws: [] }),
    },
    {
      kind: 'request',
      request: getDescriptor(DescriptorType.configuration, 0, configuration?.totalLength ?? 0),
      take: (data) => judge(parseConfiguration((known.configuration = data))),
    },
    ...stringSteps(known),
    { kind: 'request', request: makeRequest(0, Standard.SET_CONFIGURATION, configuration?.value) },
    ...hidInterfaces(known).flatMap((each) => hidSteps(known, each)),
  ];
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
    optional: true,
    take(data) {
      known.strings[index] = data;
      const isLanguageList = index !== 0 && String(data) === String(languages);
      return {
        flaws: isLanguageList ? ['it is the list of languages, not text'] : parseString(data).problems,
      };
    },
  }));
}

function hidSteps(known: Descriptors, { number, reportLength }: HidInterface): EnumerationStep[] {
  const take = (data: number[]): AnswerProblems => {
    known.reports[number] = data;
    if (reportLength === 0)
      return { fatal: `interface ${number} has no HID descriptor with a report length` };
    const short =
      data.length < reportLength ? [`it has ${data.length} bytes, but ${reportLength} are declared`] : [];
    return { flaws: [...short, ...parseReportDescriptor(data).problems] };
  };
  return [
    { kind: 'request', request: hidRequest(Hid.SET_IDLE, 0, number), optional: true },
    { kind: 'request', request: getDescriptor(DescriptorType.report, 0, reportLength, number), take },
    { kind: 'bind', interface: number },
  ];
}
