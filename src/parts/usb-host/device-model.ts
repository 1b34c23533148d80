import { parseReportDescriptor, type ReportDescriptor } from '../../protocols/hid/report-descriptor.js';
import {
  type Configuration,
  type EndpointDescriptor,
  HID_CLASS,
  type InterfaceDescriptor,
  INTERRUPT_TRANSFER,
  parseConfiguration,
} from '../../protocols/usb/descriptors.js';
import { TO_HOST } from '../../protocols/usb/request.js';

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
  input: EndpointDescriptor | undefined;
  output: EndpointDescriptor | undefined;
}

export function configurationOf({ configuration }: Descriptors): Configuration | undefined {
  return parseConfiguration(configuration).value;
}

export function hidInterfaces(descriptors: Descriptors): HidInterface[] {
  return (configurationOf(descriptors)?.interfaces ?? [])
    .filter((each) => each.class === HID_CLASS && each.alternate === 0)
    .map((each) => {
      const endpoint = (direction: number): EndpointDescriptor | undefined =>
        each.endpoints.find(
          ({ address, transferType }) =>
            transferType === INTERRUPT_TRANSFER && (address & TO_HOST) === direction,
        );
      const report = parseReportDescriptor(descriptors.reports[each.number] ?? []);
      return { ...each, report, input: endpoint(TO_HOST), output: endpoint(0) };
    });
}
