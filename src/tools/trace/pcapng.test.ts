import { expect, test } from 'vitest';
import { runMilliseconds, usbBoard } from '../../../test/support/usb-firmware.js';
import { SECOND } from '../../base/time.js';
import { formatEntry, logUsb } from './host-log.js';
import { tracePackets, tracePcapng } from './pcapng.js';

function packetOf(block: Buffer) {
  const nanoseconds = block.readUInt32LE(12) * 2 ** 32 + block.readUInt32LE(16);
  return { milliseconds: nanoseconds / 1e6, hex: block.toString('hex', 28, 28 + block.readUInt32LE(20)) };
}

test('a capture is a section, a low-speed interface in nanoseconds, and a block for each packet', () => {
  const { board } = usbBoard();
  const pieces: Uint8Array[] = [];
  const trace = tracePcapng(board, (piece) => pieces.push(piece));
  runMilliseconds(board, 140);
  trace.finish();
  const written = pieces.length;
  runMilliseconds(board, 100);
  expect(pieces).toHaveLength(written);

  const blocks: Buffer[] = [];
  for (let rest = Buffer.concat(pieces); rest.length > 0; rest = rest.subarray(blocks.at(-1)!.length))
    blocks.push(rest.subarray(0, rest.readUInt32LE(4)));
  for (const block of blocks)
    expect([block.length % 4, block.readUInt32LE(block.length - 4)]).toEqual([0, block.length]);
  const [section, usb, ...packets] = blocks;
  expect(section.toString('hex')).toBe(
    '0a0d0d0a 1c000000 4d3c2b1a 01000000 ffffffffffffffff 1c000000'.replaceAll(' ', ''),
  );
  expect([usb.readUInt32LE(0), usb.readUInt16LE(8), usb.toString('hex', 16, 21)]).toEqual([
    1,
    293,
    '0900010009',
  ]);
  expect(packets.every((block) => block.readUInt32LE(0) === 6)).toBe(true);
  const [token, data, handshake] = packets.map(packetOf);
  expect([token.hex, data.hex, handshake.hex]).toEqual(['2d0010', 'c38006000100004000dd94', 'd2']);
  // A token is 35 bits, and four more pass before the data.
  expect(data.milliseconds - token.milliseconds).toBeCloseTo(39 / 1500, 5);
});

test('time stamps go on from an origin, past 32 bits', () => {
  const { board } = usbBoard();
  const pieces: Uint8Array[] = [];
  tracePackets(board, (piece) => pieces.push(piece), 3600 * SECOND);
  runMilliseconds(board, 140);
  expect(Math.floor(packetOf(Buffer.from(pieces[0])).milliseconds / 10)).toBe(360_013);
});

test('the log tells of resets, requests, stalls and reports in words', () => {
  const { board } = usbBoard();
  const lines: string[] = [];
  logUsb(board, (entry) => lines.push(formatEntry(entry)));
  runMilliseconds(board, 250);
  board.act({ part: 'usb-host', action: 'request', value: { setup: '80 06 00 06 00 00 0a 00' } });
  runMilliseconds(board, 5);
  board.act({ part: 'key', action: 'press' });
  runMilliseconds(board, 20);
  expect(lines[1]).toMatch(/^ +0\.1000\d\d {2}bus reset$/);
  expect(lines.slice(-3).map((line) => line.slice(13))).toEqual([
    'SET_REPORT output (21 09 00 02 00 00 01 00): 00',
    'GET_DESCRIPTOR type 0x06 (80 06 00 06 00 00 0a 00): the device stalled in the data stage, after 0 bytes',
    'IN on endpoint 1: 00 00 04 00 00 00 00 00  (A)',
  ]);
});
