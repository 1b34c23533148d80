import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { startUsbip } from '../support/background.js';
import { Guest } from './support/guest.js';

type Server = Awaited<ReturnType<typeof startUsbip>>;

const EVENT_NODES = '/sys/bus/hid/devices/*/input/input*/event*';

let guest: Guest;
let keyboard: Server;
let keyboardMouse: Server;
let joystick: Server;
let wireless: Server;
let attached: Server | undefined;

beforeAll(async () => {
  keyboard = await startUsbip('examples/keyboard/main.asm');
  keyboardMouse = await startUsbip('examples/keyboard-mouse/main.asm');
  joystick = await startUsbip('examples/joystick/main.asm', '--log', 'usb');
  wireless = await startUsbip('examples/wireless/main.asm');
  guest = await Guest.boot([keyboard.port, keyboardMouse.port, joystick.port, wireless.port]);
  await guest.run('cat /sys/kernel/debug/usb/usbmon/0u >> /tmp/urbs &');
});

afterEach(() => detach());

afterAll(() => Promise.all([guest, keyboard, keyboardMouse, joystick, wireless].map((each) => each?.stop())));

/** Attaches, and records the events of all the device's input nodes. Gives what the kernel said. */
async function attach(server: Server, nodes = 1) {
  await guest.run('dmesg -c > /dev/null; : > /tmp/urbs; rm -f /tmp/event*');
  expect(await guest.usbip(server.port, 'attach')).toMatchObject({ status: 0 });
  attached = server;
  await server.next(/attached to/);
  await guest.until('dmesg | grep -c "USB HID v1.11"', new RegExp(`^${nodes}$`, 'm'));
  // evtest writes a line in pieces, so each needs a file of its own.
  await guest.run(
    `for node in ${EVENT_NODES}; do evtest /dev/input/\${node##*/} > /tmp/\${node##*/} 2>&1 & done`,
  );
  await guest.until('cat /tmp/event* | grep -c ^Testing', new RegExp(`^${nodes}$`, 'm'));
  return guest.run('dmesg');
}

async function detach() {
  const server = attached;
  attached = undefined;
  if (!server) return;
  await guest.run('usbip detach -p 0');
  await server.next(/detached from/);
  await guest.until('ls /sys/bus/hid/devices | wc -l', /^0$/m);
}

/** The input events so far, such as `KEY_A 1`, once the last of those expected has come. Repeats are left out. */
async function eventsUpTo(last: string) {
  const list = String.raw`sed -nE 's/^Event.*\(((KEY|BTN|REL|ABS)_\w+)\), value/\1/p' /tmp/event*`;
  const lines = await guest.until(list, new RegExp(`^${last}$`, 'm'));
  return lines
    .trim()
    .split('\n')
    .filter((event) => !/^(KEY|BTN)_\w+ 2$/.test(event));
}

function travel(events: string[], axis: string) {
  return events.reduce(
    (sum, event) => sum + (event.startsWith(`${axis} `) ? Number(event.split(' ')[1]) : 0),
    0,
  );
}

test("usbip lists the firmware's own identity", async () => {
  const { output } = await guest.usbip(keyboardMouse.port, 'list');
  expect(output).toMatch(/1-1:.*\(1209:0003\)[^]*\(03\/01\/01\)[^]*\(03\/01\/02\)/);
});

