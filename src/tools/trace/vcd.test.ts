import { expect, test } from 'vitest';
import { firmwareOf } from '../../../test/support/findings.js';
import { runMilliseconds, usbBoard } from '../../../test/support/usb-firmware.js';
import { plainData } from '../../base/data-file.js';
import { Board } from '../../board/board.js';
import { parseBoard } from '../../board/board-config.js';
import { traceVcd } from './vcd.js';

/** Reads the dump as IEEE 1364 section 18 describes it: each variable's changes, as time and level. */
function dump(board: Board, milliseconds: number) {
  let text = '';
  const trace = traceVcd(board, (piece) => (text += piece));
  runMilliseconds(board, milliseconds);
  trace.finish();
  const [head, body] = text.split('$enddefinitions $end\n');
  const names = new Map(
    [...head.matchAll(/\$var wire 1 (\S+) (\S+) \$end/g)].map(([, code, name]) => [code, name]),
  );
  const changes: Record<string, [number, number][]> = Object.fromEntries(
    [...names.values()].map((name) => [name, []]),
  );
  const times: number[] = [];
  for (const line of body.trim().split('\n')) {
    if (line.startsWith('#')) times.push(Number(line.slice(1)));
    else changes[names.get(line.slice(1))!].push([times.at(-1)!, Number(line[0])]);
  }
  return { head, changes, times };
}

test('each pin is a variable with a first value, and an edge is at its time in steps of 100 ns', () => {
  const { head, changes, times } = dump(
    new Board(firmwareOf('CLRA | IOW IOC5 | NOP | BS P51 | NOP | NOP | BC P51 | stay: JMP stay')),
    1,
  );
  expect(head).toContain('$timescale 100 ns $end');
  expect(Object.keys(changes)).toHaveLength(38);
  expect(Object.values(changes).every(([[time]]) => time === 0)).toBe(true);
  // Three cycles are 1 µs.
  expect(changes.P51).toEqual([
    [0, 0],
    [10, 1],
    [20, 0],
  ]);
  expect(times.at(-1)).toBe(10_000);
});

test('a small package has only its own pins', () => {
  const board = new Board(firmwareOf('stay: JMP stay'), parseBoard(plainData({ package: 'pin20' })));
  expect(Object.keys(dump(board, 1).changes)).toEqual(
    'P54 P55 P56 P57 P60 P61 P62 P74 P75 P76 P77 P92 P93 P94'.split(' '),
  );
});

test('D+ and D− carry reset, keep-alive and the bits of a packet, and time only goes forward', () => {
  const { board } = usbBoard();
  let setup = 0;
  board.chip.usbBus!.started.listen(({ packet, start }) => (setup ||= packet[0] === 0x2d ? start / 9.6 : 0));
  const { changes, times } = dump(board, 140);
  const lineAt = (time: number) =>
    '0KJ1'[
      ['P74', 'P75'].reduce(
        (sum, pin, bit) => sum + (changes[pin].findLast(([at]) => at <= time)![1] << bit),
        0,
      )
    ];
  const bits = (start: number, count: number) =>
    Array.from({ length: count }, (_, bit) => lineAt(start + ((bit + 0.5) * 20) / 3)).join('');

  expect([lineAt(500_000), lineAt(1_010_000), lineAt(1_190_000)]).toEqual(['J', '0', '0']);
  expect(bits(changes.P75.find(([time, level]) => time > 1_205_000 && level === 0)![0], 4)).toBe('00JJ');
  // SYNC, then 2D 00 10 in NRZI.
  expect(bits(setup, 35)).toBe('KJKJKJKK' + 'KJJJKKJK' + 'JKJKJKJK' + 'JKJKKJKJ' + '00J');
  expect(times.every((time, index) => index === 0 || time > times[index - 1])).toBe(true);
});

test('tracing does not change the run', () => {
  const [traced, plain] = [usbBoard().board, usbBoard().board];
  dump(traced, 200);
  runMilliseconds(plain, 200);
  expect(traced.save()).toEqual(plain.save());
});
