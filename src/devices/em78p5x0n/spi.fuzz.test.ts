import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { CYCLE, P520 } from '../../../test/support/p520.js';
import { CompiledEngine } from '../../sim/compiled/compiled-engine.js';
import { RunLoop } from '../../sim/run-loop.js';
import { SCK, SI, SO } from './pins.js';

const BUS = { clock: 'PA6', mosi: 'PA5', miso: 'PA4' };
const SLAVES = [
  [],
  [{ type: 'spi-registers', select: 'PA7', ...BUS, fixed: { 1: 0x5a, 2: 0xff, 3: 0x81 } }],
  [{ type: 'spi-registers', select: 'PB0', ...BUS, fixed: { 1: 0xc3 } }],
  [{ type: 'spi-registers', select: 'PA7', ...BUS, mosi: 'PA0' }],
  [{ type: 'em198850', select: 'PA7', ...BUS }],
];
const SET_UP = 'PORTA=0 | PORTB=0 | IOCA=0x10 | IOCB=0 | T2PD=1 | T2CR=0x28';
const WAIT = 'BANK 2 | JBC SSE | JMP $-1 | MOV A,SPIR | XOR 0x10,A | RLC 0x10';

const byte = fc.oneof(fc.constantFrom(0x81, 0x82, 0x83, 0xff), fc.nat(255));
const control = fc
  .tuple(fc.constantFrom(0x40, 0x48, 0xc0, 0xc8), fc.constantFrom(0, 1, 1, 2, 4, 5))
  .map(([mode, rate]) => `SPIC=${mode | rate}`);
/** What firmware may do in the middle of a byte. */
const meanwhile = fc.oneof({ weight: 5, arbitrary: fc.constant('NOP') }, control, {
  weight: 5,
  arbitrary: fc.constantFrom(
    ...['BS PORTA,7', 'BC PORTA,7', 'COM PORTB', 'INC PORTA', 'MOV A,PORTA | ADD 0x10,A'].map(
      (line) => `BANK 0 | ${line}`,
    ),
    'IOCA=0x70 | BANK 0 | MOV A,PORTA | ADD 0x10,A | IOCA=0x10',
    'BANK 4 | BS IOCA,6',
    'IOCA=0x10',
    'BANK 2 | BS DORD',
    'SPIS=0x2C',
    'SPIS=0',
    'SPIW=0x33',
    'PAPHCR=0x70',
    'SCCR=0x59',
    'TWTCR=0x80',
  ),
});
const transfer = fc
  .tuple(byte, fc.nat(5), meanwhile, fc.boolean())
  .map(
    ([value, delay, other, waits]) =>
      `SPIW=${value} | BS SSE | ${'NOP | '.repeat(delay)}${other} | ${waits ? WAIT : 'NOP'}`,
  );
const frame = fc
  .array(transfer, { minLength: 1, maxLength: 3 })
  .map((transfers) => `PORTA=0x80 | PORTB=1 | PORTA=0 | PORTB=0 | ${transfers.join(' | ')}`);

/** What a user may do between two runs, and what it shows. */
const LOOKS: ((board: P520) => unknown)[] = [
  () => undefined,
  (board) => board.circuit.nets.isHigh(SCK),
  (board) => board.circuit.nets.volts(SO),
  (board) => board.save(),
  (board) => board.restore(board.save()),
  (board) => void board.set('PA4', 5),
  (board) => void board.set('PA6', 0),
  (board) => board.circuit.nets.setLink('loop', [SO, SI, false]),
  (board) => board.circuit.nets.setLink('loop', undefined),
  (board) => [1, 5].forEach((volts) => board.circuit.setSupply(volts)),
  (board) => {
    const edges: number[] = [];
    const watch = board.circuit.nets.watch([SO], () => edges.push(board.now));
    board.runFor(100);
    watch.remove();
    return edges;
  },
  (board) => {
    // As a debugger does that waits for a level.
    const { nets } = board.circuit;
    const before = nets.isHigh(SCK);
    const remove = board.loop.inspect({
      before: () => nets.isHigh(SCK) !== before,
      interest: {},
    });
    board.runFor(2000);
    remove();
    return board.now;
  },
];
const look = fc.record({
  after: fc.integer({ min: 1, max: 3000 }),
  kind: fc.oneof(fc.nat(4), fc.nat(LOOKS.length - 1)),
});

