import { describe, expect, it } from 'vitest';
import { Bench } from '../../../test/support/board.js';

/** The prescaler is n, and the count and the prescaler start from 0 at cycle 3: the cycle that writes TCC is not counted. */
const start = (n: number) => `MOV A,@${n << 3} | CONTW | CLR TCC`;

describe('TCC', () => {
  it.each([0, 1, 2, 3, 4, 5, 6, 7])('counts every 2^(%i+1) cycles', (n) => {
    const period = 2 ** (n + 1);
    const bench = new Bench(`${start(n)} | ${'NOP | '.repeat(800)}NOP`);
    expect(bench.toCycle(3 + 3 * period - 1).register('R1')).toBe(2);
    expect(bench.toCycle(3 + 3 * period).register('R1')).toBe(3);
  });

  it('takes 1 ms for 47 counts at 1:64', () => {
    expect(new Bench(start(5)).wait('1004us').register('R1')).toBe(47);
  });

  it('sets its flag on passing from FF to 00, masked or not', () => {
    const bench = new Bench(`${start(0)} | ${'NOP | '.repeat(600)}NOP`);
    expect(bench.toCycle(3 + 511).register('RF')).toBe(0);
    expect(bench.toCycle(3 + 512).register('RF')).toBe(1);
  });

  it('clears the prescaler when R1 is written', () => {
    const bench = new Bench(`${start(2)} | ${'NOP | '.repeat(5)}CLR TCC | ${'NOP | '.repeat(20)}NOP`);
    expect(bench.toCycle(9 + 7).register('R1')).toBe(0);
    expect(bench.toCycle(9 + 8).register('R1')).toBe(1);
  });

  it('keeps the count and the low bits, and no stale deadline, when the prescaler changes', () => {
    // At cycle 14 the prescaler holds 11 and the count is 250. At 1:4, the next count comes one cycle later.
    const bench = new Bench(
      `MOV A,@250 | NOP | MOV TCC,A | ${'NOP | '.repeat(10)}MOV A,@8 | CONTW | ${'NOP | '.repeat(30)}NOP`,
    );
    expect(bench.toCycle(15).register('R1')).toBe(251);
    expect(bench.toCycle(15 + 5 * 4 - 1).register('RF')).toBe(0);
    expect(bench.toCycle(15 + 5 * 4).register('RF')).toBe(1);
  });

  it.each([
    ['interpreter', '1 s', 3e6],
    ['compiled', '1 min', 180e6],
  ] as const)(
    'on the %s engine, loses and doubles no overflow among two-cycle instructions in %s',
    (engine, time, cycles) => {
      const bench = new Bench(
        `JMP main | BC TCC_IF | JZ 0x10 | RETI | JZ 0x11 | RETI | INC 0x12 | RETI
      main: CLR 0x10 | CLR 0x11 | CLR 0x12 | MOV A,@1 | IOW INT_MASK | CLRA | CONTW | CLR TCC | ENI`,
        { engine },
      ).wait(time);
      expect(bench.ram(0x10) + 256 * bench.ram(0x11) + 65536 * bench.ram(0x12)).toBe(
        Math.floor((cycles - 9) / 512),
      );
    },
  );

  it('runs twice as fast at 12 MHz', () => {
    expect(new Bench(start(5), { options: { frequency: 12 } }).wait('1004us').register('R1')).toBe(94);
  });
});

describe('interrupts', () => {
  /** The timer's flag is set by cycle 10, and ENI is at cycle 13. */
  const program = (handler: string, rest = 'NOP') =>
    new Bench(`JMP main | ${handler} | ORG 0x20 | main: CLRA | CONTW | MOV A,@0xFF | MOV TCC,A | MOV A,@1 | IOW INT_MASK
      BS PS0 | BS C | NOP | NOP | MOV A,@0x77 | ENI | ${rest}`);

  it('follow ENI at once, take one cycle, and change neither page nor flags', () => {
    const bench = program('NOP').toCycle(15);
    const { state, clock, stack } = bench.cpu;
    expect([state.pc, clock.cycles, clock.instructions, stack[0]]).toEqual([1, 15, 13, 0x2c]);
    expect([bench.register('CONT') & 0x40, bench.register('R3') & 0xe1, bench.register('RF')]).toEqual([
      0, 0x21, 1,
    ]);
  });

  it('RETI restores A and turns them on, and one can follow at once', () => {
    const once = program('CLR RF | MOV A,@1 | RETI').toCycle(19);
    expect([once.cpu.state.pc, once.cpu.state.a, once.register('CONT') & 0x40]).toEqual([0x2c, 0x77, 0x40]);
    expect(program('RETI').toCycle(18).cpu.state.pc).toBe(1);
  });

  // The figures are those of ELAN's captures of a handler of this length, which reloads TCC in the same cycle.
  it.each(['interpreter', 'compiled'] as const)(
    'delay the main loop and recur as on hardware, on the %s engine',
    (engine) => {
      const idle = (cycles: number) => 'NOP | '.repeat(cycles);
      const bench = new Bench(
        `JMP main | ${idle(18)}MOV A,@256 - 47 | MOV TCC,A | BC TCC_IF | ${idle(2)}MOV A,@0x80 | XOR PORT5,A | ${idle(7)}RETI
      main: CLR PORT5 | CLRA | IOW DIRECTION5 | MOV A,@0x28 | CONTW | MOV A,@1 | IOW INT_MASK | ENI
      loop: BS P50 | BC P50 | JMP loop`,
        { engine },
      ).wait('10ms');
      const [loop, handler] = [bench.edgesOf('P50'), bench.edgesOf('P57')];
      bench.wait('100ms');
      const gaps = (edges: number[][]) =>
        new Set(edges.slice(1).map(([time], index) => (time - edges[index][0]) / 32));
      expect(gaps(loop.filter(([, level]) => level))).toEqual(new Set([4, 4 + 35]));
      expect([3029, 3030]).toEqual(expect.arrayContaining([...gaps(handler)]));
      expect(handler.length).toBeGreaterThan(90);
    },
  );

  it('RETI with none outstanding leaves A alone', () => {
    expect(new Bench('CALL routine | NOP | routine: MOV A,@5 | RETI').toCycle(5).cpu.state.a).toBe(5);
  });

  it('firmware cannot set a flag', () => {
    expect(new Bench('MOV A,@0xFF | MOV RF,A').toCycle(2).register('RF')).toBe(0);
  });
});
