import { describe, expect, it } from 'vitest';
import { Bench } from '../../../test/support/board.js';
import { pinNamed } from '../../../test/support/device.js';

const held = (pin: string, volts: number) => ({ type: 'voltage', pin, volts });
const run = (source: string, ...parts: object[]) => new Bench(source, { parts }).wait('100us');
const volts = (bench: Bench, pin: string) => bench.circuit.nets.volts(pinNamed(pin));

describe('ports', () => {
  it('read the pin of an input and the latch of an output', () => {
    const bench = run(
      'MOV A,@0x0F | MOV PORT5,A | MOV A,@0xC3 | IOW DIRECTION5',
      held('P57', 3.3),
      held('P50', 0),
    );
    expect([bench.register('R5'), bench.pin('P52'), bench.pin('P54')]).toEqual([0x8c, 1, 0]);
  });

  it("let BS copy an input's level into its latch", () => {
    const bench = run(
      'MOV A,@0xD6 | IOW IOCE | CLR PORT5 | BS P57 | MOV A,@0xD7 | IOW IOCE | CLRA | IOW DIRECTION5',
    );
    expect(bench.register('R5')).toBe(0xff);
  });

  it('lack P73 and P97, and cannot drive P94', () => {
    const bench = run('CLRA | IOW DIRECTION7 | IOW DIRECTION9 | MOV A,@0xFF | MOV PORT7,A | MOV PORT9,A');
    expect([bench.register('R7'), bench.register('R9')]).toEqual([0xf7, 0x6f]);
  });

  it('are low to 0.8 V and high from 2.0 V, and keep their level in between', () => {
    const bench = run('NOP', held('P50', 0));
    const levels = [0.8, 1.9, 2.0, 0.9, 0.8].map((value) => {
      bench.act({ part: 'voltage', action: 'set', value });
      return bench.pin('P50');
    });
    expect(levels).toEqual([0, 0, 1, 1, 0]);
  });

  it('keep the last level while they float, and warn when that is tested', () => {
    const bench = run(
      'MOV A,@1 | MOV PORT5,A | CLRA | IOW DIRECTION5 | MOV A,@0xFF | IOW DIRECTION5 | MOV A,PORT5',
    );
    expect([bench.cpu.state.a, bench.warnings]).toEqual([1, []]);
    expect(run('JBS P50 | NOP').warnings).toEqual(['floating-input']);
    expect(run('JBS P50 | NOP', held('P50', 1.4)).warnings).toEqual([]);
  });

  it('warn when two strong drivers disagree, whichever came first', () => {
    expect(run('CLRA | IOW DIRECTION5', held('P50', 3.3)).warnings).toEqual(['pin-contention']);
    expect(
      run('CLRA | IOW DIRECTION5', { type: 'pulses', pin: 'P50', durations: ['50us'] }).warnings,
    ).toEqual(['pin-contention']);
    expect(run('BS P50 | MOV A,@0xFE | IOW DIRECTION5', held('P50', 5)).warnings).toEqual([]);
  });
});

