import { expect, test } from 'vitest';
import { exampleBoard } from '../../../test/support/board.js';
import { radioSystem, RECEIVER, sender } from '../../../test/support/radio.js';
import { plainData } from '../../base/data-file.js';
import { MICROSECOND, MILLISECOND } from '../../base/time.js';
import { Board } from '../../board/board.js';
import { startLog } from './logs.js';
import type { Sink, Trace } from './trace.js';
import { traceVcd } from './vcd.js';

const three = () => radioSystem([RECEIVER, sender(9), sender(40)]);

function record(board: Board, start: (board: Board, write: Sink<string>) => Trace, end: number, slice = end) {
  const pieces: string[] = [];
  const trace = start(board, (piece) => pieces.push(piece));
  while (board.now < end) board.runUntil(Math.min(end, board.now + slice));
  trace.finish();
  return pieces;
}

/** Each change of the variables with this prefix, as time, name and level. */
function changesIn(pieces: string[], prefix = '') {
  const [head, body] = pieces.join('').split('$enddefinitions $end\n');
  const pattern = new RegExp(`wire 1 (\\S+) ${prefix}(P\\w+) `, 'g');
  const names = new Map([...head.matchAll(pattern)].map(([, code, name]) => [code, name]));
  let time = '';
  return body.split('\n').flatMap((line) => {
    if (line.startsWith('#')) time = line;
    return names.has(line.slice(1)) && line !== time ? `${time} ${names.get(line.slice(1))} ${line[0]}` : [];
  });
}

test('a dump has a scope for each board, goes only forward, and is the same however the run is sliced', () => {
  const whole = record(three(), traceVcd, 40 * MILLISECOND);
  expect(whole[0].match(/(?<=module )\S+/g)).toEqual(['main', 'p1', 'p2']);
  const times = whole.slice(1).map((piece) => parseInt(piece.slice(1)));
  expect(times.length).toBeGreaterThan(10_000);
  expect(times.every((time, index) => index === 0 || time > times[index - 1])).toBe(true);
  for (const slice of [7 * MICROSECOND + 1, MILLISECOND])
    expect(record(three(), traceVcd, 40 * MILLISECOND, slice).join('')).toBe(whole.join(''));
});

test('boards that do not hear each other have the waveforms that they have alone, USB bits included', () => {
  const [keyboard, joystick] = ['keyboard', 'joystick'].map((name) => exampleBoard(name));
  const peer = { ...joystick, name: 'pad', diagnostics: [], source: plainData({}) };
  const system = new Board(keyboard.firmware, { ...keyboard.config, peers: [peer] });
  const [both, ...alone] = [system, keyboard, joystick].map((board) =>
    record(board, traceVcd, 200 * MILLISECOND),
  );
  expect(changesIn(alone[1]).length).toBeGreaterThan(500);
  expect(changesIn(both).join()).toBe(changesIn(alone[0]).join());
  expect(changesIn(both, 'pad.').join()).toBe(changesIn(alone[1]).join());
});

test('a long stretch is written as it goes', () => {
  const board = three();
  let longestWait = 0;
  traceVcd(board, (piece) => {
    if (piece.startsWith('#'))
      longestWait = Math.max(longestWait, board.now - parseInt(piece.slice(1)) * 9.6);
  });
  board.runFor(200 * MILLISECOND);
  expect(longestWait).toBeGreaterThan(0);
  expect(longestWait).toBeLessThan(30 * MILLISECOND);
});

test('the radio log tells each packet in order of time, however the run is sliced', () => {
  const log = (board: Board, write: Sink<string>) => startLog(board, 'radio', write);
  const pair = record(radioSystem([RECEIVER, sender(9)]), log, 5 * MILLISECOND);
  expect(pair[0]).toMatch(
    /^ +0\.\d{6} {2}p1.radio sends data on channel \d+ to [\da-f ]+: 09 01 {2}\(intact\)$/,
  );
  expect(pair[1]).toMatch(/ {2}radio sends ack on channel .*\(intact\)$/);

  const lines = record(three(), log, 40 * MILLISECOND);
  expect(lines.join()).toContain('(collided)');
  expect(lines.map(parseFloat)).toEqual(lines.map(parseFloat).sort((a, b) => a - b));
  expect(record(three(), log, 40 * MILLISECOND, 7 * MICROSECOND)).toEqual(lines);
});
