import { expect } from 'vitest';
import { bytesToHex } from '../../src/base/hex.js';
import { Bench } from './board.js';
import { D_MINUS, D_PLUS } from './device.js';

/** A PS/2 host, and a device that the test plays by hand. */
export function playDevice(fields: object = {}) {
  const bench = new Bench('NOP', { parts: [{ type: 'ps2-host', ...fields }] });
  const [clock, data] = [D_PLUS, D_MINUS].map((pin) => bench.circuit.nets.driver(`test ${pin}`, pin));
  const put = (line: typeof clock, level: number) => (level ? line.release() : line.set(0, 0));
  const pause = (microseconds: number) => bench.runFor(96 * microseconds);
  const pulse = (low = 40, rest = 20) => (put(clock, 0), pause(low), put(clock, 1), pause(rest));
  const frame = (byte: number) => {
    const bits = [...byte.toString(2).padStart(8, '0')].reverse().map(Number);
    return [0, ...bits, 1 - (bits.reduce((a, b) => a + b) % 2), 1];
  };
  /** With `hold`, the next bit comes that long after the clock fell. */
  const sendBits = (bits: number[], { setup = 20, low = 40, rest = 20, hold = Infinity } = {}) => {
    for (const [index, bit] of bits.entries()) {
      put(data, bit);
      pause(setup);
      if (hold <= low) {
        put(clock, 0);
        pause(hold);
        put(data, bits[index + 1] ?? 1);
      }
      pulse(hold <= low ? low - hold : low, rest);
    }
    put(data, 1);
    pause(200);
  };
  const send = (bytes: string) => bytes.split(' ').forEach((byte) => sendBits(frame(parseInt(byte, 16))));
  /** Clocks in what the host is asking to send, checks its framing, and acknowledges it. */
  const receive = (acknowledge = true) => {
    pause(200);
    expect([bench.pin('P74'), bench.pin('P75')]).toEqual([1, 0]);
    const bits = Array.from({ length: 10 }, () => (pulse(40, 40), bench.pin('P75')));
    put(data, acknowledge ? 0 : 1);
    pulse();
    put(data, 1);
    pause(200);
    const byte = parseInt(bits.slice(0, 8).reverse().join(''), 2);
    expect([0, ...bits]).toEqual(frame(byte));
    return byte;
  };
  const sendDamaged = (byte: number) => sendBits(frame(byte).map((bit, at) => (at === 9 ? 1 - bit : bit)));
  const command = (value: string) => bench.act({ part: 'ps2-host', action: 'send', value });
  /** Takes a byte from the host for each answer, and gives those bytes. */
  const answer = (...answers: string[]) =>
    bytesToHex(
      answers.map((bytes) => {
        const byte = receive();
        send(bytes);
        return byte;
      }),
      ' ',
    );
  const read = (reading: string) => bench.read('ps2-host', reading);
  const messages = () => bench.circuit.warnings.entries.map(({ code, message }) => `${code}: ${message}`);
  return { bench, frame, sendBits, send, sendDamaged, receive, command, answer, read, messages };
}
