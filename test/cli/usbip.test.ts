import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startUsbip } from '../support/background.js';
import { em78, scratch } from '../support/cli.js';
import { usbSource } from '../support/usb-firmware.js';
import { importing, submitting, TcpClient, unlinking } from '../support/usbip-client.js';

const KEYBOARD = 'examples/keyboard/main.asm';
const DEVICE = '80 06 00 01 00 00 12 00';

async function serve(...args: string[]) {
  const server = await startUsbip(...args);
  onTestFinished(async () => void (await server.stop()));
  return server;
}

async function configured(port: number) {
  const client = await TcpClient.attach(port);
  await client.control('00 09 01 00 00 00 00 00');
  await client.control('21 0a 00 00 00 00 00 00');
  return client;
}

/** All polls are sent at once: a key may come and go while a client on a busy machine waits for its turn. */
async function nextKeys(client: TcpClient, count: number) {
  for (let poll = 0; poll < count; poll++) client.socket.write(submitting(100 + poll, { endpoint: 1 }));
  const replies = await client.read(count * (48 + 8));
  return Array.from({ length: count }, (_, poll) => replies[poll * (48 + 8) + 48 + 2]);
}

test('it types at each attach, no sooner than the wall clock allows, shows LEDs, and ends on a signal', async () => {
  const pcap = join(scratch(), 'usb.pcapng');
  const server = await serve(KEYBOARD, '--type', 'ab', '--speed', '4', '--pcap', pcap);
  expect(server.output).toContain('bus id 1-1 is 1209:0001');
  for (let attach = 0; attach < 2; attach++) {
    const started = Date.now();
    const client = await configured(server.port);
    expect(await nextKeys(client, 3)).toEqual([4, 0, 5]);
    expect(Date.now() - started).toBeGreaterThan(2000 / 4);
    await client.control('21 09 00 02 00 00 01 00', '02');
    await server.next(/LED caps-lock on\n/);
    if (attach === 0) client.close();
    if (attach === 0) await server.next(/detached from/);
  }
  expect(await server.stop('SIGINT')).toBe(0);
  expect(
    readFileSync(pcap)
      .toString('hex')
      .match(/c3210900020000010/g),
  ).toHaveLength(2);
});

test('lines on standard input wait for the host and act on the board; a faulty one is passed over', async () => {
  const server = await serve('examples/joystick/main.asm', '--speed', '4');
  server.write('fier press\nfire\nx set 2\nfire press\n');
  const client = await configured(server.port);
  while ((await client.transfer({ endpoint: 1, length: 3 })).data !== '000001');
  await server.next(
    /standard input:1: error: .*no part 'fier'[^]*did you mean 'fire'[^]*input:2: .*no action[^]*input:3: error/,
  );
});

test('it outlives clients that split, garble, reset or never read, and serves the next', async () => {
  const server = await serve(KEYBOARD);
  const silent = await TcpClient.connect(server.port);
  const garbling = await TcpClient.connect(server.port);
  garbling.socket.write(Buffer.alloc(1 << 20, 0xa5));
  await garbling.closed;

  const resetting = await TcpClient.attach(server.port);
  resetting.socket.write(submitting(1, { endpoint: 1 }));
  resetting.socket.resetAndDestroy();
  await server.next(/detached from/);

  const deaf = await TcpClient.attach(server.port);
  deaf.socket.pause().write(Buffer.alloc(48 << 20, unlinking(1, 1)));
  await server.next(/does not read its replies/);
  deaf.close();

  const splitting = await TcpClient.connect(server.port);
  for (const byte of Buffer.concat([importing(), submitting(1, { setup: DEVICE })]))
    await new Promise((resolve) => splitting.socket.write(Uint8Array.of(byte), resolve));
  expect((await splitting.read(320 + 48 + 18)).toString('hex', 320 + 48 + 8, 320 + 48 + 12)).toBe('09120100');
  silent.close();
  expect(await server.stop()).toBe(0);
});

test('a port in use is refused, and no capture is left behind', async () => {
  const [server, folder] = [await serve(KEYBOARD), scratch()];
  const { status, stderr } = em78([
    'usbip',
    KEYBOARD,
    '--port',
    `${server.port}`,
    '--pcap',
    join(folder, 'a.pcapng'),
  ]);
  expect([status, readdirSync(folder)]).toEqual([2, []]);
  expect(stderr).toContain(`cannot listen on 127.0.0.1:${server.port}: the port is in use`);
});

test.each([
  [[KEYBOARD, '--speed', '0'], /from 0.001 to 1000/],
  [[KEYBOARD, '--type', 'é'], /cannot type "é"/],
  [['examples/joystick/main.asm', '--type', 'a'], /needs a board with a key-matrix/],
  [[KEYBOARD, '--pcap', 'no/such/folder.pcapng'], /cannot write/],
])('%j is refused before it listens', (args, message) => {
  expect(em78(['usbip', ...args, '--port', '0'])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('firmware that is no USB device is at fault', () => {
  const cwd = scratch({ 'main.asm': 'JMP $' });
  const { status, stderr } = em78(['usbip', 'main.asm', '--port', '0'], { cwd });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/no USB device to export: .*nothing pulls D− up/),
  ]);
});

test.each(['keyboard', 'keyboard-mouse', 'keyboard-ps2', 'joystick', 'receiver'])(
  'em78 check runs examples/%s against a USB host, and has nothing to say',
  (example) => {
    const { status, stdout } = em78(['check', `examples/${example}/main.asm`]);
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(
        /^Stack:[^]*USB: checked against a host\n(PS\/2: checked against a host\n)?No findings.\n$/,
      ),
    ]);
  },
);

test('em78 check gives status 1 and a line for a malformed string', () => {
  const source = usbSource({ product: [['08 03', '0a 03']] });
  const { status, stdout } = em78(['check', 'main.asm', '--json'], { cwd: scratch({ 'main.asm': source }) });
  const line = source.split('\n').indexOf('product:') + 2;
  expect([status, JSON.parse(stdout).findings]).toMatchObject([
    1,
    [{ code: 'usb-string', severity: 'error', file: 'main.asm', line }],
  ]);
});
