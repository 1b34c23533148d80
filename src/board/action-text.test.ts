import { expect, test } from 'vitest';
import { parseAction } from './action-text.js';

test.each([
  ['fire press', undefined],
  ['  x  turn  -7\r', -7],
  ['x set .5', 0.5],
  ['x set 0x10', 16],
  ['keys press LeftShift A', 'LeftShift A'],
  ['keys press [', '['],
  ['keys type 1.50', '1.50'],
  ['keys type [1]', '[1]'],
  ['keys type "a": b', '"a": b'],
  ['host output 02', '02'],
  ['host send 0102', '0102'],
  ['host send 0b01', '0b01'],
  ['host send 0e01', '0e01'],
  ['keys type "ls\\n"', 'ls\n'],
  ["host send '10'", '10'],
  ['ir play [1ms, 200us]', ['1ms', '200us']],
  ["host request { setup: '80 06 00 01 00 00 12 00' }", { setup: '80 06 00 01 00 00 12 00' }],
  ['host suspend {"remote-wakeup":false}', { 'remote-wakeup': false }],
])('the action %j', (line, value) => {
  const [part, action] = line.trim().split(/\s+/);
  expect(parseAction(line)).toEqual({ part, action, value });
});

test('a lone word is no action', () => {
  expect(() => parseAction('fire')).toThrow("'fire' names no action");
});
