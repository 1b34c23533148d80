import { describe, expect, it } from 'vitest';
import { ticks } from '../../../test/support/board.js';
import { CYCLE, P520, SUB_PERIOD } from '../../../test/support/p520.js';

const CLOCK = CYCLE / 2;
/** Toggles P70 in the handler at this vector, after clearing the flag. */
const toggling = (vector: number, clear: string, setup: string) =>
  `JMP start | ORG ${vector} | ${clear} | BANK 0 | COM PORT7 | RETI | start: IOC7=0xFE | ${setup} | ENI`;
const near = (gaps: number[], expected: number) => {
  expect(gaps.length).toBeGreaterThan(1);
  for (const gap of gaps) expect(Math.abs(gap - expected)).toBeLessThanOrEqual(CYCLE);
};
const repeated = (gaps: number[]) => gaps.slice(0, 4).sort((a, b) => a - b);

describe('TCC', () => {
  it.each([
    ['0', 256 * 2 * CLOCK, '1ms'],
    ['7', 256 * 256 * CLOCK, '40ms'],
    ['8', 256 * 2 * SUB_PERIOD, '70ms'],
  ])('overflows with TWTCR = %s', (setting, period, time) => {
    near(
      new P520(toggling(3, 'BANK 0 | CLR ISR', `TWTCR=${setting} | IMR=1`)).wait('20us').gapsOf('P70', time),
      period,
    );
  });

  it('counts from what is written, and sets no flag while it is masked', () => {
    const board = new P520('TCC=250 | NOP | NOP | NOP | MOV A,TCC | MOV 0x10,A').wait('1ms');
    expect([board.get(0x10), board.get('TCIF')]).toEqual([252, 0]);
  });

  it('counts alike if its interrupt is enabled just after a write', () => {
    const countAfter = (next: string) =>
      new P520(`MOV A,@1 | CLR TCC | ${next} | NOP | NOP | NOP | MOV A,TCC | MOV 0x10,A`)
        .wait('9us')
        .get(0x10);
    expect([countAfter('NOP'), countAfter('MOV IMR,A')]).toEqual([3, 3]);
  });

  it('keeps its prescaler when its interrupt is enabled', () => {
    const board = new P520(`TWTCR=7 | CLR TCC | ${'NOP | '.repeat(60)}IMR=1`).wait((3 + 2 + 128) * CYCLE - 1);
    expect([board.get('R1'), board.wait(1).get('R1')]).toEqual([0, 1]);
  });

  it('keeps its count when the prescale changes, and clears its prescaler at a write', () => {
    // 40 cycles at 1:2, and then 1:256.
    const changed = new P520(`${'NOP | '.repeat(38)}TWTCR=7`).wait('30us');
    const rewritten = new P520(`TWTCR=7 | ${'NOP | '.repeat(100)}TCC=9`).wait((105 + 2 + 128) * CYCLE - 1);
    expect([changed.get('R1'), rewritten.get('R1'), rewritten.wait(1).get('R1')]).toEqual([40, 9, 10]);
  });

  // In captures of ELAN's game pad, a handler whose 26th instruction cycle writes 225 comes every 3996 cycles.
  it('has the period of the captures when a handler reloads it', () => {
    const handler = `${'NOP | '.repeat(20)}CLR ISR | TCC=225 | COM PORT7 | RETI`;
    const source = `JMP start | ORG 3 | LJMP handler | handler: ${handler} | start: IOC7=0xFE | TWTCR=7 | IMR=1 | ENI`;
    expect(new P520(source).wait('9ms').gapsOf('P70', '3.5ms').slice(0, 2)).toEqual([
      3996 * CYCLE,
      3996 * CYCLE,
    ]);
  });
});

