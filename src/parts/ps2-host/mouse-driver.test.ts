import { expect, it } from 'vitest';
import { playDevice } from '../../../test/support/ps2-device.js';

const AT_REST = { button1: 0, button2: 0, button3: 0, x: 0, y: 0 };
const RATES = Array<string>(6).fill('fa');

function enabled() {
  const mouse = playDevice({ device: 'mouse' });
  mouse.send('aa 00');
  expect(mouse.answer('fa')).toBe('f4');
  return mouse;
}

function probed(first: string, second: string) {
  const mouse = playDevice({ device: 'mouse', wheel: true });
  mouse.send('aa 00');
  expect(mouse.answer(...RATES, `fa ${first}`, ...RATES, `fa ${second}`, 'fa', 'fa', 'fa')).toBe(
    'f3 c8 f3 64 f3 50 f2 f3 c8 f3 c8 f3 50 f2 f3 64 f4',
  );
  return mouse;
}

it('reads 0 for each control before any packet', () => {
  expect(playDevice({ device: 'mouse' }).read('controls')).toEqual(AT_REST);
  expect(probed('03', '03').read('controls')).toEqual({ ...AT_REST, wheel: 0 });
});

// The expected values are those of Linux's psmouse.
it.each([
  ['09 05 03 3a fe ff', { button2: 1, x: 3, y: -2 }],
  ['38 00 00', {}],
  ['aa 01 ff', { button2: 1, x: 1, y: 1 }],
  ['08 aa 00', { x: 170 }],
])('adds up the packets %s', (bytes, controls) => {
  const { send, read, messages } = enabled();
  send(bytes);
  expect([read('controls'), messages()]).toEqual([{ ...AT_REST, ...controls }, []]);
});

it.each([
  ['00', '00', '08 01 00 08 01 00', { x: 2 }],
  ['03', '03', '08 01 00 ff 08 01 00 f0', { x: 2, wheel: 17 }],
  ['03', '04', '08 00 00 1f', { wheel: 1, button4: 1, button5: 0 }],
  ['03', '04', '08 00 00 22 08 00 00 90', { wheel: -18, button4: 0, button5: 1 }],
  ['03', '04', '08 00 00 7f', { wheel: 0, '000c:0238': 1, button4: 0, button5: 0 }],
])('reads a mouse with the IDs %s and %s that sends %s', (first, second, bytes, controls) => {
  const { send, read, messages } = probed(first, second);
  send(bytes);
  expect([read('controls'), messages()]).toEqual([{ ...AT_REST, ...controls }, []]);
});

it('follows an ID that the user asked for, until the mouse restarts', () => {
  const { command, answer, send, read, messages } = enabled();
  command('f3 c8 f3 64 f3 50 f2');
  answer(...RATES, 'fa 03');
  send('09 01 00 01 aa 00');
  expect(read('controls')).toEqual({ ...AT_REST, x: 1, wheel: -1 });
  expect(answer('fa 08 02 00')).toBe('f4');
  expect([read('controls'), messages()]).toEqual([{ ...AT_REST, x: 3, wheel: -1 }, []]);
});

it('warns of four-byte packets that it did not ask for', () => {
  const { send, messages } = enabled();
  send('08 01 00 00');
  expect(messages()).toEqual([expect.stringMatching('^ps2-protocol: .*lacks bit 3')]);
});

it('drops a packet that stops for half a second', () => {
  const { bench, send, read, messages } = enabled();
  send('09 07');
  bench.wait('501ms');
  send('08 01 00');
  expect([read('controls'), messages()]).toEqual([
    { ...AT_REST, x: 1 },
    ['ps2-protocol: a mouse packet stopped after 2 of 3 bytes'],
  ]);
});

it('counts a packet once that is cut off by a command, damaged or asked for again', () => {
  const { command, answer, send, sendDamaged, read } = enabled();
  send('08 40');
  command('f4');
  answer('fa 08');
  sendDamaged(0x09);
  answer('08 09 00');
  command('fe');
  answer('08 09 00 08 01 00');
  expect(read('controls')).toEqual({ ...AT_REST, x: 10 });
});

it('refuses a wheel on a keyboard', () => {
  expect(() => playDevice({ wheel: true })).toThrow('device: mouse');
});

it.each([
  ['e1', ['fe', 'fc'], 1],
  ['e1', ['fe', 'fe'], 1],
  ['e1 fe', ['fe', 'fc', 'fc'], 1],
  ['fe', ['08 05 00'], 6],
  ['eb f2', ['fa 08 02 00', 'fa 00'], 3],
  ['eb fe', ['fa 08 02 00', '08 02 00'], 3],
  ['eb', ['fa aa 00 00 08 00 00'], 1],
])('stays in step when %s cuts off a packet and gets %j', (bytes, answers, x) => {
  const { bench, command, answer, send, read, messages } = enabled();
  send('08 05');
  command(bytes);
  answer(...answers);
  send('08 01 00');
  bench.wait('600ms');
  expect([read('controls'), read('ready'), messages()]).toEqual([{ ...AT_REST, x }, true, []]);
});

it('waits for all four bytes when it polls a wheel mouse', () => {
  const { command, answer, read, messages } = probed('03', '03');
  command('eb f4');
  expect(answer('fa 08 00 00 ff', 'fa')).toBe('eb f4');
  expect([read('controls'), messages()]).toEqual([{ ...AT_REST, wheel: 1 }, []]);
});

it.each([
  ['fa', 1],
  ['aa', 1],
  ['08 01', 2],
])('warns of %s with nothing after it', (bytes, count) => {
  const { bench, send, messages } = enabled();
  send(bytes);
  bench.wait('499ms');
  expect(messages()).toEqual([]);
  bench.wait('2ms');
  expect(messages()).toEqual([`ps2-protocol: a mouse packet stopped after ${count} of 3 bytes`]);
});

it('does not count an inhibit as a gap in a packet', () => {
  const { bench, send, read, messages } = enabled();
  send('08 05');
  bench.act({ part: 'ps2-host', action: 'inhibit', value: '600ms' });
  bench.wait('1s');
  send('00');
  expect([read('controls'), messages()]).toEqual([{ ...AT_REST, x: 5 }, []]);
});

it('loses only the packet that is damaged twice, and asks for the next again', () => {
  const { send, sendDamaged, answer, read } = enabled();
  send('08');
  sendDamaged(0x03);
  answer('08');
  sendDamaged(0x03);
  send('00 08');
  sendDamaged(0x01);
  expect([answer('08 01 00'), read('controls')]).toEqual(['fe', { ...AT_REST, x: 1 }]);
});