describe('pull-ups', () => {
  it('give way to an outside driver, and divide with a resistor', () => {
    const bench = run('MOV A,@0xD6 | IOW IOCE', held('P50', 0), {
      type: 'resistor',
      pin: 'P51',
      to: 'low',
      ohms: 5000,
    });
    expect([bench.register('R5'), bench.warnings]).toEqual([0xfc, []]);
    expect(volts(bench, 'P51')).toBeCloseTo(3.3 / 6);
  });

  it.each([
    ['MOV A,@0xD5 | IOW IOCE', 'R6', 0xff],
    ['MOV A,@0xD3 | IOW IOCE', 'R8', 0xff],
    ['CLRA | IOW IOCD', 'R9', 0x6f],
    ['MOV A,@0xC0 | IOW IOCA', 'R7', 0x00],
    ['MOV A,@0xE1 | IOW IOCA', 'R7', 0x20],
    ['MOV A,@0xC1 | IOW IOCA', 'R7', 0xe0],
    ['MOV A,@0xE2 | IOW IOCA', 'R7', 0xf0],
    ['MOV A,@0xC3 | IOW IOCA', 'R7', 0xc0],
  ])('after "%s", %s reads %i', (source, port, value) => {
    expect(run(source).register(port)).toBe(value);
  });

  it.each([
    ['P75', 0xe1, 3.3, 1500],
    ['P75', 0xe2, 5, 2200],
    ['P76', 0xc1, 5, 2200],
    ['P77', 0xc1, 5, 2200],
  ])('on %s with IOCA %i go to %f V through %i Ω', (pin, mode, supply, ohms) => {
    const bench = run(`MOV A,@${mode} | IOW IOCA`, { type: 'resistor', pin, to: 'low', ohms });
    expect(volts(bench, pin)).toBeCloseTo(supply / 2);
  });

  it('leave D− alone when the code option says so', () => {
    expect(
      new Bench('MOV A,@0xE1 | IOW IOCA', { options: { usbPullUp: false } }).wait('10us').pin('P75'),
    ).toBe(0);
  });
});

it('gives P74 and P75 to the controller in USB mode', () => {
  expect(run('CLRA | IOW DIRECTION7 | MOV A,@0xE1 | IOW IOCA').pin('P75')).toBe(1);
});

describe('the port 7 interrupt', () => {
  const flagAfter = (pin: string, source: string) =>
    run(source, { type: 'pulses', pin, durations: ['20us'] }).register('RF') & 0x10;

  it('follows P74-P77, but only P76 and P77 in USB mode', () => {
    expect(['P70', 'P74', 'P77'].map((pin) => flagAfter(pin, 'NOP'))).toEqual([0, 0x10, 0x10]);
    expect(['P74', 'P76'].map((pin) => flagAfter(pin, 'MOV A,@0xE1 | IOW IOCA'))).toEqual([0, 0x10]);
  });

  it('is not raised by a pin that is high during a reset, but by its fall', () => {
    const parts = [{ type: 'pulses', pin: 'P76', start: 'high', durations: ['5ms'] }];
    const bench = new Bench('JBS T | JMP $ | CLRA | CONTW | MOV A,@0xF7 | IOW IOCE', { parts });
    expect([bench.wait('1us').pin('P76'), bench.register('RF')]).toEqual([1, 0]);
    expect([bench.wait('3ms').warnings, bench.register('RF') & 0x10]).toEqual([['watchdog-reset'], 0]);
    expect(bench.wait('3ms').register('RF') & 0x10).toBe(0x10);
  });

  it('keeps its flag when a part is added later', () => {
    const bench = run('NOP', { type: 'pulses', pin: 'P76', durations: ['20us'] });
    bench.attach('late', () => ({}));
    expect(bench.register('RF') & 0x10).toBe(0x10);
  });

  it('stays set until the port has been read', () => {
    const wait = 'hold: JBS PORT7_IF | JMP hold';
    expect(flagAfter('P76', `${wait} | CLR RF`)).toBe(0x10);
    expect(flagAfter('P76', `${wait} | MOV A,PORT7 | CLR RF`)).toBe(0);
  });
});

it.each([
  ['P70', 'NOP', []],
  ['P76', 'NOP', ['led-without-sink']],
  ['P76', 'MOV A,@0xBF | CONTW', []],
  ['P95', 'MOV A,@0x40 | IOW IOCC', ['led-without-sink']],
  ['P95', 'MOV A,@0x20 | IOW IOCC', []],
  ['P95', 'MOV A,@0x20 | IOW IOCC | CLRA | IOW DIRECTION9 | IOW IOCC', ['led-without-sink']],
  ['P50', 'NOP', ['led-without-sink']],
])('an LED without a resistor on %s, after "%s", gives %j', (pin, setUp, warnings) => {
  const bench = run(`${setUp} | CLRA | IOW DIRECTION${pin[1]}`, { type: 'led', pin, ohms: 0 });
  expect([bench.read('led', 'lit'), bench.warnings]).toEqual([true, warnings]);
});
