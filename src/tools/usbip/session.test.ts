import { describe, expect, test } from 'vitest';
import { exampleBoard } from '../../../test/support/board.js';
import { firmwareOf } from '../../../test/support/findings.js';
import { submitting } from '../../../test/support/usbip-client.js';
import { UsbipHarness } from '../../../test/support/usbip-harness.js';
import { plainData } from '../../base/data-file.js';
import { Signal } from '../../base/signal.js';
import { MILLISECOND } from '../../base/time.js';
import { Board } from '../../board/board.js';
import { bareBoard, parseBoard } from '../../board/board-config.js';
import { LedWatch } from './led-watch.js';
import type { Attachment } from './server.js';
import { UsbipSession } from './session.js';
import { keysFor, TerminalKeys } from './terminal-keys.js';

function boardWith(part: object, source = 'stay: JMP stay') {
  return new Board(firmwareOf(source), parseBoard(plainData({ parts: [part] })));
}

function run(board: Board, milliseconds: number, each: () => void) {
  for (let step = 0; step < milliseconds / 8; step++) {
    board.runFor(8 * MILLISECOND);
    each();
  }
}

test("input opens two seconds after the host's first poll", () => {
  const harness = new UsbipHarness();
  const client = harness.attach();
  const openAfter = (milliseconds: number) => (harness.run(milliseconds), harness.session!.isOpen);
  expect(openAfter(3000)).toBe(false);
  client.write(submitting(1, { endpoint: 1 }));
  expect(openAfter(1990)).toBe(false);
  client.write(submitting(2, { endpoint: 1 }));
  expect(openAfter(20)).toBe(true);
});

test.each([
  ['a blink', 'CLRA | IOW IOC9 | NOP | BS P92 | BC P92', ['on', 'off']],
  ['a steady light', 'BS P92 | CLRA | IOW IOC9', ['on']],
  ['PWM', 'MOV A,@9 | MOV 0x10,A | MOV A,@0xE8 | IOW IOCA | MOV A,@0x47 | MOV PWM_CONTROL,A', ['pulsing']],
])('an LED with %s', (_, source, expected) => {
  const board = boardWith({ type: 'led', pin: 'P92', active: 'high' }, `${source} | stay: JMP stay`);
  const glows: string[] = [];
  const watch = new LedWatch(board, (__, glow) => glows.push(glow));
  run(board, 500, () => watch.look());
  expect(glows).toEqual(expected);
});

describe('typing at a terminal', () => {
  test("presses a peer's keys if the main board has none", () => {
    const peer = { ...exampleBoard('keyboard'), name: 'keys', diagnostics: [], source: plainData({}) };
    const board = new Board(firmwareOf('stay: JMP stay'), { ...bareBoard(), peers: [peer] });
    const session = new UsbipSession({ board, bridge: { accepted: new Signal() } } as Attachment);
    expect(session.keys?.tap(['A'])).toBe(true);
    session.advance(MILLISECOND);
    expect(board.read('keys.key-matrix', 'pressed')).toEqual(['A']);
  });

  test.each([
    [{ sequence: 'a', name: 'a' }, ['A']],
    [{ sequence: '?' }, ['LeftShift', 'Slash']],
    [{ sequence: '\r', name: 'return' }, ['Enter']],
    [{ sequence: '\x01', name: 'a', ctrl: true }, ['LeftCtrl', 'a']],
    [{ sequence: '\x1b', name: 'escape', meta: true }, ['escape']],
    [{ sequence: '\x1b[1;2A', name: 'up', shift: true }, ['LeftShift', 'up']],
    [{ sequence: 'é' }, undefined],
  ])('%j is %j', (keypress, keys) => {
    expect(keysFor(keypress)).toEqual(keys);
  });

  function typing() {
    const board = boardWith({
      type: 'key-matrix',
      rows: ['P60'],
      columns: ['P50', 'P51'],
      keys: ['A LeftShift'],
    });
    const keys = new TerminalKeys(board, board.keyMatrix!);
    const held = [''];
    const wait = (milliseconds: number) =>
      run(board, milliseconds, () => {
        keys.move();
        const now = String(board.read('key-matrix', 'pressed'));
        if (now !== held.at(-1)) held.push(now);
      });
    return { keys, held, wait };
  }

  test('keys go down one after another, a modifier first', () => {
    const { keys, held, wait } = typing();
    expect([['A'], ['A'], ['B'], ['LeftShift', 'A']].map((chord) => keys.tap(chord))).toEqual([
      true,
      true,
      false,
      true,
    ]);
    wait(480);
    expect(held.map((keys) => keys.split(',').sort().join())).toEqual([
      '',
      'A',
      '',
      'A',
      '',
      'LeftShift',
      'A,LeftShift',
      'LeftShift',
      '',
    ]);
  });

  test('a key that comes back from the computer while it is down is not pressed again', () => {
    const { keys, held, wait } = typing();
    for (const pause of [24, 200, 200]) {
      keys.tap(['A']);
      wait(pause);
    }
    expect(held).toEqual(['', 'A', '', 'A', '']);
  });
});
