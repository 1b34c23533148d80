import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../test/support/cli.js';
import { buildFirmware, createBoard, InputError, type Wiring } from './index.js';

const fromSource = (source: string) =>
  buildFirmware('main.asm', { files: { 'main.asm': `INCLUDE "em78m611e.inc"\n${source}` } });

function keyboard() {
  const folder = join(ROOT, 'examples/keyboard');
  return createBoard(buildFirmware(join(folder, 'main.asm'), { fs }), {
    board: fs.readFileSync(join(folder, 'board.yaml')),
  });
}

it('builds from the disk, types, and reads the result', () => {
  const board = keyboard();
  board.type('a');
  board.type('B');
  expect(board.read('usb-host', 'text')).toBe('aB');
  expect(board.result().usb?.reports[0].data).toBe('0000040000000000');
});

it('types on a suspended keyboard, which wakes the host', () => {
  const board = keyboard();
  board.run('300ms');
  board.act('usb-host', 'suspend');
  board.run('20ms');
  board.type('ab');
  expect([board.read('usb-host', 'suspended'), board.read('usb-host', 'text')]).toEqual([false, 'ab']);
});

it('takes defines and code options, and converts images', () => {
  const firmware = buildFirmware('a.asm', {
    files: { 'a.asm': 'top: MOV A,@n\nJMP top' },
    define: { n: 7 },
    options: { frequency: 12 },
  });
  expect([...firmware.words.slice(0, 3), firmware.symbol('N')]).toEqual([0x1807, 0x1400, 0x1fff, 7]);
  const board = createBoard(buildFirmware('a.cds', { files: { 'a.cds': firmware.toImage('cds') } }));
  board.run(0.001);
  expect([board.result().cycles, board.value('A')]).toEqual([6000, 7]);
  expect(firmware.disassemble()).toMatch(/MOV\s+A,@(0x0)?7/);
});

it('throws an InputError for what a user got wrong', () => {
  const board = createBoard(fromSource('JMP $'));
  const mistakes = [
    () => fromSource('MVO A,@1'),
    () => buildFirmware('missing.asm', { files: {} }),
    () => createBoard(fromSource('NOP'), { board: { parts: [{ type: 'lamp' }] } }),
    () => board.run('soon'),
    () => board.run(NaN),
    () => board.isHigh('P73'),
    () => board.value('nothing'),
    () => board.act('supply', 'set', 'high'),
    () => board.read('supply', 'constructor'),
    () => board.type('a'),
    () => board.load('{}'),
  ];
  for (const mistake of mistakes) expect(mistake, String(mistake)).toThrow(InputError);
});

it("runs a user's part, and snapshots its state, its timer and what it drives", () => {
  /** Answers each rising edge of P50 with a pulse of 1 ms on P60. */
  const oneShot = (wiring: Wiring) => {
    const state = wiring.state({ pulses: 0 });
    const output = wiring.wire('P60');
    const timer = wiring.timer(() => output.drive(false));
    wiring.wire('P50').onChange((high) => {
      if (!high) return;
      if (++state.pulses > 1) wiring.warn('triggered again');
      output.drive(true);
      timer.after('1ms');
    });
    return { readings: { pulses: () => state.pulses } };
  };
  const firmware = fromSource('CLRA\nIOW DIRECTION5\nBS P50\nBC P50\nBS P50\nJMP $');
  const [first, second] = [1, 2].map(() => createBoard(firmware, { parts: { oneShot } }));
  first.run('500us');
  second.load(first.save());
  expect([second.isHigh('P60'), second.read('oneShot', 'pulses')]).toEqual([true, 2]);
  second.run('502us');
  expect([second.isHigh('P60'), second.result().warnings]).toMatchObject([
    false,
    [{ code: 'part', message: 'oneShot: triggered again' }],
  ]);
});
