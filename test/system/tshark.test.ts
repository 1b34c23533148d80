import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { startUsbip } from '../support/background.js';
import { em78, scratch } from '../support/cli.js';
import { TcpClient } from '../support/usbip-client.js';
import { installPackages, run } from './support/debian.js';

const FAULTY =
  'usbll.crc5.status == 0 || usbll.crc16.status == 0 || _ws.malformed || _ws.expert.severity >= warning';

beforeAll(() => installPackages(['tshark']));

function capture(example: string, ...args: string[]) {
  const file = join(scratch(), 'usb.pcapng');
  expect(em78(['run', `examples/${example}/main.asm`, '--pcap', file, ...args]).status).toBe(0);
  return file;
}

function fields(file: string, filter: string, ...names: string[]) {
  const output = run('tshark', [
    '-n',
    '-r',
    file,
    '-Y',
    filter,
    '-T',
    'fields',
    ...names.flatMap((name) => ['-e', name]),
  ]);
  return output.split('\n').filter(Boolean);
}

test("tshark decodes the keyboard's capture down to key names", () => {
  const file = capture('keyboard', '--type', 'Hi 5');
  const details = run('tshark', ['-n', '-r', file, '-V', '-Y', 'usbhid.data || usb.idVendor || usb.bString']);
  expect(details).toMatch(/idVendor: .*\(0x1209\)\n *idProduct: .*\(0x0001\)/);
  expect(details.match(/(?<=bString: ).*/g)).toEqual(['Keyboard', 'em78']);
  expect(details.match(/(?<=Usage: Keyboard )[^(]+(?= \(0x0007)/g)).toEqual([
    'h and H',
    'i and I',
    'Spacebar',
    '5 and %',
  ]);
  expect(details).toMatch(/LeftShift.*: DOWN/);
  expect(fields(file, FAULTY, 'frame.number', '_ws.expert.message')).toEqual([]);
});

test.each(['keyboard-mouse', 'joystick'])('tshark finds no fault in the packets of %s', (example) => {
  const file = capture(example, '--for', '400ms');
  expect(fields(file, FAULTY, 'frame.number', '_ws.expert.message')).toEqual([]);
  expect(fields(file, 'usbll.crc16.status == 1', 'frame.number').length).toBeGreaterThan(40);
});

test('tshark would notice a wrong CRC', () => {
  const file = capture('keyboard', '--for', '200ms');
  const bytes = readFileSync(file);
  bytes[bytes.indexOf(Buffer.from('c38006000100004000', 'hex')) + 7] ^= 1;
  writeFileSync(file, bytes);
  expect(fields(file, FAULTY, 'frame.number')).toEqual(['2']);
});

test('the time stamps are simulated time', () => {
  const polls = fields(
    capture('keyboard', '--for', '3s'),
    'usbll.pid == 0x69 && usbll.endp == 1',
    'frame.time_epoch',
  );
  const [earlier, last] = polls.slice(-2).map(Number);
  expect(last).toBeCloseTo(2.995, 2);
  expect(last - earlier).toBeCloseTo(0.01, 8);
});

test('the capture of em78 usbip holds every attach, in order of time', async () => {
  const file = join(scratch(), 'usbip.pcapng');
  const server = await startUsbip('examples/keyboard/main.asm', '--pcap', file);
  try {
    for (let attach = 0; attach < 2; attach++) {
      const client = await TcpClient.attach(server.port);
      await client.control('80 06 00 01 00 00 12 00');
      client.close();
      await server.next(/detached/);
    }
  } finally {
    expect(await server.stop('SIGINT')).toBe(0);
  }
  expect(fields(file, 'usb.idVendor', 'usb.idVendor')).toEqual(['0x1209', '0x1209']);
  expect(fields(file, `${FAULTY} || frame.time_delta < 0`, 'frame.number')).toEqual([]);
});
