import { expect, test } from 'vitest';
import { type Changes, reportChange, runMilliseconds, usbBoard } from '../../test/support/usb-firmware.js';
import { hostView } from './host-view.js';

function viewOf(changes: Changes) {
  const { board } = usbBoard(changes);
  runMilliseconds(board, 300);
  return hostView(board)!;
}

test('the controls of a list are shown before any is sent', () => {
  const { controls, values } = viewOf(reportChange('05 07 19 00 29 65', '05 0c 09 e9 09 ea'));
  expect([controls.map(({ name }) => name), values]).toEqual([
    ['volume-up', 'volume-down'],
    { 'volume-up': 0, 'volume-down': 0 },
  ]);
});

test('of a long list, only those with a name are', () => {
  const { controls } = viewOf(reportChange('05 07 19 00 29 65', '05 0c 19 80 29 e5'));
  expect(controls.map(({ name }) => name)).toEqual([
    'next-track',
    'previous-track',
    'stop',
    'play-pause',
    'mute',
  ]);
});

test('a device with no interface that the host drives shows why', () => {
  expect(viewOf(reportChange('00 c0', '00')).obstacle).toMatch(/refuses interface 0: .* never ends/);
});
