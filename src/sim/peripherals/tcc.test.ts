import { describe, expect, it } from 'vitest';
import { Bench } from '../../../test/support/board.js';

/** The prescaler is n, and the count and the prescaler start from 0 at cycle 2. */
const start = (n: number) => `MOV A,@${n << 3} | CONTW | CLR TCC`;

describe('TCC', () => {
  it.each([0, 1, 2, 3, 4, 5, 6, 7])('counts every 2^(%i+1) cycles', (n) => {
    const period = 2 ** (n + 1);
    const bench = new Bench(`${start(n)} | ${'NOP | '.repeat(800)}NOP`);
    expect(bench.toCycle(2 + 3 * period - 1).register('R1')).toBe(2);
    expect(bench.toCycle(2 + 3 * period).register('R1')).toBe(3);
  });

  it('takes 1 ms for 47 counts at 1:64', () => {
    expect(new Bench(start(5)).wait('1004us').register('R1')).toBe(47);
  });

  it('sets its flag on passing from FF to 00, masked or not', () => {
    const bench = new Bench(`${start(0)} | ${'NOP | '.repeat(600)}NOP`);
    expect(bench.toCycle(2 + 511).register('RF')).toBe(0);
    expect(bench.toCycle(2 + 512).register('RF')).toBe(1);
  });

  it('clears the prescaler when R1 is written', () => {
    const bench = new Bench(`${start(2)} | ${'NOP | '.repeat(5)}CLR TCC | ${'NOP | '.repeat(20)}NOP`);
    expect(bench.toCycle(8 + 7).register('R1')).toBe(0);
    expect(bench.toCycle(8 + 8).register('R1')).toBe(1);
  });

  it('keeps the count and the low bits, and no stale deadline, when the prescaler changes', () => {
    // At cycle 13 the prescaler holds 11 and the count is 250. At 1:4, the next count comes one cycle later.
    const bench = new Bench(
      `MOV A,@250 | NOP | MOV TCC,A | ${'NOP | '.repeat(9)}MOV A,@8 | CONTW | ${'NOP | '.repeat(30)}NOP`,
    );
    expect(bench.toCycle(14).register('R1')).toBe(251);
    expect(bench.toCycle(14 + 5 * 4 - 1).register('RF')).toBe(0);
    expect(bench.toCycle(14 + 5 * 4).register('RF')).toBe(1);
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

  it('follow ENI at once, take two cycles, and change neither page nor flags', () => {
    const bench = program('NOP').toCycle(16);
    const { state, clock, stack } = bench.cpu;
    expect([state.pc, clock.cycles, clock.instructions, stack[0]]).toEqual([1, 16, 13, 0x2c]);
    expect([bench.register('CONT') & 0x40, bench.register('R3') & 0xe1, bench.register('RF')]).toEqual([
      0, 0x21, 1,
    ]);
  });

  it('RETI restores A and turns them on, and one can follow at once', () => {
    const once = program('CLR RF | MOV A,@1 | RETI').toCycle(20);
    expect([once.cpu.state.pc, once.cpu.state.a, once.register('CONT') & 0x40]).toEqual([0x2c, 0x77, 0x40]);
    expect(program('RETI').toCycle(20).cpu.state.pc).toBe(1);
  });

  it('RETI with none outstanding leaves A alone', () => {
    expect(new Bench('CALL routine | NOP | routine: MOV A,@5 | RETI').toCycle(5).cpu.state.a).toBe(5);
  });

  it('firmware cannot set a flag', () => {
    expect(new Bench('MOV A,@0xFF | MOV RF,A').toCycle(2).register('RF')).toBe(0);
  });
});
