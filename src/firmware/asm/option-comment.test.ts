import { expect, it } from 'vitest';
import { assemble } from '../../../test/support/device.js';

function outcome(source: string) {
  const { image, diagnostics } = assemble(source);
  return [image.options.frequency, ...diagnostics.map(({ severity, code }) => `${severity} ${code}`)];
}

it.each([
  ';; em78-option frequency=12',
  ';;;em78-option frequency=12 ; why',
  ';* EM78-Option: Frequency = 12 MHz',
  '; em78-option：frequency=12',
  'NOP // em78-option frequency=12',
  '/* em78-option frequency=12 */ NOP',
  '/* first */ NOP ; em78-option frequency=12',
  '/**\n * em78-option frequency=12\n */',
  'fast MACRO\n; em78-option frequency=12\nENDM\nfast',
])('reads the option in %j', (source) => {
  expect(outcome(source)).toEqual([12]);
});

it.each([
  ['; the clock: em78-option frequency=12', 'warning unread-option'],
  ['; em78-options frequency=12', 'warning unread-option'],
  ['; em78_option frequency=12', 'warning unread-option'],
  ['; em78-option ep2=out ; em78-option frequency=12', 'warning unread-option'],
  ['/*\n; em78-option frequency=12\n*/', 'warning unread-option'],
  ['/*\n// em78-option frequency=12\n*/', 'warning unread-option'],
  ['/*; em78-option frequency=12 */', 'warning unread-option'],
  ['; ; em78-option frequency=12', 'warning unread-option'],
  ['// ; em78-option frequency=12', 'warning unread-option'],
  ['// // em78-option frequency=12', 'warning unread-option'],
  [';// em78-option frequency=12', 'warning unread-option'],
  ['; /* em78-option frequency=12 */', 'warning unread-option'],
  ['m MACRO\nENDM ; em78-option frequency=12', 'warning unread-option'],
  ['m MACRO\nENDM ; em78-option frequency=12\nm', 'warning unread-option'],
  ['END\n; em78-option frequency=12', 'warning unread-option'],
  ['// em78-option frequency=7', 'warning bad-option'],
  ['; em78-option frequency=7', 'error bad-option'],
])('says that %j sets no frequency', (source, diagnostic) => {
  expect(outcome(source)).toEqual([6, diagnostic]);
});

it.each([
  '; see the em78-option comments below',
  'IF 0\n// em78-option frequency=12\nENDIF',
  'unused MACRO\n; em78-option frequency=12\nENDM',
])('passes over %j', (source) => {
  expect(outcome(source)).toEqual([6]);
});

it('warns of settings that differ, and takes the last', () => {
  const [slow, fast] = [6, 12].map((value) => `; em78-option frequency=${value}\n`);
  expect(outcome(fast + fast)).toEqual([12]);
  expect(outcome(slow + fast)).toEqual([12, 'warning conflicting-option']);
  expect(outcome(`m MACRO\n${fast}ENDM\nm\n${slow}m`)).toEqual([
    12,
    'warning conflicting-option',
    'warning conflicting-option',
  ]);
});

it('scans the comments of a macro once, however often it is called', () => {
  const comments = '/*em78opt*//*em78-option frequency=12*/'.repeat(5000);
  expect(outcome(`m MACRO\n${comments}\nENDM\n${'m\n'.repeat(20_000)}`)).toEqual([12]);
});
