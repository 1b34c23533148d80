import { hex } from '../../base/hex.js';
import { BOOT_LAYOUTS, bootKindOf } from '../../protocols/hid/boot.js';
import { type InputMap, mapInputs } from '../../protocols/hid/input-map.js';
import { describeProblem } from '../../protocols/hid/items.js';
import { reportBytes } from '../../protocols/hid/report.js';
import { parseReportDescriptor, type ReportDescriptor } from '../../protocols/hid/report-descriptor.js';
import {
  BULK_TRANSFER,
  type Configuration,
  type EndpointDescriptor,
  HID_CLASS,
  type InterfaceDescriptor,
  INTERRUPT_TRANSFER,
  parseConfiguration,
} from '../../protocols/usb/descriptors.js';
import { MAX_PAYLOAD } from '../../protocols/usb/packet.js';
import { DescriptorType, TO_HOST } from '../../protocols/usb/request.js';

export const PROFILES = ['linux', 'bios'] as const;
export type Profile = (typeof PROFILES)[number];

const LONGEST_REPORT_DESCRIPTOR = 4096;
/** In a HID descriptor, the type of the first descriptor that it lists. */
const LISTED_TYPE = 6;

/** The descriptors as the device sent them; empty until read. */
export interface Descriptors {
  device: number[];
  configuration: number[];
  /** By index; 0 is the list of languages. */
  strings: Record<number, number[]>;
  /** By interface number. */
  reports: Record<number, number[]>;
}

export function noDescriptors(): Descriptors {
  return { device: [], configuration: [], strings: {}, reports: {} };
}

export interface HidInterface extends InterfaceDescriptor {
  report: ReportDescriptor;
  inputs: InputMap;
  /** Why the host will not drive it, as far as it knows the descriptors. */
  refusal: string | undefined;
  input: EndpointDescriptor | undefined;
  output: EndpointDescriptor | undefined;
}

export function configurationOf({ configuration }: Descriptors): Configuration | undefined {
  return parseConfiguration(configuration).value;
}

/** As a host of this profile sees them. */
export function hidInterfaces(descriptors: Descriptors, profile: Profile): HidInterface[] {
  return (configurationOf(descriptors)?.interfaces ?? [])
    .filter((each) => each.class === HID_CLASS && each.alternate === 0)
    .map((each) => {
      const { report, refusal } = profile === 'bios' ? asBios(each) : asLinux(each, descriptors);
      const [input, output] = [TO_HOST, 0].map((direction) =>
        interruptEndpoint(profile === 'bios' ? each : withoutBulk(each), direction),
      );
      return {
        ...each,
        report,
        inputs: mapInputs(report),
        input,
        output,
        refusal: input ? refusal : 'it has no interrupt IN endpoint',
      };
    });
}

/** Why Linux does not even ask for an interface's report descriptor, with the place in the configuration. */
export function hidDescriptorFault(
  { offset, hidOffset, reportLength }: InterfaceDescriptor,
  configuration: readonly number[],
): { offset: number; text: string } | undefined {
  if (hidOffset === 0) return { offset, text: 'it has no HID descriptor of at least 9 bytes' };
  const type = configuration[hidOffset + LISTED_TYPE];
  if (type !== DescriptorType.report)
    return {
      offset: hidOffset + LISTED_TYPE,
      text: `its HID descriptor lists type ${hex(type)} first, not the report descriptor's 0x22`,
    };
  if (reportLength > 0 && reportLength <= LONGEST_REPORT_DESCRIPTOR) return undefined;
  return {
    offset: hidOffset + LISTED_TYPE + 1,
    text: `its HID descriptor declares a report descriptor of ${reportLength} bytes, outside 1 to ${LONGEST_REPORT_DESCRIPTOR}`,
  };
}

export function longestInputReport({ reports }: ReportDescriptor): number {
  return Math.max(0, ...reports.filter(({ kind }) => kind === 'input').map(reportBytes));
}

/** Zeros stand for what did not come, as in Linux's buffer. */
export function padded(bytes: readonly number[], length: number): number[] {
  return Array.from({ length: Math.max(length, bytes.length) }, (_, index) => bytes[index] ?? 0);
}

function interruptEndpoint(
  { endpoints }: InterfaceDescriptor,
  direction: number,
): EndpointDescriptor | undefined {
  return endpoints.find(
    ({ address, transferType }) => transferType === INTERRUPT_TRANSFER && (address & TO_HOST) === direction,
  );
}

/** Low speed has no bulk endpoints, so Linux polls one as an interrupt endpoint in every frame. */
function withoutBulk(each: InterfaceDescriptor): InterfaceDescriptor {
  const endpoints = each.endpoints.map((endpoint) =>
    endpoint.transferType === BULK_TRANSFER
      ? {
          ...endpoint,
          transferType: INTERRUPT_TRANSFER,
          interval: 1,
          maxPacket: Math.min(endpoint.maxPacket, MAX_PAYLOAD),
        }
      : endpoint,
  );
  return { ...each, endpoints };
}

function asLinux(
  each: InterfaceDescriptor,
  { configuration, reports }: Descriptors,
): Pick<HidInterface, 'report' | 'refusal'> {
  const sent = reports[each.number];
  const report = parseReportDescriptor(sent ? padded(sent, each.reportLength) : []);
  const refusal = sent && report.refusal && `in its report descriptor, ${describeProblem(report.refusal)}`;
  return { report, refusal: hidDescriptorFault(each, configuration)?.text ?? refusal };
}

function asBios(each: InterfaceDescriptor): Pick<HidInterface, 'report' | 'refusal'> {
  const report = BOOT_LAYOUTS[bootKindOf(each)];
  if (!report) return { report: parseReportDescriptor([]), refusal: 'it is no boot keyboard or boot mouse' };
  const [size, needed] = [interruptEndpoint(each, TO_HOST)?.maxPacket ?? 0, longestInputReport(report)];
  return {
    report,
    refusal:
      size < needed ? `its packets of ${size} bytes cannot hold a boot report of ${needed}` : undefined,
  };
}
