import { expect, it } from 'vitest';
import { playDevice } from '../../../test/support/ps2-device.js';

// libps2 takes AA and a mouse's ID as the reply to FF.
it.each([
  ['keyboard', ['aa'], 'ed 04', ['fa', 'fa'], 'ed 04'],
  ['mouse', ['aa', '00'], 'f2', ['fa 00', 'fa'], 'f2 f4'],
])('sends a %s nothing between FF and %j', (device, result, next, answers, sent) => {
  const { bench, command, answer, send, read, messages } = playDevice({ device });
  command(`ff ${next}`);
  answer('fa');
  bench.wait('300ms');
  for (const byte of result) {
    expect([bench.pin('P74'), bench.pin('P75')]).toEqual([1, 1]);
    send(byte);
  }
  expect([answer(...answers), read('ready'), messages()]).toEqual([sent, true, []]);
});

it('goes on with the next command when no result comes', () => {
  const { bench, command, answer } = playDevice();
  command('ff f4');
  answer('fa');
  bench.wait('4s');
  expect(answer('fa')).toBe('f4');
});

it.each([
  [['5s'], '8.9s'],
  [['5s', '5s'], '8.9s'],
  [['5s', '1s'], '4.9s'],
])('counts its 4 s without the inhibits %j', (inhibits, patience) => {
  const { bench, command, answer, messages } = playDevice();
  command('ff');
  answer('fa');
  for (const value of inhibits) bench.act({ part: 'ps2-host', action: 'inhibit', value });
  bench.wait(patience);
  expect(messages()).toEqual([]);
  bench.wait('0.2s');
  expect(messages()).toEqual([expect.stringMatching('^ps2-no-answer: .*0xAA')]);
});

it.each([
  ['aa', '100ms', "ps2-no-answer: the mouse did not send its ID within 100 ms of its self-test's result"],
  ['aa 55', '1ms', 'ps2-protocol: the mouse sent the ID 0x55 after its self-test, not 0x00'],
  ['fc 00', '1ms', 'ps2-protocol: the device failed its self-test: it sent 0xFC'],
])('warns of a mouse that announces %s, and enables it', (bytes, time, warning) => {
  const { bench, send, answer, messages } = playDevice({ device: 'mouse' });
  send(bytes);
  bench.wait(time);
  expect([answer('fa'), messages()]).toEqual(['f4', [warning]]);
});

it('waits for an ID that it has inhibited', () => {
  const { bench, send, answer, messages } = playDevice({ device: 'mouse' });
  send('aa');
  bench.act({ part: 'ps2-host', action: 'inhibit', value: '150ms' });
  bench.wait('151ms');
  send('00');
  expect([answer('fa'), messages()]).toEqual(['f4', []]);
});

it.each(['aa 00', '00'])('takes %s as the repeat of a damaged ID', (repeat) => {
  const { send, sendDamaged, answer, messages } = playDevice({ device: 'mouse' });
  send('aa');
  sendDamaged(0);
  expect([answer(repeat, 'fa'), messages()]).toEqual(['fe f4', [expect.stringMatching('^ps2-frame')]]);
});
