import { expect, it } from 'vitest';
import { Bench, ticks } from '../../../test/support/board.js';
import { characterOf, strokeOf } from './us-layout.js';

/** Rows P60 and P61 are pulled up, and the firmware drives the columns P50 and P51 as told. */
function matrix(fields: object, columns = 'MOV A,@0xFE | IOW DIRECTION5') {
  const part = {
    type: 'key-matrix',
    rows: ['P60', 'P61'],
    columns: ['P50', 'P51'],
    keys: ['A B', 'C LeftShift'],
    ...fields,
  };
  const bench = new Bench(`MOV A,@0xD5 | IOW IOCE | ${columns}`, { parts: [part] }).wait('10us');
  const act = (action: string, value: string) => bench.act({ part: 'key-matrix', action, value });
  return { bench, act, rows: () => [bench.pin('P60'), bench.pin('P61')] };
}

it('pulls a row low only through a key in a driven column', () => {
  const { act, rows } = matrix({});
  act('press', 'B');
  expect(rows()).toEqual([1, 1]);
  act('press', 'c');
  expect(rows()).toEqual([1, 0]);
  act('release', 'C');
  expect(rows()).toEqual([1, 1]);
});

it.each([
  ['none', [0, 0]],
  ['row-to-column', [0, 1]],
  ['column-to-row', [1, 1]],
])('with diodes %s, three keys on a rectangle give the rows %j', (diodes, expected) => {
  const { act, rows } = matrix({ diodes });
  act('press', 'A B LeftShift');
  expect(rows()).toEqual(expected);
});

it('shorts two driven columns through two keys, unless there are diodes', () => {
  const warnings = ['none', 'row-to-column'].map((diodes) => {
    const { bench, act } = matrix({ diodes }, 'MOV A,@2 | MOV PORT5,A | CLRA | IOW DIRECTION5');
    act('press', 'A B');
    return [...new Set(bench.warnings)];
  });
  expect(warnings).toEqual([['pin-contention'], []]);
});

it('bounces within its time, and ends closed', () => {
  const { bench, act } = matrix({ bounce: '5ms' });
  const edges = bench.edgesOf('P60');
  act('press', 'A');
  bench.wait('1 s');
  expect(edges.length).toBeGreaterThanOrEqual(3);
  expect(edges.at(-1)![0] - edges[0][0]).toBeLessThanOrEqual(ticks('5ms'));
  expect(bench.pin('P60')).toBe(0);
});

it('types with Shift down first, and lets a doubled letter go in between', () => {
  const { bench, act } = matrix({ pace: '10ms' });
  act('type', 'aaB');
  const pressed = Array.from({ length: 9 }, () =>
    [bench.read('key-matrix', 'pressed'), bench.wait('10ms')][0]!.toString(),
  );
  expect(pressed).toEqual(['A', '', 'A', '', 'LeftShift', 'LeftShift,B', 'LeftShift', '', '']);
});

it('names what it cannot press or type', () => {
  const { act } = matrix({});
  expect(() => act('press', 'LeftShfit')).toThrow("no key 'LeftShfit'");
  expect(() => act('type', 'abd')).toThrow('cannot type "d"');
  expect(() => act('type', 'é')).toThrow('the US layout has no key');
});

it('has a key for every printable ASCII character', () => {
  for (let code = 32; code < 127; code++) {
    const { key, shift } = strokeOf(String.fromCharCode(code))!;
    expect(characterOf(key, { shift, capsLock: false, numLock: false }).charCodeAt(0)).toBe(code);
  }
  expect([strokeOf('@'), strokeOf('"')]).toEqual([
    { key: '2', shift: true },
    { key: 'Quote', shift: true },
  ]);
});
