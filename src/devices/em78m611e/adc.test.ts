import { expect, it } from 'vitest';
import { Bench, ticks } from '../../../test/support/board.js';

/** The conversion starts at cycle 5. */
const convert = (channel: number, clock = 0) =>
  `MOV A,@0xE8 | IOW IOCA | MOV A,@${clock} | MOV ADC_CLOCK,A | MOV A,@${0x80 | channel} | MOV ADC_CONTROL,A`;
const held = (pin: string, volts: number) => ({ parts: [{ type: 'voltage', pin, volts }] });
const result = (bench: Bench) => 4 * bench.register('ERC') + bench.register('ERB') / 64;

it.each([
  [0, 0],
  [0.004, 1],
  [1, 310],
  [1.65, 512],
  [3.29, 1020],
  [3.3, 1023],
  [5, 1023],
])('makes %f V into %i', (volts, expected) => {
  expect(result(new Bench(convert(0), held('P50', volts)).wait('1ms'))).toBe(expected);
});

it.each([
  [7, 'P57'],
  [8, 'P80'],
  [15, 'P87'],
  [16, 'P60'],
  [23, 'P67'],
])('has channel %i on %s', (channel, pin) => {
  expect(result(new Bench(convert(channel), held(pin, 1)).wait('1ms'))).toBe(310);
});

it.each([
  [0, '46.875us'],
  [1, '93.75us'],
  [2, '187.5us'],
  [3, '375us'],
])('with clock %i takes %s', (clock, time) => {
  const bench = new Bench(convert(0, clock), held('P50', 1));
  bench.runUntil(5 * 32 + ticks(time) - 1);
  expect([bench.register('ERA'), result(bench)]).toEqual([0x80, 0]);
  bench.runFor(1);
  expect([bench.register('ERA'), result(bench)]).toEqual([0, 310]);
});

it('samples at the start', () => {
  const bench = new Bench(convert(0), held('P50', 1)).wait('10us');
  bench.act({ part: 'voltage', action: 'set', value: 2 });
  expect(result(bench.wait('1ms'))).toBe(310);
});

it('halts the CPU for the conversion only when the code option says so', () => {
  const next = (adcHalt: boolean) =>
    new Bench(`${convert(0)} | MOV A,ADC_HIGH`, { ...held('P50', 1.65), options: { adcHalt } }).wait('1ms')
      .cpu.state.a;
  expect([next(false), next(true)]).toEqual([0, 0x80]);
});

// 12 ADC clocks at 256, 128, 64 and 32 kHz are 140.625, 281.25, 562.5 and 1125 cycles at 3 MHz.
it.each([
  [0, 141],
  [1, 282],
  [2, 563],
  [3, 1125],
])('with clock %i halts the CPU until the first cycle after the result, %i later', (clock, cycles) => {
  const bench = new Bench(`CLRA | IOW DIRECTION6 | ${convert(0, clock)} | BS P60`, {
    options: { adcHalt: true },
  });
  const edges = bench.edgesOf('P60');
  bench.wait('1ms');
  expect(edges).toEqual([[(7 + cycles) * 32, 1]]);
});

it('starts nothing above channel 23, or on the part without an ADC', () => {
  const above = new Bench(convert(24)).wait('5us');
  expect([above.register('ERA'), above.warnings]).toEqual([24, ['adc-channel']]);
  const lacking = new Bench(convert(0), { ...held('P50', 1), board: { chip: 'EM78M611EA' } }).wait('1ms');
  expect([result(lacking), lacking.warnings]).toEqual([0, ['missing-peripheral']]);
});

it('hides RA-RE only while EXTRA is set', () => {
  const bench = new Bench(
    'MOV A,@2 | MOV RD,A | MOV A,@0xE8 | IOW IOCA | MOV A,@1 | MOV RD,A | MOV A,@0xE0 | IOW IOCA | MOV A,RD',
  );
  expect([bench.wait('10us').cpu.state.a, bench.register('ERD')]).toEqual([2, 1]);
});

it("reads 0 in ERD's bits 7–3", () => {
  const source = 'MOV A,@0xE8 | IOW IOCA | MOV A,@0xFF | MOV 0x0D,A | MOV A,0x0D | MOV 0x14,A';
  expect(new Bench(source).wait('10us').ram(0x14)).toBe(7);
});
