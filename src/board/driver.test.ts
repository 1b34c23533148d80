import { expect, it } from 'vitest';
import { Bench, ticks } from '../../test/support/board.js';
import { complete } from '../base/task.js';
import { PORTS } from '../devices/em78m611e/registers.js';
import { Pacer } from './pacer.js';
import { runPlan } from './run-plan.js';

const MATRIX = { type: 'key-matrix', rows: ['P60'], columns: ['P80'], keys: ['A'] };
const SLEEPER = `CLR 0x14 | CLR PORT8 | CLRA | IOW DIRECTION8 | MOV A,@0x95 | IOW POWER_CONTROL
  loop: MOV A,PORT6 | SLEP | INC 0x14 | JMP loop`;

it.each([{}, { cycles: 1e6 }, { duration: ticks('1s') }])(
  'typing wakes a chip that has no host, in a run of %j',
  (limit) => {
    const bench = new Bench(SLEEPER, { parts: [MATRIX] });
    complete(runPlan(bench, { ...limit, text: 'a' }));
    // Once for the press, and once for the release.
    expect([bench.ram(0x14), bench.warnings]).toEqual([2, []]);
  },
);

it.each([
  [[MATRIX], { duration: ticks('5ms') }],
  [[MATRIX, { type: 'usb-host' }], {}],
])('a run that types nothing says so', (parts, limit) => {
  const bench = new Bench(SLEEPER, { parts });
  complete(runPlan(bench, { ...limit, text: 'a' }));
  expect(bench.warnings).toEqual(['not-typed']);
});

it('any number of inspectors see each instruction, and leave on their own', () => {
  const bench = new Bench('NOP | NOP | NOP');
  const seen: number[][] = [[], []];
  const [leave] = seen.map((list) => bench.loop.inspect((pc) => (list.push(pc), false)));
  bench.toCycle(2);
  leave();
  bench.toCycle(3);
  expect(seen).toEqual([
    [0, 1],
    [0, 1, 2],
  ]);
});

it.each(['interpreter', 'compiled'] as const)(
  'a listener to a port hears every write of a hot loop: %s',
  (engine) => {
    const bench = new Bench('CLRA | IOW DIRECTION5 | loop: BS P50 | BC P50 | JMP loop', { engine }).toCycle(
      400_002,
    );
    let writes = 0;
    bench.chip.io.of(PORTS[0]).written.listen(() => writes++);
    bench.toCycle(800_002);
    expect(writes).toBe(200_000);
  },
);

it('a pacer follows the wall clock, and does not make up for a long lag', () => {
  const bench = new Bench('NOP');
  let wall = 0;
  const pacer = new Pacer(bench, () => wall);
  const advance = (goal: number) => (bench.runUntil(goal), true);
  wall = 10;
  expect([pacer.catchUp(2, 20, advance), bench.now]).toEqual(['done', ticks('20ms')]);
  wall = 5000;
  expect(pacer.catchUp(1, 20, () => ((wall += 20), true))).toBe('lagging');
  expect([pacer.catchUp(1, 20, advance), bench.now]).toEqual(['done', ticks('270ms')]);
});