test('Linux binds the keyboard, gets its keys and lights its LED', async () => {
  const dmesg = await attach(keyboard);
  expect(dmesg).toContain('new low-speed USB device');
  expect(dmesg).toContain('idVendor=1209, idProduct=0001');
  expect(dmesg).toContain('USB HID v1.11 Keyboard [em78 Keyboard]');
  expect(dmesg).not.toMatch(/error|invalid|failed|unable|can't/i);

  keyboard.write('key-matrix type Hoo!\n');
  const strokes = 'LEFTSHIFT 1,H 1,H 0,LEFTSHIFT 0,O 1,O 0,O 1,O 0,LEFTSHIFT 1,1 1,1 0'.split(',');
  expect((await eventsUpTo('KEY_1 0')).slice(0, strokes.length)).toEqual(
    strokes.map((each) => `KEY_${each}`),
  );

  const capsLock = '/sys/bus/hid/devices/*/input/input*/input*::capslock';
  await guest.run(`echo 1 > $(echo ${capsLock})/brightness`);
  await keyboard.next(/LED caps-lock on/);
  await guest.run(`echo 0 > $(echo ${capsLock})/brightness`);
  await keyboard.next(/LED caps-lock off/);
  expect(keyboard.output).not.toMatch(/num-lock|scroll-lock|warning/);
});

test("the firmware's stall reaches Linux, and the next request works", async () => {
  await attach(keyboard);
  // lsusb asks for a debug descriptor, which no low-speed device has, and then for the status.
  expect(await guest.run('lsusb -v -d 1209:0001')).toMatch(/Device Status: +0x0000/);
  await guest.until('cat /tmp/urbs', /S Ci\S+ s 80 06 0a00 .*\n.* C Ci\S+ -32 0\n/);
});

test('a pending poll is unlinked when the driver lets go, and the next driver gets the keys', async () => {
  await attach(keyboard);
  await guest.run('echo -n 1-1:1.0 > /sys/bus/usb/drivers/usbhid/unbind');
  await guest.until('dmesg', /unlink->seqnum \d+\n.*urb->status -104/);
  await guest.run('echo -n 1-1:1.0 > /sys/bus/usb/drivers/usbhid/bind');
  keyboard.write('key-matrix type a\n');
  await guest.until('cat /tmp/urbs', / C Ii\S+ 0:\d+ 8 = 00000400 00000000/);
  expect(await guest.run('dmesg')).not.toMatch(/cannot find a urb|USB disconnect/);
});

test('a second attach is refused, and after a detach the board starts afresh', async () => {
  await attach(keyboard);
  const second = await guest.usbip(keyboard.port, 'attach');
  expect(second.status).not.toBe(0);
  expect(second.output).toContain('Device busy');

  keyboard.write('key-matrix press Q\n');
  expect(await eventsUpTo('KEY_Q 1')).toEqual(['KEY_Q 1']);
  await detach();
  await attach(keyboard);
  keyboard.write('key-matrix type z\n');
  expect(await eventsUpTo('KEY_Z 0')).toEqual(['KEY_Z 1', 'KEY_Z 0']);
});

test('Linux binds both halves of the keyboard-mouse, and gets keys, motion and buttons', async () => {
  const dmesg = await attach(keyboardMouse, 2);
  expect(dmesg).toMatch(/USB HID v1.11 Keyboard [^]*USB HID v1.11 Mouse /);
  keyboardMouse.write('x turn 12\ny turn -7\nkey-matrix type k\n');
  await eventsUpTo('KEY_K 0');
  keyboardMouse.write('right-button press\n');
  const events = await eventsUpTo('BTN_RIGHT 1');
  expect([travel(events, 'REL_X'), travel(events, 'REL_Y')]).toEqual([12, -7]);
});

test('Linux binds the joystick, gets its axes, and drives its motors through endpoint 2', async () => {
  expect(await attach(joystick)).toContain('USB HID v1.11 Joystick [em78 Joystick]');
  joystick.write('x set 1\ny set 0\nfire press\n');
  expect(await eventsUpTo('BTN_TRIGGER 1')).toEqual(expect.arrayContaining(['ABS_X 127', 'ABS_Y -127']));

  // The first byte stands for the report id, of which there is none.
  await guest.run(String.raw`printf '\000\377\100' > /dev/hidraw0`);
  await guest.until('cat /tmp/urbs', / C Io:\d+:\d+:2 0:\d+ 2 /);
  await joystick.next(/OUT on endpoint 2: ff 40/);
  await expect.poll(() => joystick.output, { timeout: 60_000 }).toMatch(/LED light-motor pulsing/);
  expect(joystick.output).toMatch(/LED heavy-motor on/);
});

test('the wireless mouse pairs, and its input crosses a bad air into Linux', async () => {
  expect(await attach(wireless)).toContain('USB HID v1.11 Mouse [em78 Wireless mouse]');
  wireless.write('mouse.pair press\n');
  await wireless.next(/LED mouse.pairing on/);
  wireless.write('mouse.pair release\n');
  await wireless.next(/LED mouse.pairing off/);

  wireless.write(
    'radio jam [5, 29]\nradio lose { chance: 0.3 }\nmouse.radio lose { chance: 0.3, seed: 1 }\n',
  );
  wireless.write('mouse.x turn 40\nmouse.y turn -25\nmouse.wheel turn 1\nmouse.left press\n');
  const sums = async () => {
    const events = await eventsUpTo('BTN_LEFT 1');
    return ['REL_X', 'REL_Y', 'REL_WHEEL'].map((axis) => travel(events, axis));
  };
  await expect.poll(sums, { timeout: 60_000 }).toEqual([40, -25, 1]);

  wireless.write('mouse.battery off\n');
  const events = await eventsUpTo('BTN_LEFT 0');
  expect(events.filter((event) => event.startsWith('BTN'))).toEqual(['BTN_LEFT 1', 'BTN_LEFT 0']);
  expect(await sums()).toEqual([40, -25, 1]);
  expect(wireless.output).not.toMatch(/warning|error/);
});
