import { describe, expect, it } from 'vitest';
import { Bench, ticks } from '../../../test/support/board.js';
import { PORTS } from '../../devices/em78m611e/registers.js';

const CYCLE = 32;
const pulse = (pin: string, ...durations: string[]) => ({ type: 'pulses', pin, durations });

function resetsOf(bench: Bench) {
  const times: number[] = [];
  bench.chip.wasReset.listen(() => times.push(bench.now));
  return times;
}

it('starts with the reset values of the specification', () => {
  const values = {
    R1: 0,
    R3: 0x18,
    R4: 0,
    RA: 0xff,
    RB: 0,
    RC: 0,
    RD: 0,
    RE: 0,
    RF: 0,
    CONT: 0x3f,
    ERA: 0x1f,
    ERE: 1,
  };
  const controls = {
    IOC5: 0xff,
    IOC9: 0xff,
    IOCA: 0xe0,
    IOCB: 0xff,
    IOCC: 0,
    IOCD: 0xff,
    IOCE: 0xd7,
    IOCF: 0,
  };
  const bench = new Bench('NOP');
  for (const [name, value] of Object.entries({ ...values, ...controls }))
    expect(bench.register(name), name).toBe(value);
});

describe('the watchdog', () => {
  const on = (n: number) => `MOV A,@${n} | CONTW | MOV A,@0xF7 | IOW IOCE`;

  it.each([
    [0.5, 0, '0.5ms'],
    [2, 3, '16ms'],
    [8, 1, '16ms'],
    [16, 7, '2048ms'],
  ] as const)('with start-up time %s ms and prescaler %i, times out after %s', (startup, n, period) => {
    const bench = new Bench(on(n), { options: { startup } });
    const resets = resetsOf(bench);
    bench.runFor(ticks(period) + 4 * CYCLE);
    expect([resets, bench.warnings]).toEqual([[3 * CYCLE + ticks(period)], ['watchdog-reset']]);
  });

  it('is off at first, and is held off by WDTC', () => {
    expect(new Bench('NOP').wait('1 s').warnings).toEqual([]);
    expect(new Bench(`${on(0)} | again: WDTC | JMP again`).wait('1 s').warnings).toEqual([]);
  });

  it('counts from the last WDTC of a loop that was skipped', () => {
    const bench = new Bench(`${on(0)} | again: WDTC | JBS P50 | JMP again`, {
      parts: [pulse('P50', '100ms')],
    });
    const resets = resetsOf(bench);
    bench.wait('103ms');
    // WDTC is at every fourth cycle from cycle 4, and so at cycle 300000, as the pin rises.
    expect(resets).toEqual([ticks('102ms')]);
  });

  it('takes a new prescaler at once, longer or shorter', () => {
    const changing = (from: number, to: number) => {
      const bench = new Bench(`${on(from)} | hold: JBS P50 | JMP hold | MOV A,@${to} | CONTW`, {
        parts: [pulse('P50', '1ms')],
      });
      const resets = resetsOf(bench);
      bench.wait('9ms');
      return resets[0] - 3 * CYCLE;
    };
    expect([changing(0, 2), changing(7, 0)]).toEqual([ticks('8ms'), ticks('2ms')]);
  });

  it('keeps RAM, A, flags, latches and the mode, and resets the rest', () => {
    const bench =
      new Bench(`JBS T | JMP the_end | MOV A,@0x42 | MOV 0x20,A | MOV PORT5,A | IOW DIRECTION6 | IOW INT_MASK
      MOV A,@0x22 | IOW IOCA | BS RSR,2 | ${on(0)} | ENI | MOV A,@9 | BS C | CALL the_end`).wait('2.01ms');
    expect([bench.ram(0x20), bench.cpu.state.a, bench.cpu.state.stackDepth]).toEqual([0x42, 9, 0]);
    const registers = ['R3', 'R4', 'CONT', 'IOC6', 'IOCA', 'IOCE', 'IOCF'].map((name) =>
      bench.register(name),
    );
    expect(registers).toEqual([0x09, 0, 0x3f, 0xff, 0xe2, 0xd7, 0]);
    expect(bench.chip.io.of(PORTS[0]).value).toBe(0x42);
  });

  it.each([5, 6, 7, 8, 9])('keeps the latch of port %i', (port) => {
    const source = `JBS T | JMP after | MOV A,@0x41 | MOV PORT${port},A | ${on(0)} | JMP the_end
      after: CLRA | IOW DIRECTION${port}`;
    const bench = new Bench(source).wait('2.1ms');
    expect([bench.register(`R${port}`), bench.register('R3') & 0x10]).toEqual([0x41, 0]);
  });

  it('ends a sleep as a reset, without a warning, after the start-up time', () => {
    const bench = new Bench(`JBS T | JMP woken | ${on(1)} | SLEP | woken: CLRA | IOW DIRECTION5 | BS P50`);
    const edges = bench.edgesOf('P50');
    bench.wait('10ms');
    // SLEP is at cycle 6, and BS at cycle 5 after the restart.
    expect(edges).toEqual([[6 * CYCLE + ticks('4ms') + ticks('2ms') + 5 * CYCLE, 1]]);
    expect([bench.register('R3') & 0x18, bench.warnings]).toEqual([0, []]);
  });
});

