import { bytesToHex, hex } from '../../src/base/hex.js';
import type { Descriptors } from '../../src/parts/usb-host/device-model.js';
import { describeProblem } from '../../src/protocols/hid/items.js';
import { reportBytes } from '../../src/protocols/hid/report.js';
import {
  parseReportDescriptor,
  type ReportField,
  type ReportLayout,
} from '../../src/protocols/hid/report-descriptor.js';
import { isKey, type Usage, usageName } from '../../src/protocols/hid/usages.js';
import {
  type EndpointDescriptor,
  HID_CLASS,
  type InterfaceDescriptor,
  parseConfiguration,
  parseDevice,
  parseString,
  usbId,
} from '../../src/protocols/usb/descriptors.js';
import { TO_HOST } from '../../src/protocols/usb/request.js';

export interface TreeNode {
  label: string;
  value: string;
  children?: TreeNode[];
  isProblem?: boolean;
}

const TRANSFER_TYPES = ['control', 'isochronous', 'bulk', 'interrupt'];
const BOOT_PROTOCOLS = ['', ', boot keyboard', ', boot mouse'];

const leaf = (label: string, value: string): TreeNode => ({ label, value });
const problemsOf = (problems: string[]): TreeNode[] =>
  problems.map((value) => ({ label: 'Malformed', value, isProblem: true }));
const bcd = (value: number): string => `${(value >> 8).toString(16)}.${bytesToHex([value & 0xff])}`;
const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

function bytesNode(bytes: number[]): TreeNode {
  return { label: 'Bytes', value: `${bytes.length}`, children: [leaf('', bytesToHex(bytes, ' '))] };
}

/** What the host has read of a device so far, in words. */
export function descriptorTree(descriptors: Descriptors): TreeNode[] {
  const { device, configuration } = descriptors;
  return [
    ...(device.length > 0 ? [deviceNode(descriptors)] : []),
    ...(configuration.length > 0 ? [configurationNode(descriptors)] : []),
  ];
}

function deviceNode({ device: bytes, strings }: Descriptors): TreeNode {
  const { value: device, problems } = parseDevice(bytes);
  if (!device) return { label: 'Device', value: 'not read in full', children: [bytesNode(bytes)] };
  const text = (label: string, index: number): TreeNode[] => {
    if (index === 0 || !strings[index]) return [];
    const parsed = parseString(strings[index]);
    return [leaf(label, parsed.value ?? ''), ...problemsOf(parsed.problems)];
  };
  const children = [
    ...text('Product', device.productString),
    ...text('Manufacturer', device.manufacturerString),
    ...text('Serial number', device.serialString),
    leaf('USB version', bcd(device.usbVersion)),
    leaf('Release', bcd(device.release)),
    leaf('Class', device.class === 0 ? 'set by each interface' : hex(device.class)),
    leaf('Endpoint 0', `packets of ${device.maxPacket} bytes`),
    ...problemsOf(problems),
    bytesNode(bytes),
  ];
  return { label: 'Device', value: usbId(device), children };
}

function configurationNode({ configuration: bytes, reports }: Descriptors): TreeNode {
  const { value, problems } = parseConfiguration(bytes);
  const children = [
    ...(value?.interfaces ?? []).map((each) => interfaceNode(each, reports[each.number])),
    ...problemsOf(problems),
    bytesNode(bytes),
  ];
  const summary = value ? `${value.milliamps} mA${value.remoteWakeup ? ', remote wake-up' : ''}` : '';
  return { label: `Configuration ${value?.value ?? ''}`, value: summary, children };
}

function interfaceNode(each: InterfaceDescriptor, report: number[] | undefined): TreeNode {
  const children = each.endpoints.map(endpointNode);
  if (report) {
    const { reports, applications, refusal, flaws } = parseReportDescriptor(report);
    const problems = (refusal ? [refusal] : flaws).map(describeProblem);
    children.push({
      label: 'Reports',
      value: applications.map(usageName).join(', '),
      children: [...reports.map(reportNode), ...problemsOf(problems), bytesNode(report)],
    });
  }
  const boot = each.subclass === 1 ? (BOOT_PROTOCOLS[each.protocol] ?? '') : '';
  return {
    label: `Interface ${each.number}`,
    value: each.class === HID_CLASS ? `HID${boot}` : `class ${hex(each.class)}`,
    children,
  };
}

function endpointNode({ address, transferType, maxPacket, interval }: EndpointDescriptor): TreeNode {
  const label = `Endpoint ${address & 15} ${address & TO_HOST ? 'IN' : 'OUT'}`;
  return leaf(label, `${TRANSFER_TYPES[transferType]}, ${count(maxPacket, 'byte')} every ${interval} ms`);
}

function reportNode(layout: ReportLayout): TreeNode {
  const { kind, id, fields } = layout;
  const label = `${kind[0].toUpperCase()}${kind.slice(1)}${id === 0 ? '' : ` ${id}`}`;
  return { label, value: count(reportBytes(layout), 'byte'), children: fields.map(fieldNode) };
}

/** A run of more than two is given by its ends. */
function describeUsages(usages: Usage[]): string {
  const runs: Usage[][] = [];
  for (const usage of usages) {
    const run = runs.at(-1);
    if (run?.at(-1) === usage - 1) run.push(usage);
    else runs.push([usage]);
  }
  return runs
    .map((run) =>
      run.length > 2
        ? `${usageName(run[0])} to ${usageName(run[run.length - 1])}`
        : run.map(usageName).join(', '),
    )
    .join(', ');
}

function fieldNode({ size, count: values, variable, relative, min, max, usages }: ReportField): TreeNode {
  const names = describeUsages([...new Set(usages)]);
  if (!variable) return leaf(`List of ${values}`, isKey(usages[0]) ? 'keys that are down' : names);
  if (size === 1) return leaf(count(values, 'bit'), names);
  return leaf(`${values} × ${size} bits`, `${names}: ${relative ? 'moves by ' : ''}${min} to ${max}`);
}
