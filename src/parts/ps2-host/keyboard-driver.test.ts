import { expect, it } from 'vitest';
import { playDevice } from '../../../test/support/ps2-device.js';

// The expected keys are those of Linux's atkbd.
it.each([
  ['e0 74 e0 f0 e0 f0 74', []],
  ['e0 e0 74', ['Right']],
  ['1c f0 f0 1c', []],
  ['1c f0 ff 1c', []],
  ['e1 14 e1 14 77', ['Pause']],
  ['e1 14 77 e1 f0 14 e1 f0 14 f0 77', []],
  ['11 84', ['LeftAlt', 'PrintScreen']],
  ['84 f0 84', []],
  ['14 e0 7e', ['LeftCtrl', 'Pause']],
  ['e0 12 e0 7c', ['PrintScreen']],
  ['6a', ['0007:0089']],
  ['12 e0 aa 75', ['Pad8']],
])('after %s holds %j', (bytes, keys) => {
  const { send, read, messages } = playDevice();
  send(`aa ${bytes}`);
  expect([read('keys'), messages()]).toEqual([keys, []]);
});

it.each([
  ['23', 'mute'],
  ['32', 'volume-up'],
  ['21', 'volume-down'],
  ['34', 'play-pause'],
  ['3b', 'stop'],
  ['4d', 'next-track'],
  ['15', 'previous-track'],
  ['37', 'power-down'],
  ['3f', 'sleep'],
  ['5e', 'wake-up'],
  ['2b', '000c:0192'],
])('reads e0 %s as the control %s', (code, control) => {
  const { send, read } = playDevice();
  const values = ['aa', `e0 ${code} e0 ${code}`, `e0 f0 ${code}`, `e0 ${code} aa`].map((bytes) => {
    send(bytes);
    expect(read('keys')).toEqual([]);
    return (read('controls') as Record<string, number>)[control];
  });
  expect(values).toEqual([0, 1, 0, 0]);
});