describe('timer 1', () => {
  const interrupts = (setup: string) =>
    new P520(toggling(0x0c, 'BANK 0 | CLR ISR', `IMR=0x80 | ${setup}`)).wait('20us');

  it('takes (T1PD + 1) × the prescale', () => {
    near(interrupts('T1CR=5 | T1PD=127 | TSR=0x14').gapsOf('P70', '1.1s'), ticks('250ms'));
  });

  it('has T2PD as its low byte in 16-bit mode', () => {
    near(interrupts('T1PD=2 | T2PD=0x57 | TSR=0x84').gapsOf('P70', '1ms'), 600 * 2 * CLOCK);
  });

  it('runs once in one-shot mode', () => {
    const board = interrupts('T1PD=200 | TSR=6');
    const edges = board.edgesOf('P70');
    expect([board.wait('1ms').get('T1S'), edges.length]).toEqual([0, 1]);
  });

  it('reads as its count with TRCB, over many turns', () => {
    const board = new P520('T1PD=99 | TSR=0x44').wait(5 * CYCLE);
    expect([30, 1000, 5].map((cycles) => board.wait(cycles * CYCLE).get('T1PD'))).toEqual([69, 69, 64]);
  });

  it('reads as both bytes of its count in 16-bit mode, and holds the count when stopped', () => {
    const board = new P520('T1PD=2 | T2PD=1 | T2CR=0x20 | TSR=0xC4 | NOP | NOP | BC T1S').wait('9us');
    expect([board.get('T1PD'), board.get('T2PD')]).toEqual([0x01, 0xfe]);
  });

  it('owes no interrupt for the turns while it was masked', () => {
    const board = new P520(`T1PD=99 | TSR=4 | ${'NOP | '.repeat(120)}IMR=0x80`).wait((5 + 199) * CYCLE);
    expect([board.get('T1IF'), board.wait(CYCLE).get('T1IF')]).toEqual([0, 1]);
  });

  it('goes on from its count when its clock changes', () => {
    const board = new P520('T1PD=99 | TSR=0x44 | TSR=0x54').wait(20.5 * SUB_PERIOD);
    expect(board.get('T1PD')).toBe(99 - 3 - 10);
  });

  it('goes on from its count when the prescale changes', () => {
    const board = new P520('T1PD=99 | TSR=0x44 | T1CR=2').wait((8 + 40) * CYCLE);
    expect(board.get('T1PD')).toBe(99 - 3 - 10);
  });

  it.each([
    [0, 5],
    [1, 0],
  ])('shows the inverse of T1OC = %i on T1OUT', (level, volts) => {
    expect(new P520(`T1CR=8 | TSR=${level}`).wait('9us').volts('P75')).toBe(volts);
  });

  it('interrupts at each toggle of T1OUT', () => {
    near(interrupts('T1CR=8 | T1PD=99 | TSR=6').gapsOf('P70', '200us'), 100 * CYCLE);
  });

  it('captures on a fall, in 16 bits, and again once T1PD is read', () => {
    const board = new P520('IMR=0x80 | T1CR=0x18 | TSR=0x84 | MOV A,T1PD | JMP $-1')
      .set('P77', 5)
      .wait('9us');
    board
      .set('P77', 0)
      .wait(300 * CYCLE)
      .set('P77', 5)
      .wait(700 * CYCLE)
      .set('P77', 0);
    const word = (high: string, low: string) => (board.get(high) << 8) | board.get(low);
    expect([word('T1TD', 'T2TD'), word('T1PD', 'T2PD')]).toEqual([0xffff - 300, 0xffff - 1000]);
  });

  it('counts rises of T1CK', () => {
    const board = new P520('IMR=0x80 | T1PD=2 | TSR=0x24').set('P76', 0).wait('20us');
    const flags = Array.from({ length: 6 }, () => board.set('P76', 5).wait('9us').set('P76', 0).get('T1IF'));
    expect(flags).toEqual([0, 0, 0, 0, 0, 1]);
  });

  it('toggles T1OUT at each underflow', () => {
    near(new P520('T1CR=8 | T1PD=49 | TSR=4').wait('9us').gapsOf('P75', '100us'), 100 * CLOCK);
  });

  it('captures the period and the duty, counting down, and then waits for a read', () => {
    const board = new P520('IMR=0x80 | T1CR=0x10 | TSR=6').set('P77', 0).wait(20 * CYCLE);
    board
      .set('P77', 5)
      .wait(30 * CYCLE)
      .set('P77', 0)
      .wait(70 * CYCLE)
      .set('P77', 5);
    expect(['T1TD', 'T1PD', 'T1IF', 'T1S'].map((name) => board.get(name))).toEqual([
      255 - 30,
      255 - 100,
      1,
      0,
    ]);
    const unread = new P520('T1CR=0x10 | TSR=4').set('P77', 0).wait(45 * CYCLE);
    unread
      .set('P77', 5)
      .wait(9 * CYCLE)
      .set('P77', 0)
      .set('P77', 5)
      .wait('1ms');
    expect(unread.get('T1PD')).toBe(255 - 40);
  });

  it.each(['T1CR=0x10', 'TSR=4'])('captures nothing with only %s', (setup) => {
    const board = new P520(`T1PD=200 | T1TD=7 | ${setup}`).set('P77', 0).wait('9us');
    board.set('P77', 5).wait('9us').set('P77', 0);
    expect([board.get('T1PD'), board.get('T1TD')]).toEqual([200, 7]);
  });

  it('captures 0 on an underflow', () => {
    const board = new P520('IMR=0x80 | T1PD=9 | T1CR=0x10 | TSR=4').wait('1ms');
    expect([board.get('T1PD'), board.get('T1IF')]).toEqual([0, 1]);
  });
});

