import type { Configuration, DeviceDescriptor } from '../../protocols/usb/descriptors.js';

/** USB/IP as Linux documents it in usbip_protocol.rst. Everything but SETUP bytes and data is big-endian. */
export const VERSION = 0x0111;
export const BUS_ID = '1-1';
export const BUS_ID_BYTES = 32;
export const URB_HEADER_BYTES = 48;

export const UsbipOperation = { list: 0x8005, import: 0x8003 } as const;
export const UrbCommand = { submit: 1, unlink: 2, submitted: 3, unlinked: 4 } as const;
export const Refusal = { busy: 2, noDevice: 4 } as const;

/** The status of a transfer is an errno of Linux, negated. */
export const Errno = {
  ENOMEM: -12,
  EINVAL: -22,
  EPIPE: -32,
  EPROTO: -71,
  EOVERFLOW: -75,
  ECONNRESET: -104,
  ESHUTDOWN: -108,
  ETIMEDOUT: -110,
  EREMOTEIO: -121,
} as const;

/** A transfer that the client asks for. */
export interface Submit {
  kind: 'submit';
  sequence: number;
  reads: boolean;
  endpoint: number;
  /** Whether reading less than `length` is an error. */
  wantsAll: boolean;
  length: number;
  /** In milliseconds. */
  interval: number;
  setup: Uint8Array;
  data: Uint8Array;
}

export interface Unlink {
  kind: 'unlink';
  sequence: number;
  /** The sequence number of the transfer to take back. */
  target: number;
}

export type UsbipMessage = { kind: 'list' } | { kind: 'import'; busId: string } | Submit | Unlink;

/** What a client is told of the device before it attaches. */
export interface Identity {
  device: DeviceDescriptor;
  configuration: Configuration | undefined;
}

const REQUEST_BIT = 0x8000;
const PATH_BYTES = 256;
const [BUS_NUMBER, DEVICE_NUMBER, LOW_SPEED] = [1, 2, 1];

const halves = (...values: number[]): number[] =>
  values.flatMap((value) => [(value >> 8) & 0xff, value & 0xff]);
const words = (...values: number[]): number[] => values.flatMap((value) => halves(value >> 16, value));
const text = (value: string, size: number): number[] =>
  Array.from({ length: size }, (_, index) => value.charCodeAt(index) || 0);

function operationReply(operation: number, status: number, body: number[] = []): Uint8Array {
  return Uint8Array.from([...halves(VERSION, operation & ~REQUEST_BIT), ...words(status), ...body]);
}

function interfaceRecords({ configuration }: Identity): number[][] {
  return (configuration?.interfaces ?? [])
    .filter(({ alternate }) => alternate === 0)
    .slice(0, 255)
    .map((each) => [each.class, each.subclass, each.protocol, 0]);
}

function deviceRecord(identity: Identity): number[] {
  const { device, configuration } = identity;
  return [
    ...text(`/em78/${BUS_ID}`, PATH_BYTES),
    ...text(BUS_ID, BUS_ID_BYTES),
    ...words(BUS_NUMBER, DEVICE_NUMBER, LOW_SPEED),
    ...halves(device.vendor, device.product, device.release),
    ...[device.class, device.subclass, device.protocol],
    ...[configuration?.value ?? 0, device.configurations, interfaceRecords(identity).length],
  ];
}

export function listReply(identity: Identity): Uint8Array {
  return operationReply(UsbipOperation.list, 0, [
    ...words(1),
    ...deviceRecord(identity),
    ...interfaceRecords(identity).flat(),
  ]);
}

export function importReply(identity: Identity): Uint8Array {
  return operationReply(UsbipOperation.import, 0, deviceRecord(identity));
}

export function importRefusal(status: number): Uint8Array {
  return operationReply(UsbipOperation.import, status);
}

function urbReply(command: number, sequence: number, results: number[], data: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(URB_HEADER_BYTES + data.length);
  bytes.set(words(command, sequence, 0, 0, 0, ...results));
  bytes.set(data, URB_HEADER_BYTES);
  return bytes;
}

/** `moved` is the number of bytes read or written; `data` is what was read. */
export function submitReply(
  sequence: number,
  status: number,
  moved = 0,
  data: readonly number[] = [],
): Uint8Array {
  return urbReply(UrbCommand.submitted, sequence, [status, moved], data);
}

export function unlinkReply(sequence: number, status: number): Uint8Array {
  return urbReply(UrbCommand.unlinked, sequence, [status], []);
}
