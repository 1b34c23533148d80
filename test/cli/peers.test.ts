import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { HEADER } from '../support/assembly.js';
import { startUsbip } from '../support/background.js';
import { ROOT, scratch } from '../support/cli.js';
import { command } from '../support/in-process.js';
import { radioOn, RECEIVER, sender } from '../support/radio.js';
import { submitting, TcpClient } from '../support/usbip-client.js';

const KEYBOARD = join(ROOT, 'examples/keyboard/main.asm');
const source = (text: string) => HEADER + text.replaceAll('|', '\n');
/** Its button lights its LED, and then it sleeps for good. */
const PAD = source('CLR PORT5 | CLRA | IOW DIRECTION5 | again: WDTC | JBC P60 | JMP again | BS P50 | SLEP');
const PAD_PARTS = [
  { type: 'button', name: 'fire', pin: 'P60' },
  { type: 'resistor', pin: 'P60' },
  { type: 'led', name: 'lamp', pin: 'P50', active: 'high' },
];
const json = JSON.stringify;

function system(more: Record<string, string> = {}) {
  const folder = scratch({
    'main.asm': source('loop: WDTC | JMP loop'),
    'board.yaml': json({
      peers: ['a', 'b'].map((name) => ({ name, firmware: 'pad.asm', board: 'pad.yaml' })),
    }),
    'pad.asm': PAD,
    'pad.yaml': json({ parts: PAD_PARTS }),
    'x.test.yaml': json({ scenarios: [{ name: 'waits', steps: [{ wait: '1ms' }] }] }),
    ...more,
  });
  return (name = '') => join(folder, name);
}

test("coverage adds up a peer's firmware over boards and files, and counts scenarios", async () => {
  const scenarios = [{ name: 'fires', allow: ['endless-sleep'], steps: [{ press: 'fire' }] }];
  const at = system({ 'y.test.yaml': json({ firmware: 'pad.asm', board: 'pad.yaml', scenarios }) });
  const { status, stdout } = await command(['test', at(), '--coverage', at('lcov')]);
  expect([status, stdout.match(/pad\.asm: covered \S+/g)]).toEqual([0, ['pad.asm: covered 100%']]);
  const record = readFileSync(at('lcov'), 'utf8').split('pad.asm')[1];
  expect(record.match(/(?<=^DA:\d+,)\d+/gm)?.join('')).toBe('22222111');
});

test('a peer that does not assemble fails the scenarios of its file, and no others', async () => {
  const at = system({
    'pad.asm': 'NOPE 1',
    'y.test.yaml': json({ board: {}, scenarios: [{ name: 'alone', steps: [{ wait: '1ms' }] }] }),
  });
  const { status, stdout, stderr } = await command(['test', at(), '--junit', at('junit.xml')]);
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/peer's firmware does not[^]*1 passed, 1 failed/),
  ]);
  expect(stderr).toContain('pad.asm:1:');
  expect(readFileSync(at('junit.xml'), 'utf8')).toMatch(/name="waits"[^]*<failure[^]*pad\.asm/);
});

test('run logs the radio, which needs one', async () => {
  const parts = [radioOn(6)];
  const at = system({
    'main.asm': source(RECEIVER),
    'board.yaml': json({ parts, peers: [{ name: 'pad', firmware: 'pad.asm', board: 'pad.yaml' }] }),
    'pad.asm': source(sender(9)),
    'pad.yaml': json({ parts }),
  });
  const { stdout } = await command(['run', at('main.asm'), '--for', '3ms', '--log', 'radio']);
  expect(stdout).toMatch(/pad\.radio sends data .*: 09 01 .*\n.* radio sends ack/);
  expect(await command(['run', KEYBOARD, '--log', 'radio'])).toMatchObject({ status: 2 });
});

test("run types on a peer, and waits for, logs and warns of a peer's host", async () => {
  const at = system({ 'board.yaml': json({ peers: [{ name: 'keys', firmware: KEYBOARD }] }) });
  const { status, stdout } = await command([
    'run',
    at('main.asm'),
    '--type',
    'Hi',
    '--log',
    'usb',
    '--strict',
  ]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/LeftShift H[^]*Peer +keys[^]*Text +Hi/)]);

  const mute = system({ 'pad.yaml': json({ parts: [...PAD_PARTS, { type: 'usb-host' }] }) });
  expect(await command(['run', mute('main.asm'), '--strict'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/on a at 1 s.*usb-enumeration-failed/),
  });
});

test("usbip passes input to a peer, and shows that one's LEDs and warnings", async () => {
  const at = system();
  const server = await startUsbip(KEYBOARD, '--board', at('board.yaml'), '--speed', '4');
  onTestFinished(async () => void (await server.stop()));
  server.write('b.fire press\n');
  const client = await TcpClient.attach(server.port);
  await client.control('00 09 01 00 00 00 00 00');
  client.socket.write(submitting(99, { endpoint: 1 }));
  await server.next(/LED b\.lamp on\n/);
  await expect.poll(() => server.output).toMatch(/\(on b at .*endless-sleep/);
  expect(server.output).not.toContain('a.lamp');
});
