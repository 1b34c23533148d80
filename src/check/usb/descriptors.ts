import { hex } from '../../diagnostics/hex.js';
import {
  HID_CLASS,
  type InterfaceDescriptor,
  INTERRUPT_TRANSFER,
  parseConfiguration,
  parseDevice,
} from '../../usb/descriptors.js';
import { MAX_PAYLOAD } from '../../usb/packet.js';
import { TO_HOST } from '../../usb/request.js';
import type { Probe } from './probe.js';
import { checkSecondEndpoint } from './second-endpoint.js';
import type { Fault } from './verdicts.js';

const USB_VERSIONS = [0x0100, 0x0101, 0x0110, 0x0200];
const ALWAYS_SET = 0x80;
const RESERVED_ATTRIBUTES = 0x1f;
const MOST_MILLIAMPS = 500;
const SHORTEST_INTERVAL = 10;
const ENDPOINTS = [0x81, 0x82, 0x02];

/** A broken rule, at an offset in its descriptor. */
type Breach = [offset: number, severity: Fault['severity'], message: string, hint: string];

/** The device and configuration descriptors, after USB 1.1 section 9.6 and HID 1.11 sections 4 and 6.2.1. */
export function checkDescriptors(probe: Probe): void {
  const { descriptors, verdicts } = probe;
  const judge = (bytes: number[], breaches: Iterable<Breach>): void => {
    for (const [offset, severity, message, hint] of breaches)
      verdicts.accuse({
        code: 'usb-descriptor',
        severity,
        message,
        hint,
        address: verdicts.locate(bytes, offset),
      });
  };
  judge(descriptors.device, deviceBreaches(descriptors.device));
  judge(descriptors.configuration, configurationBreaches(descriptors.configuration));
  checkSecondEndpoint(probe);
}

function* deviceBreaches(bytes: number[]): Generator<Breach> {
  const { value: device, problems } = parseDevice(bytes);
  for (const problem of problems)
    yield [0, 'error', `the device descriptor is malformed: ${problem}`, 'start it with 18, 1'];
  if (!device) return;
  if (!USB_VERSIONS.includes(device.usbVersion))
    yield [
      2,
      'warning',
      `bcdUSB is ${hex(device.usbVersion, 4)}`,
      'write 0x10, 0x01 for USB 1.1: the low byte comes first',
    ];
  if (device.class === HID_CLASS)
    yield [
      4,
      'warning',
      'bDeviceClass says HID, which is a class of interfaces only',
      'set bDeviceClass to 0',
    ];
  if (device.class === 0 && device.subclass !== 0)
    yield [
      5,
      'warning',
      `bDeviceSubClass is ${device.subclass} although bDeviceClass is 0`,
      'set bDeviceSubClass to 0',
    ];
  if (device.configurations !== 1) {
    const severity = device.configurations === 0 ? 'error' : 'warning';
    yield [
      17,
      severity,
      `bNumConfigurations is ${device.configurations}, but the controller has one configuration`,
      'set it to 1',
    ];
  }
}

function* configurationBreaches(bytes: number[]): Generator<Breach> {
  const { value: configuration, problems } = parseConfiguration(bytes);
  const mendCounts =
    'let the assembler work out lengths from labels, and count the interfaces and endpoints again';
  for (const problem of problems)
    yield [0, 'error', `the configuration descriptor is malformed: ${problem}`, mendCounts];
  if (!configuration) return;
  if (configuration.value === 0)
    yield [5, 'error', 'bConfigurationValue is 0, which leaves the device unconfigured', 'set it to 1'];
  if ((bytes[7] & (ALWAYS_SET | RESERVED_ATTRIBUTES)) !== ALWAYS_SET)
    yield [
      7,
      'warning',
      `the configuration's bmAttributes is ${hex(bytes[7])}`,
      'set bit 7 and clear bits 4 to 0',
    ];
  if (configuration.milliamps > MOST_MILLIAMPS)
    yield [
      8,
      'error',
      `the device asks for ${configuration.milliamps} mA, but a port gives ${MOST_MILLIAMPS}`,
      'bMaxPower counts in units of 2 mA',
    ];

  const defaults = configuration.interfaces.filter(({ alternate }) => alternate === 0);
  const used = new Set<number>();
  for (const each of defaults) {
    if (each.number >= defaults.length)
      yield [
        each.offset + 2,
        'warning',
        `an interface has the number ${each.number}`,
        'number the interfaces from 0, without gaps',
      ];
    if (each.class === HID_CLASS) yield* hidBreaches(each);
    yield* endpointBreaches(each, used);
  }
}

function* hidBreaches({
  offset,
  number,
  subclass,
  protocol,
  endpoints,
}: InterfaceDescriptor): Generator<Breach> {
  if (!endpoints.some(({ address }) => address & TO_HOST))
    yield [
      offset + 4,
      'error',
      `HID interface ${number} has no IN endpoint`,
      'give it an interrupt IN endpoint, such as 0x81',
    ];
  if (subclass > 1 || (subclass === 1 && protocol !== 1 && protocol !== 2)) {
    const hint = 'write 1, 1 for a boot keyboard, 1, 2 for a boot mouse, and else 0, 0';
    yield [
      offset + 6,
      'warning',
      `HID interface ${number} has subclass ${subclass} and protocol ${protocol}`,
      hint,
    ];
  }
}

function* endpointBreaches({ endpoints }: InterfaceDescriptor, used: Set<number>): Generator<Breach> {
  for (const { offset, address, transferType, maxPacket, interval } of endpoints) {
    const name = `endpoint ${hex(address)}`;
    if (used.has(address))
      yield [offset + 2, 'error', `${name} is listed twice`, 'give each interface an endpoint of its own'];
    used.add(address);
    if (!ENDPOINTS.includes(address))
      yield [offset + 2, 'error', `the chip has no ${name}`, 'it has 0x81, and 0x82 or 0x02'];
    if (transferType !== INTERRUPT_TRANSFER)
      yield [
        offset + 3,
        'error',
        `${name} is no interrupt endpoint, the only kind that the chip has`,
        'set its bmAttributes to 3',
      ];
    if (maxPacket < 1 || maxPacket > MAX_PAYLOAD)
      yield [
        offset + 4,
        'error',
        `${name} has packets of ${maxPacket} bytes`,
        'low speed allows 1 to 8; a longer report takes several packets',
      ];
    if (interval < SHORTEST_INTERVAL)
      yield [
        offset + 6,
        interval === 0 ? 'error' : 'warning',
        `${name} asks to be polled every ${interval} ms`,
        'low speed allows 10 to 255 ms',
      ];
  }
}