describe('timer 2', () => {
  it('takes (T2PD + 1) × the prescale', () => {
    const board = new P520(toggling(0x0f, 'BANK 2 | BC T2IF', 'T2PD=49 | T2CR=0x63'));
    near(board.wait('20us').gapsOf('P70', '400us'), 50 * 16 * CLOCK);
  });

  it('reads as its count with TRCB, and sets no flag while it is masked', () => {
    const board = new P520('TSR=0x40 | T2PD=99 | T2CR=0x20').wait((8 + 230) * CYCLE);
    expect([board.get('T2PD'), board.get('T2IF')]).toEqual([69, 0]);
  });
});

describe('PWM', () => {
  it('is high for one step with a duty of 0, through other writes', () => {
    const board = new P520('T2PD=9 | T2CR=0x32 | MOV A,@0x72 | MOV T2CR,A');
    expect(
      board
        .gapsOf('P90', '30us')
        .slice(0, 3)
        .map((gap) => gap / CYCLE),
    ).toEqual([4, 36, 4]);
  });

  it('forgets the duty when the timer leaves PWM mode', () => {
    const board = new P520('T2PD=199 | T2TD=24 | T2CR=0x70 | T2CR=0x60');
    expect([0, 1].map(() => board.wait(120 * CYCLE).get('T2IF'))).toEqual([0, 1]);
  });

  it('gives one pulse in one-shot mode', () => {
    const board = new P520('T1PD=99 | T1TD=24 | T1CR=0x28 | TSR=6');
    expect([board.gapsOf('P75', '100us'), board.get('T1S')]).toEqual([[25 * CYCLE], 0]);
  });

  it('has 16 bits with T1MOD, and leaves P90 alone then', () => {
    const board = new P520(
      'T1PD=2 | T2PD=0x57 | T1TD=1 | T2TD=0x2B | TSR=0x80 | T2CR=0x30 | T1CR=0x28 | TSR=0x84',
    );
    expect([board.gapsOf('P75', '200us'), board.volts('P90')]).toEqual([[300 * CYCLE, 300 * CYCLE], NaN]);
  });

  it('stays high if the duty is the period, and still interrupts for the duty', () => {
    const board = new P520('T1CR=0x40 | T2PD=9 | T2TD=9 | T2CR=0x70').wait('9us');
    expect([board.gapsOf('P90', '50us'), board.volts('P90'), board.get('T2IF')]).toEqual([[], 5, 1]);
  });

  it.each([
    [0x28, [0, 1]],
    [0x68, [1, 1]],
  ])('with T1CR = %i, timer 1 has its flag after the duty and after the period as %j', (setting, flags) => {
    const board = new P520(`IMR=0x80 | T1PD=99 | T1TD=24 | T1CR=${setting} | TSR=4`);
    expect([0, 1].map(() => board.wait(70 * CYCLE).get('T1IF'))).toEqual(flags);
  });

  it.each([
    ['P75', 'T1PD=99 | T1TD=50 | T1CR=0x28 | TSR=4 | TSR=0'],
    ['P90', 'T2PD=99 | T2TD=50 | T2CR=0x30 | T2CR=0x10'],
  ])('holds %s low once it is stopped', (pin, source) => {
    expect(new P520(source).wait('9us').volts(pin)).toBe(0);
  });

  it.each([
    ['P75', 'T1PD=99 | T1TD=24 | T1CR=0x28 | TSR=4'],
    ['P90', 'T2PD=99 | T2TD=24 | T2CR=0x30'],
  ])('holds %s high for the duty and one more step', (pin, setup) => {
    const board = new P520(setup);
    const edges = board.edgesOf(pin);
    board.wait('100us');
    expect(edges.slice(0, 4).map(([time, level]) => [(time - edges[0][0]) / CYCLE, level])).toEqual([
      [0, 1],
      [25, 0],
      [100, 1],
      [125, 0],
    ]);
  });

  it('takes a new period only after the current one', () => {
    const gaps = new P520('T2PD=99 | T2TD=24 | T2CR=0x30 | T2PD=49').gapsOf('P90', '100us');
    expect(gaps.slice(0, 4).map((gap) => gap / CYCLE)).toEqual([25, 75, 25, 25]);
  });

  it.each([
    [0x00, [400, 400, 400, 400]],
    [0x40, [400, 400, 400, 400]],
    [0x80, [100, 100, 300, 300]],
  ])('interrupts as TIS says: %i', (select, expected) => {
    const board = new P520(
      toggling(0x0f, 'BANK 2 | BC T2IF', `T1CR=${select} | T2PD=99 | T2TD=24 | T2CR=0x72`),
    );
    expect(repeated(board.wait('20us').gapsOf('P70', '1ms')).map((gap) => gap / CYCLE)).toEqual(expected);
  });
});

describe('the watch timer and the buzzer', () => {
  it.each([
    [0xd8, 128 * SUB_PERIOD, '20ms'],
    [0xc0, ticks('1s'), '3.1s'],
    [0xc8, ticks('500ms'), '1.6s'],
    [0xd0, ticks('250ms'), '0.8s'],
    [0x58, 128 * 256 * CLOCK, '20ms'],
  ])('interrupts with WBCR = %i', (setting, period, time) => {
    near(
      new P520(toggling(9, 'BANK 4 | BC WTIF', `WBCR=${setting}`)).wait('20us').gapsOf('P70', time),
      period,
    );
  });

  it.each([
    [0x84, 512],
    [0x85, 1024],
    [0x87, 4096],
    [0x07, 8e6 / 256 / 8],
  ])('sounds with WBCR = %i', (setting, hertz) => {
    near(new P520(`WBCR=${setting}`).gapsOf('P91', '5ms'), ticks('1s') / hertz / 2);
  });

  it('stop when they are turned off', () => {
    const board = new P520('WBCR=0xDC | WBCR=0x98').wait('9ms');
    expect([board.get('WTIF'), board.volts('P91')]).toEqual([0, NaN]);
  });
});
