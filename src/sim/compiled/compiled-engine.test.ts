import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Bench, exampleBoard, EXAMPLES, ticks } from '../../../test/support/board.js';
import { BUSY_PARTS, randomProgram, randomRom } from '../../../test/support/random-program.js';
import { plainData } from '../../base/data-file.js';
import { Board } from '../../board/board.js';
import { parseBoard } from '../../board/board-config.js';
import type { Firmware } from '../../firmware/firmware.js';
import { traceVcd } from '../../tools/trace/vcd.js';
import { RunLoop } from '../run-loop.js';
import { CompiledEngine } from './compiled-engine.js';

const END = ticks('12ms');

/** Everything that can be seen of a run. `hot` is for the compiled engine; with 0 the interpreter runs, and without it `step` alone. */
function observe(firmware: Firmware, traced: boolean, slices: number[], hot?: number) {
  const board = new Board(firmware, parseBoard(plainData({ parts: BUSY_PARTS })), 'interpreter');
  const { cpu, ports } = board.chip;
  const loop = hot
    ? new RunLoop(board.chip, board.circuit.scheduler, new CompiledEngine(cpu, ports, hot))
    : board.loop;
  if (hot === undefined) loop.inspect(() => false);
  let vcd = '';
  const trace = traced ? traceVcd(board, (text) => (vcd += text)) : undefined;
  const interrupts: number[] = [];
  cpu.interrupted.listen((from) => interrupts.push(from, cpu.clock.cycles));
  board.act({ part: 'key-matrix', action: 'press', value: 'A D' });
  for (let slice = 0; board.now < END; slice++)
    loop.runUntil(Math.min(END, board.now + slices[slice % slices.length]));
  trace?.finish();
  return JSON.stringify({ state: board.save(), vcd, interrupts, coverage: cpu.coverage.join('') });
}

describe.each([
  ['programs shaped like firmware', randomProgram],
  ['random ROMs', randomRom],
])('both engines agree with the reference on %s', (_, generate) => {
  it('in state, interrupt timing, warnings, traces and coverage, however the run is sliced', () => {
    const slices = fc.array(
      fc.oneof(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1, max: 200_000 })),
      { maxLength: 6 },
    );
    fc.assert(
      fc.property(
        fc.noShrink(fc.noBias(fc.integer())),
        fc.boolean(),
        slices,
        fc.constantFrom(0, 0, 1, 3, 20),
        (seed, traced, cuts, hot) => {
          const firmware = generate(seed);
          const expected = observe(firmware, traced, [END]);
          const actual = observe(firmware, traced, [...cuts, 20_011], hot);
          if (actual !== expected) expect(JSON.parse(actual)).toEqual(JSON.parse(expected));
        },
      ),
    );
  });
});

it.each(EXAMPLES)('both engines end in the same state on the %s example', (name) => {
  const [interpreted, compiled] = (['interpreter', 'compiled'] as const).map((engine) => {
    const board = exampleBoard(name, engine);
    board.runFor(ticks('350ms'));
    board.keyMatrix?.typist.type('aB');
    board.runFor(ticks('300ms'));
    return { state: board.save(), coverage: board.chip.cpu.coverage };
  });
  expect(compiled).toEqual(interpreted);
});

// Interpreted, each of these would take many minutes.
describe('loops that cannot end before the next event are skipped, with exact counts', () => {
  it('a polling loop', () => {
    const bench = new Bench('CLR 0x10 | poll: WDTC | MOV A,PORT6 | JBS 0x10,0 | JMP poll').wait('10 h');
    const cycles = 36_000 * 3e6;
    expect(bench.cpu.clock.cycles).toBe(cycles + 1);
    expect(bench.cpu.clock.instructions).toBe(1 + (cycles / 5) * 4);
  });

  it('a delay loop', () => {
    // Each turn is 255 times DJZ and JMP, a DJZ that skips, INC and JMP: 770 cycles.
    const bench = new Bench('CLR 0x10 | CLR 0x11 | turn: DJZ 0x10 | JMP turn | INC 0x11 | JMP turn');
    bench.toCycle(2 + 770 * 10_000_003);
    expect([bench.cpu.state.pc, bench.ram(0x11)]).toEqual([2, 10_000_003 % 256]);
    expect(bench.cpu.clock.instructions).toBe(2 + 513 * 10_000_003);
  });
});
