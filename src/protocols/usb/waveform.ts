import { SECOND } from '../../base/time.js';
import type { Packet } from './packet.js';

export const BIT_TICKS = SECOND / 1_500_000;

/** The states of a low-speed bus. Bit 0 is the level of D+ and bit 1 that of D−. */
export enum LineState {
  Se0 = 0,
  K = 1,
  J = 2,
}

const SYNC = 0x80;
const END_OF_PACKET = [LineState.Se0, LineState.Se0, LineState.J];
const LONGEST_RUN = 6;

/** One line state for each bit time: SYNC and the bytes in NRZI with bit stuffing, then the end of packet. */
export function waveform(packet: Packet): LineState[] {
  const states: LineState[] = [];
  let line = LineState.J;
  let ones = 0;
  const flip = (): void => {
    line = line === LineState.J ? LineState.K : LineState.J;
    ones = 0;
    states.push(line);
  };
  for (const byte of packet.length > 0 ? [SYNC, ...packet] : []) {
    for (let bit = 0; bit < 8; bit++) {
      if ((byte & (1 << bit)) === 0) flip();
      else {
        states.push(line);
        if (++ones === LONGEST_RUN) flip();
      }
    }
  }
  return [...states, ...END_OF_PACKET];
}

/** The length of the waveform, without making it. */
export function packetTicks(packet: Packet): number {
  let bits = (packet.length > 0 ? 8 + 8 * packet.length : 0) + END_OF_PACKET.length;
  // SYNC ends with a one, which counts toward the first run.
  let ones = 1;
  for (const byte of packet) {
    for (let bit = 0; bit < 8; bit++) {
      ones = byte & (1 << bit) ? ones + 1 : 0;
      if (ones === LONGEST_RUN) {
        bits++;
        ones = 0;
      }
    }
  }
  return bits * BIT_TICKS;
}
