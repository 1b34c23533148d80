import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Bench, exampleBoard, EXAMPLES, ticks } from '../../../test/support/board.js';
import { loopBy, type Way } from '../../../test/support/engines.js';
import { BUSY_PARTS, randomProgram, randomRom } from '../../../test/support/random-program.js';
import { plainData } from '../../base/data-file.js';
import { Board } from '../../board/board.js';
import { parseBoard } from '../../board/board-config.js';
import type { Firmware } from '../../firmware/firmware.js';
import { traceVcd } from '../../tools/trace/vcd.js';
import { ACCUMULATOR, SPACES } from '../../isa/registers.js';
import { bitsRead, bitsWritten } from '../cpu/access.js';
import { Footprint } from '../cpu/footprint.js';
import type { Interest } from '../cpu/traps.js';

const END = ticks('12ms');

function loopOf(firmware: Firmware, way: Way) {
  const board = new Board(firmware, parseBoard(plainData({ parts: BUSY_PARTS })), 'interpreter');
  board.act({ part: 'key-matrix', action: 'press', value: 'A D' });
  return { board, loop: loopBy(way, board), cpu: board.chip.cpu };
}

/** Everything that can be seen of a run, and each instruction that is of interest. */
function observe(
  firmware: Firmware,
  way: Way,
  traced: boolean,
  slices: number[],
  interest?: Required<Interest>,
) {
  const { board, loop, cpu } = loopOf(firmware, way);
  let vcd = '';
  const trace = traced ? traceVcd(board, (text) => (vcd += text)) : undefined;
  const interrupts: number[] = [];
  cpu.interrupted.listen((from) => interrupts.push(from, cpu.clock.cycles));
  const seen: number[] = [];
  const before = (pc: number) => {
    const op = cpu.program[pc];
    const { addresses, reads, writes } = interest!;
    const touches =
      reads.some((each) => bitsRead(cpu, op, each)) || writes.some((each) => bitsWritten(cpu, op, each));
    if (touches || addresses.includes(pc))
      seen.push(pc, cpu.clock.cycles, cpu.clock.instructions, cpu.state.a);
    return false;
  };
  if (interest) loop.inspect({ before, interest });
  for (let slice = 0; board.now < END; slice++)
    loop.runUntil(Math.min(END, board.now + slices[slice % slices.length]));
  trace?.finish();
  return JSON.stringify({ state: board.save(), vcd, interrupts, seen, coverage: cpu.coverage.join('') });
}

const seeds = fc.noShrink(fc.noBias(fc.integer()));
const locations = fc.array(
  fc.constantFrom(
    3,
    4,
    6,
    0x10,
    0x11,
    0x19,
    0x1a,
    0x1f,
    0x20,
    0x41,
    SPACES.control + 10,
    SPACES.extra + 14,
    ACCUMULATOR,
  ),
  { maxLength: 1 },
);
const interests = fc.record({
  // A table of the shaped programs is at 0x8F4.
  addresses: fc.array(fc.oneof(fc.nat(160), fc.integer({ min: 0x8f4, max: 0x8fc })), { maxLength: 5 }),
  reads: locations,
  writes: locations,
});

describe.each([
  ['programs shaped like firmware', randomProgram],
  ['random ROMs', randomRom],
])('both engines agree with the reference on %s', (_, generate) => {
  it('in state, interrupt timing, warnings, traces and coverage, however the run is sliced and watched', () => {
    const slices = fc.array(
      fc.oneof(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1, max: 200_000 })),
      { maxLength: 6 },
    );
    fc.assert(
      fc.property(
        seeds,
        fc.boolean(),
        slices,
        fc.constantFrom<Way>('interpreter', 'compiled', 'compiled'),
        fc.option(interests, { freq: 2, nil: undefined }),
        (seed, traced, cuts, way, interest) => {
          const firmware = generate(seed);
          const expected = observe(firmware, 'step', traced, [END], interest);
          const actual = observe(firmware, way, traced, [...cuts, 20_011], interest);
          if (actual !== expected) expect(JSON.parse(actual)).toEqual(JSON.parse(expected));
        },
      ),
    );
  });

  it('and a footprint holds all that its stretch executed, wrote and changed', () => {
    fc.assert(
      fc.property(seeds, (seed) => {
        const firmware = generate(seed);
        const [reference, { loop }] = [loopOf(firmware, 'step'), loopOf(firmware, 'compiled')];
        const { marks, ram } = reference.cpu;
        loop.engine.takeFootprint!();
        for (let time = END / 4; time <= END; time += END / 4) {
          marks.executed.fill(0);
          marks.written.fill(0);
          for (const each of [reference.loop, loop]) each.runUntil(time);
          const [expected, actual] = [new Footprint(marks), loop.engine.takeFootprint!()!];
          const isAmiss = (cell: number) =>
            actual.bitsWritten(cell) !== expected.bitsWritten(cell) ||
            expected.bitsChanged(cell) & ~actual.bitsChanged(cell);
          expect([...ram.keys()].slice(0x10).filter(isAmiss)).toEqual([]);
          expect(
            [...marks.executed.keys()].filter((pc) => expected.hasRun(pc) && !actual.hasRun(pc)),
          ).toEqual([]);
        }
      }),
      { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 4) },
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
