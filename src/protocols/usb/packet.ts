import { crc16, crc5 } from './crc.js';

/** Packet identifiers as whole bytes, check bits included. */
export enum Pid {
  Out = 0xe1,
  In = 0x69,
  Setup = 0x2d,
  Data0 = 0xc3,
  Data1 = 0x4b,
  Ack = 0xd2,
  Nak = 0x5a,
  Stall = 0x1e,
}

/** The bytes between SYNC and end of packet. A keep-alive has none. */
export type Packet = readonly number[];

/** The most that a low-speed data packet holds. */
export const MAX_PAYLOAD = 8;

export const KEEP_ALIVE: Packet = [];
export const ACK: Packet = [Pid.Ack];
export const NAK: Packet = [Pid.Nak];
export const STALL: Packet = [Pid.Stall];

export function tokenPacket(pid: Pid, address: number, endpoint: number): Packet {
  const bits = address | (endpoint << 7);
  return [pid, bits & 0xff, (bits >> 8) | (crc5(bits) << 3)];
}

export function dataPacket(toggle: number, payload: readonly number[]): Packet {
  const crc = crc16(payload);
  return [toggle ? Pid.Data1 : Pid.Data0, ...payload, crc & 0xff, crc >> 8];
}

export interface UsbToken {
  pid: Pid;
  address: number;
  endpoint: number;
}

/** Gives undefined for any other packet, and for a wrong CRC. */
export function parseToken(packet: Packet): UsbToken | undefined {
  const pid = packet[0];
  if (packet.length !== 3 || (pid !== Pid.In && pid !== Pid.Out && pid !== Pid.Setup)) return undefined;
  const bits = packet[1] | ((packet[2] & 7) << 8);
  return crc5(bits) === packet[2] >> 3 ? { pid, address: bits & 0x7f, endpoint: bits >> 7 } : undefined;
}

export function isData(packet: Packet): boolean {
  return packet[0] === Pid.Data0 || packet[0] === Pid.Data1;
}

/** Gives undefined for any other packet, and for a wrong CRC. */
export function parseData(packet: Packet): { toggle: number; payload: number[] } | undefined {
  if (!isData(packet) || packet.length < 3) return undefined;
  const payload = packet.slice(1, -2);
  const crc = packet[packet.length - 2] | (packet[packet.length - 1] << 8);
  return crc16(payload) === crc ? { toggle: Number(packet[0] === Pid.Data1), payload } : undefined;
}
