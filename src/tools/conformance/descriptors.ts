import type { Finding } from '../../analysis/check/finding.js';
import type { UsbFindingCode } from '../../analysis/check/usb-codes.js';
import { hex } from '../../base/hex.js';
import { hidDescriptorFault } from '../../parts/usb-host/device-model.js';
import {
  BULK_TRANSFER,
  type EndpointDescriptor,
  HID_CLASS,
  type InterfaceDescriptor,
  INTERRUPT_TRANSFER,
  parseConfiguration,
  parseDevice,
} from '../../protocols/usb/descriptors.js';
import { MAX_PAYLOAD } from '../../protocols/usb/packet.js';
import { TO_HOST } from '../../protocols/usb/request.js';
import type { FindingLog } from './finding-log.js';
import type { UsbTester } from './tester.js';

const USB_VERSIONS = [0x0100, 0x0101, 0x0110, 0x0200];
const ALWAYS_SET = 0x80;
const RESERVED_ATTRIBUTES = 0x1f;
const MOST_MILLIAMPS = 500;
const SHORTEST_INTERVAL = 10;
const ENDPOINTS = [0x81, 0x82, 0x02];

/** Each reports a broken rule, at an offset in its descriptor. */
export type Complaints = Record<'error' | 'warn', (offset: number, message: string, hint: string) => void>;

export function complaintsAbout(
  findings: FindingLog,
  code: UsbFindingCode,
  bytes: number[],
  prefix = '',
): Complaints {
  const at = (severity: Finding['severity']) => (offset: number, message: string, hint: string) =>
    findings.report({
      code,
      severity,
      message: prefix + message,
      hint,
      address: findings.locate(bytes, offset),
    });
  return { error: at('error'), warn: at('warning') };
}

/** The device and configuration descriptors, after USB 1.1 section 9.6 and HID 1.11 sections 4 and 6.2.1. What Linux puts right or passes over is a warning. */
export function checkDescriptors({ descriptors: { device, configuration }, findings }: UsbTester): void {
  checkDevice(device, complaintsAbout(findings, 'usb-descriptor', device));
  checkConfiguration(configuration, complaintsAbout(findings, 'usb-descriptor', configuration));
}

function checkDevice(bytes: number[], { error, warn }: Complaints): void {
  const { value: device, problems } = parseDevice(bytes);
  for (const problem of problems)
    warn(0, `the device descriptor is malformed: ${problem}`, 'start it with 18, 1');
  if (!device) return;
  const { usbVersion, subclass, configurations } = device;
  if (!USB_VERSIONS.includes(usbVersion))
    warn(2, `bcdUSB is ${hex(usbVersion, 4)}`, 'write 0x10, 0x01 for USB 1.1: the low byte comes first');
  if (device.class === HID_CLASS)
    warn(4, 'bDeviceClass says HID, which is a class of interfaces only', 'set bDeviceClass to 0');
  if (device.class === 0 && subclass !== 0)
    warn(5, `bDeviceSubClass is ${subclass} although bDeviceClass is 0`, 'set bDeviceSubClass to 0');
  const miscounted = `bNumConfigurations is ${configurations}, but the controller has one configuration`;
  if (configurations !== 1) (configurations === 0 ? error : warn)(17, miscounted, 'set it to 1');
}

function checkConfiguration(bytes: number[], complaints: Complaints): void {
  const { error, warn } = complaints;
  const { value: configuration, problems } = parseConfiguration(bytes);
  const mendCounts =
    'let the assembler work out lengths from labels, and count the interfaces and endpoints again';
  for (const problem of problems)
    warn(0, `the configuration descriptor is malformed: ${problem}`, mendCounts);
  if (!configuration) return;
  const { value, milliamps, interfaces } = configuration;
  if (value === 0) error(5, 'bConfigurationValue is 0, which leaves the device unconfigured', 'set it to 1');
  if ((bytes[7] & (ALWAYS_SET | RESERVED_ATTRIBUTES)) !== ALWAYS_SET)
    warn(7, `the configuration's bmAttributes is ${hex(bytes[7])}`, 'set bit 7 and clear bits 4 to 0');
  const greedy = `the device asks for ${milliamps} mA, but a port gives ${MOST_MILLIAMPS}`;
  if (milliamps > MOST_MILLIAMPS) error(8, greedy, 'bMaxPower counts in units of 2 mA');

  const defaults = interfaces.filter(({ alternate }) => alternate === 0);
  const used = new Set<number>();
  for (const each of defaults) {
    const { number, offset } = each;
    if (number >= defaults.length)
      warn(offset + 2, `an interface has the number ${number}`, 'number the interfaces from 0, without gaps');
    if (each.class === HID_CLASS) checkHid(each, bytes, complaints);
    for (const endpoint of each.endpoints) checkEndpoint(endpoint, used, complaints);
  }
}

function checkHid(hid: InterfaceDescriptor, configuration: number[], { error, warn }: Complaints): void {
  const { offset, subclass, protocol } = hid;
  const name = `HID interface ${hid.number}`;
  if (!hid.endpoints.some(({ address }) => address & TO_HOST))
    error(offset + 4, `${name} has no IN endpoint`, 'give it an interrupt IN endpoint, such as 0x81');
  const fault = hidDescriptorFault(hid, configuration);
  const mend = "follow the interface with 9, 0x21, 0x11, 0x01, 0, 1, 0x22 and the report descriptor's length";
  if (fault) error(fault.offset, `Linux refuses ${name}: ${fault.text}`, mend);
  const hint = 'write 1, 1 for a boot keyboard, 1, 2 for a boot mouse, and else 0, 0';
  if (subclass > 1 || (subclass === 1 && protocol !== 1 && protocol !== 2))
    warn(offset + 6, `${name} has subclass ${subclass} and protocol ${protocol}`, hint);
}

function checkEndpoint(endpoint: EndpointDescriptor, used: Set<number>, { error, warn }: Complaints): void {
  const { offset, address, transferType, maxPacket, interval } = endpoint;
  const name = `endpoint ${hex(address)}`;
  if (used.has(address))
    error(offset + 2, `${name} is listed twice`, 'give each interface an endpoint of its own');
  used.add(address);
  if (!ENDPOINTS.includes(address))
    error(offset + 2, `the chip has no ${name}`, 'it has 0x81, and 0x82 or 0x02');
  const otherKind = `${name} is no interrupt endpoint, the only kind that the chip has`;
  if (transferType !== INTERRUPT_TRANSFER)
    (transferType === BULK_TRANSFER ? warn : error)(offset + 3, otherKind, 'set its bmAttributes to 3');
  const sizes = 'low speed allows 1 to 8; a longer report takes several packets';
  if (maxPacket < 1 || maxPacket > MAX_PAYLOAD)
    (maxPacket < 1 ? error : warn)(offset + 4, `${name} has packets of ${maxPacket} bytes`, sizes);
  const tooOften = `${name} asks to be polled every ${interval} ms`;
  if (interval < SHORTEST_INTERVAL) warn(offset + 6, tooOften, 'low speed allows 10 to 255 ms');
}
