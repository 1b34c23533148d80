import type { Frame, Packet } from '../../sim/air.js';
import type { Registers } from './registers.js';

/** By the length of the checksum. */
const POLYNOMIALS = [0, 0x1d, 0x8005, 0, 0x04c11db7];
/** A receiver is taken to need this much of the preamble, and no sender gives less. */
const LEAST_SYNC_BYTES = 2;
const START_OF_FRAME_BYTES = 1;

/** A packet in the format that the registers give, and its time on the air. */
export function frameOf(
  registers: Registers,
  kind: Frame['kind'],
  address: number[],
  payload: number[],
): { frame: Frame; ticks: number } {
  const { bitTicks, checksumBytes, longestRun } = registers;
  const syncBytes = Math.max(registers.syncBytes, LEAST_SYNC_BYTES);
  const body = [...address, ...payload];
  body.push(...checksum(body, checksumBytes));
  const count = 8 * (syncBytes + START_OF_FRAME_BYTES + body.length) + stuffedBits(body, longestRun);
  const syncTicks = 8 * (syncBytes - LEAST_SYNC_BYTES) * bitTicks;
  return { frame: { kind, address, payload, bitTicks, checksumBytes, syncTicks }, ticks: count * bitTicks };
}

/** Whether the sender put in the bits that this radio would take out. The two rules differ unless neither adds any. */
export function isStuffedAlike(registers: Registers, { frame, start, end }: Packet): boolean {
  const own = frameOf(registers, frame.kind, frame.address, frame.payload);
  return own.ticks - own.frame.syncTicks === end - start - frame.syncTicks;
}

/** It matters only for the bits that are stuffed into it. */
function checksum(bytes: number[], length: number): number[] {
  const top = 8 * length - 1;
  let remainder = 0;
  for (const byte of bytes)
    for (let bit = 7; bit >= 0; bit--)
      remainder = (remainder << 1) ^ (((remainder >>> top) ^ (byte >> bit)) & 1 ? POLYNOMIALS[length] : 0);
  return [24, 16, 8, 0].slice(4 - length).map((shift) => (remainder >>> shift) & 0xff);
}

function stuffedBits(bytes: number[], longestRun: number): number {
  let [stuffed, run, last] = [0, 0, -1];
  for (const byte of bytes) {
    for (let bit = 7; bit >= 0; bit--) {
      const level = (byte >> bit) & 1;
      run = level === last ? run + 1 : 1;
      last = level;
      if (run < longestRun) continue;
      stuffed++;
      run = 1;
      last = 1 - level;
    }
  }
  return stuffed;
}