describe('power-down', () => {
  const sleep = (setUp: string, how = 'SLEP') =>
    `CLRA | IOW DIRECTION5 | ${setUp} | MOV A,PORT6 | MOV A,PORT7 | MOV A,PORT9 | ${how} | BS P50`;
  const allowWake = 'MOV A,@0x97 | IOW IOCE';

  it.each(['SLEP', 'MOV A,@0x87 | IOW IOCE'])(
    '%s stops the CPU and TCC until a pin changes, and the start-up time',
    (how) => {
      const bench = new Bench(sleep(`CLRA | CONTW | ${allowWake}`, how), { parts: [pulse('P63', '1 s')] });
      const edges = bench.edgesOf('P50');
      bench.wait('500ms');
      expect([bench.register('R3') & 0x18, bench.register('IOCE') & 0x10]).toEqual([0x10, 0]);
      expect(bench.register('R1')).toBeLessThan(6);
      bench.wait('1 s');
      expect([edges, bench.register('IOCE') & 0x10, bench.warnings]).toEqual([
        [[ticks('1002ms'), 1]],
        0x10,
        [],
      ]);
    },
  );

  it.each([
    ['P60', '', 1],
    ['P74', '', 1],
    ['P77', '', 1],
    ['P70', '', 0],
    ['P80', '', 0],
    ['P94', '', 0],
    ['P94', 'MOV A,@0xEF | IOW WAKE9', 1],
    ['P60', 'MOV A,@0xD7 | IOW IOCE', 0],
  ])('a change on %s after "%s" wakes it: %i', (pin, more, wakes) => {
    expect(
      new Bench(sleep(`${allowWake} | ${more}`), { parts: [pulse(pin, '1ms')] }).wait('5ms').pin('P50'),
    ).toBe(wakes);
  });

  it('wakes from a sleep that a snapshot brought to another board', () => {
    const [first, second] = [1, 2].map(() => new Bench(sleep(allowWake), { parts: [pulse('P60', '1ms')] }));
    second.restore(first.wait('500us').save());
    expect(second.wait('5ms').pin('P50')).toBe(1);
  });

  it('loses no change that comes between the last read and the end of SLEP', () => {
    // Port 6 is read at cycle 4, and SLEP is at cycle 7.
    for (let tick = 4 * CYCLE + 1; tick <= 9 * CYCLE; tick += 7) {
      const bench = new Bench(sleep(allowWake), { parts: [pulse('P60', `${tick / 96}us`)] });
      expect(bench.wait('3ms').pin('P50'), `tick ${tick}`).toBe(1);
    }
  });

  it('warns of a sleep that nothing can end', () => {
    expect(new Bench('SLEP').wait('1ms').warnings).toEqual(['endless-sleep']);
    const allOutputs = `CLRA | IOW DIRECTION6 | IOW DIRECTION7 | ${allowWake} | SLEP`;
    expect(new Bench(allOutputs).wait('1ms').warnings).toEqual(['endless-sleep']);
    expect(new Bench('MOV A,@0xE1 | IOW IOCA | SLEP').wait('1ms').warnings).toEqual([]);
  });
});

