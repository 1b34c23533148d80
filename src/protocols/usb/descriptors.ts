import { hex } from '../../base/hex.js';
import { DescriptorType, wordAt } from './request.js';

export const DEVICE_DESCRIPTOR_BYTES = 18;
export const CONFIGURATION_HEADER_BYTES = 9;
export const HID_CLASS = 3;
export const BULK_TRANSFER = 2;
export const INTERRUPT_TRANSFER = 3;
const HID_DESCRIPTOR_BYTES = 9;
const REMOTE_WAKEUP_ATTRIBUTE = 0x20;

export interface DeviceDescriptor {
  usbVersion: number;
  class: number;
  subclass: number;
  protocol: number;
  maxPacket: number;
  vendor: number;
  product: number;
  release: number;
  manufacturerString: number;
  productString: number;
  serialString: number;
  configurations: number;
}

export interface EndpointDescriptor {
  /** Where it begins in the configuration. */
  offset: number;
  /** Bit 7 is set for IN. */
  address: number;
  transferType: number;
  maxPacket: number;
  /** In milliseconds. */
  interval: number;
}

export interface InterfaceDescriptor {
  offset: number;
  number: number;
  alternate: number;
  class: number;
  subclass: number;
  protocol: number;
  /** Where its HID descriptor begins in the configuration; 0 without one. */
  hidOffset: number;
  /** From its HID descriptor; 0 without one. */
  reportLength: number;
  endpoints: EndpointDescriptor[];
}

export interface Configuration {
  totalLength: number;
  value: number;
  remoteWakeup: boolean;
  milliamps: number;
  interfaces: InterfaceDescriptor[];
}

/** What could be read, and what was wrong with it. Hosts carry on where they can, so parsers do too. */
export interface Parsed<T> {
  value: T | undefined;
  problems: string[];
}

function headerProblem(bytes: readonly number[], type: number, length: number): string | undefined {
  if (bytes.length < length) return `it has ${bytes.length} bytes instead of ${length}`;
  if (bytes[1] !== type) return `its type byte is ${bytes[1]} instead of ${type}`;
  return undefined;
}

export function parseDevice(bytes: readonly number[]): Parsed<DeviceDescriptor> {
  const fatal = headerProblem(bytes, DescriptorType.device, DEVICE_DESCRIPTOR_BYTES);
  if (fatal) return { value: undefined, problems: [fatal] };
  const value = {
    usbVersion: wordAt(bytes, 2),
    class: bytes[4],
    subclass: bytes[5],
    protocol: bytes[6],
    maxPacket: bytes[7],
    vendor: wordAt(bytes, 8),
    product: wordAt(bytes, 10),
    release: wordAt(bytes, 12),
    manufacturerString: bytes[14],
    productString: bytes[15],
    serialString: bytes[16],
    configurations: bytes[17],
  };
  return {
    value,
    problems: bytes[0] === DEVICE_DESCRIPTOR_BYTES ? [] : [`its length byte is ${bytes[0]} instead of 18`],
  };
}

/** `1209:0001`. */
export function usbId({ vendor, product }: DeviceDescriptor): string {
  return [vendor, product].map((id) => id.toString(16).padStart(4, '0')).join(':');
}

const SHORTEST: Record<number, number> = {
  [DescriptorType.configuration]: CONFIGURATION_HEADER_BYTES,
  [DescriptorType.interface]: 9,
  [DescriptorType.endpoint]: 7,
};

/** Cuts a configuration into its descriptors, as far as their lengths make sense. */
export function splitDescriptors(bytes: readonly number[]): { descriptors: number[][]; problem?: string } {
  const descriptors: number[][] = [];
  for (let offset = 0; offset < bytes.length; offset += bytes[offset]) {
    const length = bytes[offset];
    if (length < (SHORTEST[bytes[offset + 1]] ?? 2) || offset + length > bytes.length) {
      return {
        descriptors,
        problem: `the descriptor at offset ${offset} has an impossible length of ${length}`,
      };
    }
    descriptors.push(bytes.slice(offset, offset + length));
  }
  return { descriptors };
}

/** Other classes have their own use for its type. Linux takes the first, and looks no further than the second endpoint. */
function isHidDescriptorOf(owner: InterfaceDescriptor, part: number[]): boolean {
  const isAwaited = owner.class === HID_CLASS && owner.hidOffset === 0 && owner.endpoints.length <= 1;
  return isAwaited && part[1] === DescriptorType.hid && part.length >= HID_DESCRIPTOR_BYTES;
}

export function parseConfiguration(bytes: readonly number[]): Parsed<Configuration> {
  const fatal = headerProblem(bytes, DescriptorType.configuration, CONFIGURATION_HEADER_BYTES);
  if (fatal) return { value: undefined, problems: [fatal] };
  const { descriptors, problem } = splitDescriptors(bytes);
  const problems = problem ? [problem] : [];
  const interfaces: InterfaceDescriptor[] = [];
  const declaredEndpoints: number[] = [];
  let end = 0;
  for (const part of descriptors) {
    const offset = end;
    end += part.length;
    const current = interfaces.at(-1);
    if (part[1] === DescriptorType.interface) {
      const [, , number, alternate, endpoints, kind, subclass, protocol] = part;
      interfaces.push({
        offset,
        number,
        alternate,
        class: kind,
        subclass,
        protocol,
        hidOffset: 0,
        reportLength: 0,
        endpoints: [],
      });
      declaredEndpoints.push(endpoints);
    } else if (current && isHidDescriptorOf(current, part)) {
      current.hidOffset = offset;
      current.reportLength = wordAt(part, 7);
    } else if (part[1] === DescriptorType.endpoint && current) {
      current.endpoints.push({
        offset,
        address: part[2],
        transferType: part[3] & 3,
        maxPacket: wordAt(part, 4),
        interval: part[6],
      });
    }
  }

  const totalLength = wordAt(bytes, 2);
  if (totalLength !== bytes.length) problems.push(`it declares ${totalLength} bytes but has ${bytes.length}`);
  const count = new Set(interfaces.map(({ number }) => number)).size;
  if (count !== bytes[4]) problems.push(`it declares ${bytes[4]} interfaces but has ${count}`);
  interfaces.forEach(({ number, endpoints }, index) => {
    if (endpoints.length === declaredEndpoints[index]) return;
    problems.push(
      `interface ${number} declares ${declaredEndpoints[index]} endpoints but has ${endpoints.length}`,
    );
  });
  const remoteWakeup = (bytes[7] & REMOTE_WAKEUP_ATTRIBUTE) !== 0;
  return {
    value: { totalLength, value: bytes[5], remoteWakeup, milliamps: 2 * bytes[8], interfaces },
    problems,
  };
}

export function parseString(bytes: readonly number[]): Parsed<string> {
  const [length, type] = bytes;
  if (bytes.length < 2)
    return { value: undefined, problems: [`it has only ${bytes.length} of its 2 header bytes`] };
  if (type !== DescriptorType.string || length < 2) {
    return {
      value: undefined,
      problems: [`its length byte is ${length} and its type byte ${hex(type)}, not 0x03`],
    };
  }
  const problems: string[] = [];
  if (length !== bytes.length) problems.push(`its length byte is ${length} but it has ${bytes.length} bytes`);
  else if (length % 2 !== 0) problems.push(`its length of ${length} is odd`);
  let value = '';
  for (let offset = 2; offset + 1 < Math.min(length, bytes.length); offset += 2) {
    value += String.fromCharCode(wordAt(bytes, offset));
  }
  return { value, problems };
}
