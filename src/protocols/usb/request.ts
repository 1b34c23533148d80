import { hex } from '../../base/hex.js';

/** The eight bytes of a SETUP packet. */
export interface Request {
  requestType: number;
  request: number;
  value: number;
  index: number;
  length: number;
}

/** The parts of bmRequestType. */
export const TO_HOST = 0x80;
export const CLASS = 0x20;
export const VENDOR = 0x40;
const KIND_BITS = 0x60;
export const RECIPIENT_BITS = 0x1f;
export const Recipient = { device: 0, interface: 1, endpoint: 2 } as const;

export const Standard = {
  GET_STATUS: 0,
  CLEAR_FEATURE: 1,
  SET_FEATURE: 3,
  SET_ADDRESS: 5,
  GET_DESCRIPTOR: 6,
  SET_DESCRIPTOR: 7,
  GET_CONFIGURATION: 8,
  SET_CONFIGURATION: 9,
  GET_INTERFACE: 10,
  SET_INTERFACE: 11,
  SYNCH_FRAME: 12,
} as const;

export const Hid = {
  GET_REPORT: 1,
  GET_IDLE: 2,
  GET_PROTOCOL: 3,
  SET_REPORT: 9,
  SET_IDLE: 10,
  SET_PROTOCOL: 11,
} as const;

export const Feature = { endpointHalt: 0, remoteWakeup: 1 } as const;
export const ReportType = { input: 1, output: 2, feature: 3 } as const;
export const DescriptorType = {
  device: 1,
  configuration: 2,
  string: 3,
  interface: 4,
  endpoint: 5,
  hid: 0x21,
  report: 0x22,
} as const;

export const US_ENGLISH = 0x0409;

export function makeRequest(requestType: number, request: number, value = 0, index = 0, length = 0): Request {
  return { requestType, request, value, index, length };
}

/** `index` is a string's language, or the interface of a class descriptor. */
export function getDescriptor(type: number, number: number, length: number, index = 0): Request {
  const recipient = type >= DescriptorType.hid ? Recipient.interface : Recipient.device;
  return makeRequest(TO_HOST | recipient, Standard.GET_DESCRIPTOR, (type << 8) | number, index, length);
}

export function hidRequest(request: number, value: number, interfaceNumber: number, length = 0): Request {
  const direction = request < Hid.SET_REPORT ? TO_HOST : 0;
  return makeRequest(direction | CLASS | Recipient.interface, request, value, interfaceNumber, length);
}

export function encodeRequest({ requestType, request, value, index, length }: Request): number[] {
  return [requestType, request, ...[value, index, length].flatMap((word) => [word & 0xff, word >> 8])];
}

export function parseRequest(bytes: readonly number[]): Request {
  return makeRequest(bytes[0], bytes[1], wordAt(bytes, 2), wordAt(bytes, 4), wordAt(bytes, 6));
}

/** Sixteen bits, low byte first. */
export function wordAt(bytes: readonly number[], offset: number): number {
  return bytes[offset] | (bytes[offset + 1] << 8);
}

export function isStandard({ requestType }: Request): boolean {
  return (requestType & KIND_BITS) === 0;
}

/** Whether the data stage goes to the host. Without one, the status stage does. */
export function isRead({ requestType, length }: Request): boolean {
  return (requestType & TO_HOST) !== 0 && length > 0;
}

function nameIn(table: Record<string, number>, value: number): string | undefined {
  return Object.keys(table).find((name) => table[name] === value);
}

function requestName(request: Request): string {
  const kind = request.requestType & KIND_BITS;
  const table = kind === 0 ? Standard : kind === CLASS ? Hid : {};
  return nameIn(table, request.request) ?? `request ${hex(request.requestType)} ${hex(request.request)}`;
}

/** Such as `GET_DESCRIPTOR string 2`. */
export function describeRequest(request: Request): string {
  const name = requestName(request);
  const { value } = request;
  if (name === 'GET_DESCRIPTOR') {
    const type = nameIn(DescriptorType, value >> 8) ?? `type ${hex(value >> 8)}`;
    return type === 'string' ? `${name} string ${value & 0xff}` : `${name} ${type}`;
  }
  if (name.endsWith('_REPORT')) return `${name} ${nameIn(ReportType, value >> 8) ?? hex(value >> 8)}`;
  if (name.endsWith('_FEATURE')) return `${name} ${['endpoint halt', 'remote wake-up'][value] ?? value}`;
  if (name === 'SET_IDLE') return `${name} ${(value >> 8) * 4} ms`;
  return name.startsWith('SET_') ? `${name} ${value}` : name;
}