describe('dual clock', () => {
  it.each([
    [0, 500],
    [1, 4000],
    [2, 32_000],
    [3, 256_000],
  ])('setting %i runs at %i Hz, two periods a cycle, TCC too', (setting, hertz) => {
    const bench = new Bench(`MOV A,@${setting << 6} | IOW IOCA | MOV A,@0x57 | IOW IOCE`).wait('1 s');
    expect(bench.cpu.clock.cycles).toBe(4 + hertz / 2);
    expect(bench.register('R1')).toBe(Math.floor((4 + hertz / 2) / 256) % 256);
  });

  it('costs the start-up time to leave', () => {
    const bench = new Bench(
      'CLRA | IOW DIRECTION5 | MOV A,@0x57 | IOW IOCE | MOV A,@0xD7 | IOW IOCE | BS P50',
    );
    const edges = bench.edgesOf('P50');
    bench.wait('5ms');
    expect(edges).toEqual([[3 * CYCLE + 2 * 750 + ticks('2ms') + CYCLE, 1]]);
  });
});

describe('the supply', () => {
  const supply = (bench: Bench, volts: number) => {
    bench.act({ part: 'supply', action: 'set', value: volts });
    return bench.wait('5ms');
  };

  it('holds the chip in reset below 2.2 V, until it is above 3.0 V', () => {
    const bench = new Bench('CLRA | IOW DIRECTION5 | BS P50 | INC 0x10', {
      parts: [{ type: 'resistor', pin: 'P50', to: 'low' }],
    });
    const resets = resetsOf(bench.wait('1ms'));
    expect([2.2, 2.1, 3.0, 3.1].map((volts) => supply(bench, volts).pin('P50'))).toEqual([1, 0, 0, 1]);
    expect([resets, bench.ram(0x10)]).toEqual([[ticks('16ms')], 1]);
  });

  it('does not wait for a slow instruction that the cut has ended', () => {
    const bench = new Bench('MOV A,@0x20 | IOW IOCA | MOV A,@0x57 | IOW IOCE').wait('1ms');
    for (const action of ['off', 'on']) bench.act({ part: 'supply', action });
    expect(bench.wait('2ms').cpu.clock.cycles).toBe(4);
    expect(bench.wait('10us').cpu.clock.cycles).toBe(8);
  });

  it.each([
    [4.4, 4.4],
    [3, 5],
    [0, 5],
  ])('of %f V is switched on at %f V, since that must start the chip', (volts, after) => {
    const bench = new Bench('NOP', { parts: [{ type: 'supply', volts }] });
    for (const action of ['off', 'on']) bench.act({ part: 'supply', action });
    expect([bench.read('supply', 'volts'), bench.chip.power.mode]).toEqual([after, 'normal']);
  });

  it('never starts a chip that is given too little from the first', () => {
    expect(new Bench('NOP', { parts: [{ type: 'supply', volts: 2.5 }] }).wait('1ms').cpu.clock.cycles).toBe(
      0,
    );
    expect(new Bench('NOP', { parts: [{ type: 'supply', volts: 4.4 }] }).wait('1ms').cpu.clock.cycles).toBe(
      3001,
    );
  });

  it.each([
    ['NOP', 6, 10_000],
    ['NOP', 12, 20_000],
    ['MOV A,@0x57 | IOW IOCE', 6, 250],
    ['SLEP', 6, 100],
  ] as const)('bounds the current of "%s" at %i MHz by %i µA', (source, frequency, microamps) => {
    const { power } = new Bench(source, { options: { frequency } }).wait('1 s').chip;
    expect(power.meanMicroamps(power.timeInModes())).toBeCloseTo(microamps, 1);
  });
});
