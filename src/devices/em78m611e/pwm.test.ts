import { expect, it } from 'vitest';
import { Bench, ticks } from '../../../test/support/board.js';

const EXTRA = 'MOV A,@0xE8 | IOW IOCA';
/** The channels come on at cycle 7. */
const start = (duty1: number, duty2: number, control: number) =>
  `${EXTRA} | MOV A,@${duty1} | MOV 0x10,A | MOV A,@${duty2} | MOV 0x11,A | MOV A,@${control} | MOV PWM_CONTROL,A`;

function lengths(bench: Bench, pin: string, duration: string) {
  const edges = bench.edgesOf(pin);
  bench.wait(duration);
  return edges.slice(1).map(([time], index) => time - edges[index][0]);
}

it.each([
  [0, 6, '127.5us'],
  [7, 6, '16.32ms'],
  [1, 12, '127.5us'],
] as const)(
  'with prescaler %i at %i MHz has a period of %s, high for the first R10 of 255 ticks',
  (n, frequency, period) => {
    const tick = ticks(period) / 255;
    const bench = new Bench(start(100, 0, 0x40 | n), { options: { frequency } });
    expect(lengths(bench, 'P92', '40ms').slice(0, 3)).toEqual([100 * tick, 155 * tick, 100 * tick]);
  },
);

it('drives each channel from its own register, whatever IOC9 says', () => {
  expect(lengths(new Bench(start(100, 1, 0xc0)), 'P93', '200us')).toEqual([48, 254 * 48, 48]);
  expect(new Bench(start(100, 100, 0x80)).wait('10us').pin('P92')).toBe(0);
});

it('is always low for 0 and always high for FF', () => {
  const bench = new Bench(start(0, 255, 0xc0));
  const edges = [bench.edgesOf('P92'), bench.edgesOf('P93')];
  bench.wait('1ms');
  expect(edges).toEqual([[], [[7 * 32, 1]]]);
});

it('takes a new duty at the next period', () => {
  const bench = new Bench(`${start(100, 0, 0x40)} | MOV A,@10 | MOV 0x10,A`);
  expect(lengths(bench, 'P92', '200us')).toEqual([100 * 48, 155 * 48, 10 * 48]);
});

it('keeps no stale deadline when its prescaler changes', () => {
  const bench = new Bench(`${start(100, 0, 0x47)} | MOV A,@0x40 | MOV PWM_CONTROL,A`);
  expect(lengths(bench, 'P92', '100us')).toEqual([2 * 32 + 100 * 48]);
});

it('gives the pin back to the port when turned off', () => {
  const bench = new Bench(`${start(255, 0, 0x40)} | NOP | CLR PWM_CONTROL`, {
    parts: [{ type: 'resistor', pin: 'P92', to: 'low' }],
  });
  expect(lengths(bench, 'P92', '1ms')).toEqual([2 * 32]);
});

it('stands still in dual clock mode, and goes on where it was', () => {
  const bench = new Bench(`${start(100, 0, 0x40)} | MOV A,@0x57 | IOW IOCE | MOV A,@0xD7 | IOW IOCE`);
  expect(lengths(bench, 'P92', '3ms')[0]).toBe(100 * 48 + 2 * 750 + ticks('2ms'));
});

it('gives way to pattern detection, with a warning', () => {
  const bench = new Bench(`MOV A,@0x38 | MOV RB,A | ${start(255, 0, 0x40)} | MOV A,@0xEC | IOW IOCA`, {
    parts: [{ type: 'resistor', pin: 'P92', to: 'low' }],
  }).wait('1ms');
  expect([bench.pin('P92'), bench.warnings]).toEqual([0, ['pwm-pattern-conflict']]);
});

it('warns of a duty that was never written', () => {
  expect(new Bench(`${EXTRA} | BS PWM1_ON`).wait('1ms').warnings).toEqual(['unwritten-ram']);
});
