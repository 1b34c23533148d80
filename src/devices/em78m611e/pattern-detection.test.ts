import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Bench } from '../../../test/support/board.js';

/** Sampling begins at cycle 3. */
const start = (rate: number, debounce: number, more = 'NOP') =>
  `MOV A,@${(rate << 3) | debounce} | MOV RB,A | MOV A,@0xE4 | IOW IOCA | ${more}`;
const pulses = (pin: string, ...durations: string[]) => ({ parts: [{ type: 'pulses', pin, durations }] });
const seen = (bench: Bench) => [0x10, 0x11, 0x12, 0x13].map((address) => bench.ram(address));

// At Fosc / 64 and 6 MHz, 3 samples take 32 µs.
it.each([0, 3, 7])('does not count a debounce time of %i samples', (debounce) => {
  const bench = new Bench(start(6, debounce), pulses('P92', '325us', '640us', '960us'));
  expect([bench.wait('1100us').ram(0x11), bench.register('RB') >> 6]).toEqual([60 - debounce, 1]);
  expect([bench.wait('1ms').ram(0x10), bench.register('RB') >> 6]).toEqual([90 - debounce, 0]);
});

it('gives P93 its own registers, kind and flag', () => {
  const bench = new Bench(start(6, 0), pulses('P93', '320us', '640us')).wait('1ms');
  expect([seen(bench), bench.register('RB') >> 6, bench.register('RF') & 0x60]).toEqual([
    [0, 0, 30, 60],
    2,
    0x40,
  ]);
});

it('keeps thresholds apart from the counts, and interrupts only above them', () => {
  const withThreshold = (high: number) =>
    new Bench(
      start(6, 0, `MOV A,@200 | MOV 0x10,A | MOV A,@${high} | MOV 0x11,A`),
      pulses('P92', '320us', '640us'),
    ).wait('1ms');
  expect([60, 59].map((high) => withThreshold(high).register('RF') & 0x60)).toEqual([0, 0x20]);
  expect(seen(withThreshold(7)).slice(0, 2)).toEqual([30, 60]);
});

it('stores a count of FF and interrupts whatever the threshold', () => {
  const bench = new Bench(start(6, 0, 'MOV A,@0xFF | MOV 0x10,A'));
  expect(bench.wait('2715us').register('RF') & 0x20).toBe(0);
  expect([bench.wait('10us').ram(0x10), bench.register('RF') & 0x20]).toEqual([0xff, 0x20]);
});

it.each([
  [0, 6, true],
  [1, 6, true],
  [2, 6, false],
  [2, 12, true],
  [3, 12, false],
] as const)('rate %i at %i MHz is not available: %s', (rate, frequency, unavailable) => {
  const bench = new Bench(start(rate, 0), { options: { frequency } }).wait('1ms');
  expect([bench.warnings, bench.ram(0x10)]).toEqual(unavailable ? [['pattern-rate'], 0] : [[], 0xff]);
});

it('makes both pins inputs', () => {
  expect(
    new Bench(start(6, 0, 'CLRA | IOW DIRECTION9'), pulses('P92', '100us')).wait('1ms').warnings,
  ).toEqual([]);
});

it('stands still in power-down', () => {
  expect(seen(new Bench(start(6, 0, 'SLEP'), pulses('P92', '1ms', '1ms')).wait('10ms'))).toEqual([
    0, 0, 0, 0,
  ]);
});

it('agrees with a counter that takes every sample, glitches included', () => {
  const lengths = fc.array(fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 1500 })), {
    minLength: 1,
    maxLength: 12,
  });
  fc.assert(
    fc.property(lengths, fc.integer({ min: 0, max: 7 }), (quarters, debounce) => {
      // A sample takes 128 ticks from tick 96. Edges fall on odd ticks, so never on a sample.
      const durations = quarters.map((count, index) => 32 * count + (index === 0 ? 97 : 0));
      const edges = durations.map((_, index) => durations.slice(0, index + 1).reduce((a, b) => a + b));
      const bench = new Bench(
        start(3, debounce),
        pulses('P92', ...durations.map((length) => `${length / 96}us`)),
      );
      const stored = [0, 0];
      let [level, count, wait] = [0, 0, -1];
      for (let time = 96 + 128; time < edges[edges.length - 1] + 2000; time += 128) {
        const pin = edges.filter((edge) => edge < time).length % 2;
        if (wait <= 0) count++;
        if (wait > 0) wait--;
        else if (pin !== level) wait = debounce;
        const changed = wait === 0 && pin !== level;
        if (wait === 0) wait = -1;
        if (changed || count === 255) [stored[level], count] = [count, 0];
        if (changed) level = pin;
        bench.runUntil(time);
        if (bench.ram(0x10) !== stored[0] || bench.ram(0x11) !== stored[1])
          expect(seen(bench).slice(0, 2)).toEqual(stored);
      }
    }),
  );
});