function expectAlike(source: string, setup: object, use: (board: P520) => unknown): void {
  const [watched, interpreted, compiled] = [0, 1, 2].map(
    () => new P520(source, { ...setup, engine: 'interpreter' }),
  );
  watched.edgesOf('PA6');
  const { chip, circuit } = compiled;
  const loop = new RunLoop(chip, circuit.scheduler, new CompiledEngine(chip.cpu, chip.ports, 0));
  compiled.runUntil = (time) => loop.runUntil(time);
  Object.assign(compiled, { loop });
  const run = (board: P520) => [use(board), board.circuit.warnings.entries, board.save()];
  const expected = run(watched);
  expect(run(interpreted)).toEqual(expected);
  expect(run(compiled)).toEqual(expected);
}

it('a byte has the same effects whether or not its edges are watched, whenever anything looks', () => {
  fc.assert(
    fc.property(
      control,
      fc.array(frame, { minLength: 1, maxLength: 4 }),
      fc.constantFrom(...SLAVES),
      fc.array(look, { minLength: 10, maxLength: 30 }),
      fc.constantFrom('crystal+crystal', 'pll+crystal'),
      (mode, frames, parts, looks, oscillator) => {
        const source = `CLR 0x10 | again: ${SET_UP} | ${mode} | ${frames.join(' | ')} | JMP again`;
        expectAlike(source, { parts, options: { oscillator } }, (board) =>
          looks.map(({ after, kind }) => LOOKS[kind](board.wait(after))),
        );
      },
    ),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 2) },
  );
});

const SELECTED = 'CLR 0x10 | CLR 0x11 | IOCA=0x10 | SPIC=0xCB | PORTA=0x60 | SPIW=0xDD';
const PAUSE = 'DJZ 0x11 | JMP $-1';

it.each([
  [
    'reads the clock',
    'IOCA=0x50 | BANK 2 | BS SSE | BANK 0 | NOP | NOP | NOP | NOP | MOV A,PORTA | MOV 0x10,A',
  ],
  ['lets go of the slave', `BS SSE | BANK 0 | ${'NOP | '.repeat(17)}BS PORTA,7`],
  ['changes the order of the bits', `BS SSE | ${'NOP | '.repeat(17)}BS DORD`],
  ['is reset by the watchdog', `TWTCR=0x80 | again: BANK 2 | BS SSE | ${WAIT} | JMP again`],
  ...[0, 4, 8].map((delay) => [
    `is reset at an edge, ${delay} cycles on,`,
    `SPIC=0xC8 | TWTCR=0x80 | ${'NOP | '.repeat(delay)}again: BANK 2 | BS SSE | ${WAIT} | JMP again`,
  ]),
  [
    'makes the watchdog due',
    `TWTCR=0x90 | 0x10=130 | ${PAUSE} | DJZ 0x10 | JMP $-3 | BANK 2 | BS SSE | ${'NOP | '.repeat(17)}TWTCR=0x80`,
  ],
])('and if firmware %s meanwhile', (_, source) => {
  const setup = { parts: SLAVES[1], options: { watchdog: true } };
  expectAlike(`JBS T | JMP $ | ${SELECTED} | ${source}`, setup, (board) => void board.wait('20ms'));
});

it('and if a debugger waits for the first edge', () => {
  const source = `${SELECTED} | T1PD=9 | IMR=0x80 | TSR=4 | ${PAUSE} | BS SSE`;
  for (const start of [520, 522, 524, 526])
    expectAlike(source, {}, (board) => LOOKS.at(-1)!(board.wait(start * CYCLE)));
});

it('a byte that only a slave listens to takes two events, and seventeen if it is watched', () => {
  const events = (isWatched: boolean): number => {
    const board = new P520(`${SET_UP} | T2CR=0 | SPIC=0xC9 | PORTA=0x80 | PORTA=0 | SPIW=2 | BS SSE`, {
      parts: SLAVES[1],
    });
    if (isWatched) board.edgesOf('PA6');
    board.wait(1);
    const rings = vi.spyOn(board.circuit.scheduler, 'ringNext');
    board.wait('50us');
    return rings.mock.calls.length;
  };
  expect([events(false), events(true)]).toEqual([2, 17]);
});
