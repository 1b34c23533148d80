import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../test/support/cli.js';
import { buildFirmware, createBoard, formatDiagnostic, InputError, type Wiring } from './index.js';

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

it('throws an InputError for an argument that is missing or of the wrong kind', () => {
  const firmware = fromSource('JMP $');
  let wiring!: Wiring;
  const board = createBoard(firmware, { parts: { probe: (given) => void (wiring = given) } });
  const [wire, timer] = [wiring.wire('P50'), wiring.timer(() => {})];
  const { run, type, act, read, value, isHigh, load } = board;
  const calls = [buildFirmware, createBoard, formatDiagnostic, firmware.symbol, firmware.toImage];
  const ofParts = [
    wiring.wire,
    wiring.timer,
    wiring.state,
    wiring.warn,
    wire.drive,
    wire.onChange,
    timer.after,
  ];
  for (const call of [...calls, run, type, act, read, value, isHigh, load, ...ofParts]) {
    for (const given of [[], [null]])
      expect(() => Reflect.apply(call, null, given), String(call)).toThrow(InputError);
  }
  const partly: [(...given: never[]) => unknown, ...unknown[]][] = [
    [buildFirmware, 'a.asm'],
    [buildFirmware, 'a.asm', {}],
    [buildFirmware, 'a.asm', { files: { 'a.asm': undefined } }],
    [buildFirmware, 'a.asm', { files: { 'a.asm': 'NOP' }, include: 'lib' }],
    [createBoard, firmware, null],
    [createBoard, firmware, { engine: 'fast' }],
    [createBoard, firmware, { parts: { probe: {} } }],
    [act, 'supply'],
    [read, 'supply'],
  ];
  for (const [call, ...given] of partly)
    expect(() => Reflect.apply(call, null, given), JSON.stringify(given.slice(1))).toThrow(InputError);
});

it('adds up runs that are no whole number of ticks, also across a snapshot', () => {
  const firmware = fromSource('JMP $');
  let board = createBoard(firmware);
  for (let count = 0; count < 1000; count++) {
    board.run(count % 2 === 0 ? '100ns' : 1e-7);
    if (count % 100 !== 0) continue;
    const saved = board.save();
    (board = createBoard(firmware)).load(saved);
  }
  expect(board.seconds).toBe(100e-6);
});

it.each(['utf8', 'utf16le'] as const)('loads a snapshot from bytes in %s', (encoding) => {
  const board = createBoard(fromSource('JMP $'));
  board.run('1ms');
  const bytes = Buffer.from(`\ufeff${board.save()}`, encoding);
  board.run('1ms');
  board.load(bytes);
  expect(board.seconds).toBe(0.001);
});

const keeping = (state: object) =>
  createBoard(fromSource('JMP $'), { parts: { mine: (wiring) => void wiring.state(state) } });

it("restores the arrays and objects of a part's state in place", () => {
  const [log, cells] = [[1], Uint8Array.of(7, 8)];
  const inner: Record<string, unknown> = { count: 1, cells };
  const board = keeping({ log, nested: [inner] });
  const saved = board.save();
  log.push(2);
  cells[0] = 0;
  Object.assign(inner, { count: 2, later: true });
  board.load(saved);
  expect([log, inner]).toEqual([[1], { count: 1, cells: Uint8Array.of(7, 8) }]);
  expect(inner.cells).toBe(cells);
});

it('does not restore into a frozen object, or twice into a shared one', () => {
  const state = { mode: Object.freeze<{ id: number }>({ id: 1 }), first: [1], second: [2] };
  const board = keeping(state);
  const saved = board.save();
  Object.assign(state, { mode: Object.freeze({ id: 2 }), second: state.first });
  board.load(saved);
  expect(state).toEqual({ mode: { id: 1 }, first: [1], second: [2] });
});

it('runs with state that JSON cannot hold, but refuses to save it', () => {
  const loop: unknown[] = [];
  loop.push(loop);
  for (const value of [new Map(), new Set(), new Date(), NaN, Infinity, 1n, () => 0, [undefined], loop]) {
    const fromStart = keeping({ inner: { value } });
    fromStart.run('1ms');
    expect(() => fromStart.save()).toThrow(/'mine' keeps .* in state\.inner\.value/);
    const state = { value: null as unknown };
    const board = keeping(state);
    state.value = value;
    expect(() => board.save()).toThrow(InputError);
  }
});

it('plays a recording from `files`', () => {
  const vcd = '$timescale 1 ms $end $var wire 1 ! D0 $end $enddefinitions $end #0 0! #2 1!';
  const board = createBoard(fromSource('JMP $'), {
    board: { parts: [{ type: 'recording', file: 'in/a.vcd', signals: { D0: 'P60' } }] },
    files: { 'in/a.vcd': Buffer.from(vcd) },
  });
  expect([1, 2].map(() => (board.run('1ms'), board.isHigh('P60')))).toEqual([false, true]);
});

it('leaves alone the constants that a state points to, on this board and on another', () => {
  const table = Object.freeze([[1], [2], [3]]);
  const [state, other] = [{ row: table[0] }, { row: table[0] }];
  const board = keeping(state);
  const first = board.save();
  state.row = table[1];
  board.load(first);
  expect(state.row).toBe(table[0]);
  state.row = table[1];
  const second = board.save();
  for (const row of table) {
    state.row = row;
    board.load(second);
    expect(state.row).toEqual([2]);
  }
  keeping(other).load(second);
  expect([other.row, table]).toEqual([[2], [[1], [2], [3]]]);
});

it('does not refill the rows of a frozen table', () => {
  const table = Object.freeze([[1]]);
  const state = { table };
  keeping(state).load(keeping({ table: [[2]] }).save());
  expect([table, state.table]).toEqual([[[1]], [[2]]]);
});

it('puts swapped buffers back, and keeps what stands in two places as one', () => {
  const [front, back] = [[1], [2]];
  const state = { front, back, all: [front] };
  const board = keeping(state);
  const saved = board.save();
  front.push(3);
  Object.assign(state, { front: back, back: front });
  board.load(saved);
  expect([front, back]).toEqual([[1], [2]]);
  expect([state.front === front, state.back === back, state.all[0] === front]).toEqual([true, true, true]);
});

it.each([Object.seal, Object.preventExtensions])('restores what is closed by %o', (close) => {
  const state = { count: 1, list: [1, 2], inner: { unset: undefined as number | undefined } };
  const { list, inner } = state;
  for (const each of [state, list, inner]) close(each);
  const board = keeping(state);
  const saved = board.save();
  state.count = list[0] = inner.unset = 4;
  board.load(saved);
  expect([state.count, list, inner]).toStrictEqual([1, [1, 2], { unset: undefined }]);
  board.load(keeping({ count: 1, list: [1, 2, 3], inner: { more: 1 } }).save());
  expect(state).toEqual({ count: 1, list: [1, 2, 3], inner: { more: 1 } });
});

it('brings a typed array back into a place that was emptied', () => {
  const state = { cells: Uint8Array.of(1) as Uint8Array | null, queue: [Int16Array.of(-2)] };
  const board = keeping(state);
  state.queue = [Int16Array.of(-3, 4)];
  const saved = board.save();
  state.cells = null;
  state.queue.shift();
  board.load(saved);
  expect(state).toStrictEqual({ cells: Uint8Array.of(1), queue: [Int16Array.of(-3, 4)] });
});

it('takes any view of a buffer as bytes', () => {
  const view = (text: string) => new DataView(new TextEncoder().encode(`?${text}`).buffer, 1) as never;
  const firmware = buildFirmware('a.asm', { files: { 'a.asm': view('JMP $') } });
  const board = createBoard(firmware, { board: view('parts: [{ type: voltage, pin: P50, volts: 2 }]') });
  board.load(view(board.save()));
  expect(board.read('voltage', 'volts')).toBe(2);
});

it.each(['3.3', ' 3.3 ', '3.3V', '3300 mV'])('reads the text %j as volts', (volts) => {
  const board = createBoard(fromSource('JMP $'), {
    board: { parts: [{ type: 'voltage', pin: 'P50', volts }] },
  });
  expect(board.read('voltage', 'volts')).toBe(3.3);
});
