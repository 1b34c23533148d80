import { describe, expect, it } from 'vitest';
import { CYCLE, P520 } from '../../../test/support/p520.js';

describe('the ports', () => {
  it('pull up to the supply, and let go of a high open drain', () => {
    const source = 'P9PHCR=1 | P9ODCR=7 | PORT9=0x0B | IOC9=0xF0';
    const board = new P520(source, { parts: [{ type: 'supply', volts: 3 }] }).wait('1ms');
    expect(['P90', 'P91', 'P92'].map((pin) => board.volts(pin))).toEqual([3, NaN, 0]);
  });

  it('read the bits that ports 8 and C lack as 0 and as 1', () => {
    const board = new P520('IOC8=0 | IOCC=0 | PORT8=0xFF | PORTC=0').wait('1ms');
    expect([board.get('PORT8'), board.get('PORTC')]).toEqual([0xfe, 0xf0]);
  });

  it('let firmware clear a flag but not set one', () => {
    const board = new P520('ISR=0xFF | EISR=0xFF | T2CR=0x81 | WBCR=0x21').wait('1ms');
    expect(['ISR', 'EISR', 'T2CR', 'WBCR'].map((name) => board.get(name))).toEqual([0, 0, 1, 1]);
  });
});

describe('the ADC', () => {
  it('gives 12 bits of the supply after 15 of its clocks', () => {
    const board = new P520('ADICL=2 | ADCR=0xE1')
      .set('P92', 1.3)
      .wait(5 * CYCLE)
      .wait('59.9us');
    expect(board.get('ADRUN')).toBe(1);
    board.wait('0.1us');
    // 4096 × 1.3 / 5 is 0x428.
    expect([...['ADRUN', 'ADIF', 'ADDH', 'ADDL'].map((name) => board.get(name)), board.warnings]).toEqual([
      0,
      1,
      0x42,
      8,
      [],
    ]);
  });

  it('takes P84 as its reference, adds the offset, and ends a sleep', () => {
    const board = new P520('SCCR=1 | EIESL=0x10 | ADDL=0xB0 | ADICH=0x48 | ADCR=0xEB | SLEP');
    board.set('PB2', 1).set('P84', 4).wait('1ms');
    expect([board.get('ADDH'), board.get('ADD_LOW'), board.chip.power.mode, board.warnings]).toEqual([
      0x40,
      6,
      'normal',
      [],
    ]);
  });

  it.each([
    [2.4, ['adc-setup']],
    [2.5, []],
    [5, []],
    [5.2, ['adc-setup']],
  ])('with a reference of %f V warns of %j', (volts, codes) => {
    expect(new P520('ADICH=0x40 | ADICL=1 | ADCR=0xE0').set('P84', volts).wait('1ms').warnings).toEqual(
      codes,
    );
  });

  it.each('P93 P92 P91 P90 P87 P86 P85 P83 P82 PB0 PB1 PB2'.split(' ').map((pin, n) => [n, pin] as const))(
    'has channel %i on %s',
    (channel, pin) => {
      const enable = channel < 8 ? `ADICL=${1 << channel}` : `ADICH=${1 << (channel - 8)}`;
      const outputs = 'IOC8=0 | IOC9=0 | IOCB=0';
      const board = new P520(`${enable} | ${outputs} | ADCR=${0xe0 + channel}`).set(pin, 2.5).wait('1ms');
      expect([board.get('ADDH'), board.warnings]).toEqual([0x80, []]);
    },
  );

  it.each([
    [0, 4],
    [1, 16],
    [2, 32],
    [3, 64],
  ])('with ADCK = %i takes 15 × %i periods, whatever firmware writes to ADRUN', (setting, periods) => {
    const idle = 0x40 | (setting << 4);
    const board = new P520(`ADICL=1 | ADCR=${0x80 | idle} | ADCR=${idle}`).wait(
      (5 + 7.5 * periods) * CYCLE - 1,
    );
    expect([board.get('ADRUN'), board.wait(1).get('ADRUN')]).toEqual([1, 0]);
  });

  it.each([
    ['ADDL=0x30 | ADICL=1', 0x7fa],
    ['ADDL=0xF0 | ADICL=1', 0x80e],
    ['ADDL=0xF0 | ADICH=0x80', 14],
    ['ADDL=0x70 | ADICH=0x80', 0],
  ])('with %s gives %i for half the supply', (setup, result) => {
    const board = new P520(`${setup} | ADCR=0xE0`).set('P93', 2.5).wait('1ms');
    expect((board.get('ADDH') << 4) | board.get('ADD_LOW')).toBe(result);
  });

  it('ends no sleep without ADWK', () => {
    const board = new P520('SCCR=1 | IMR=0x20 | ADICL=1 | ADCR=0xE0 | SLEP').wait('1ms');
    expect([board.chip.power.mode, board.warnings]).toEqual(['powerDown', ['endless-sleep']]);
  });

  it.each([
    ['ADICL=1 | ADCR=0xA0', 'adc-setup'],
    ['ADICL=1 | ADCR=0xD0', 'adc-setup'],
    ['ADICH=0x40 | ADICL=1 | ADCR=0xE0', 'adc-setup'],
    ['ADICL=3 | ADCR=0xE0 | ADCR=0xE1', 'adc-setup'],
    ['ADCR=0xE0', 'adc-channel'],
    ['ADCR=0xEC', 'adc-channel'],
  ])('warns of %s', (source, code) => {
    expect(new P520(source).wait('1ms').warnings).toEqual([code]);
  });
});

it('the LCD keeps a byte for each segment, and takes its pins from the port', () => {
  const board = new P520(
    'IOCA=0 | PAPHCR=1 | LCDSCR0=1 | LCDCR=0x80 | LCDAR=22 | LCDBR=0x81 | LCDAR=3 | LCDBR=7 | LCDAR=22',
  ).wait('1ms');
  expect([board.get('LCDBR'), board.chip.own.lcd![3], board.volts('PA0'), board.volts('PA1')]).toEqual([
    0x81,
    7,
    NaN,
    5,
  ]);
  expect(new P520('LCDAR=23 | LCDBR=1').wait('1ms').warnings).toEqual(['reserved-setting']);
});

describe('a pin of the LCD', () => {
  it('is at the supply while the LCD is off', () => {
    const board = new P520('IOC9=0 | PORT9=0 | LCDCCR=1', { parts: [{ type: 'supply', volts: 3 }] }).wait(
      '1ms',
    );
    expect([board.volts('P97'), board.volts('P96')]).toEqual([expect.closeTo(3), 0]);
  });

  it.each([
    ['LCDSCR2=0x40 | LCDCR=0x80', 'PC1', ['not-modelled']],
    ['LCDCR=0x80 | LCDCCR=0x80', 'P83', ['not-modelled']],
    ['LCDSCR2=0x40', 'PC1', []],
    ['LCDSCR2=0x3F | LCDCR=0x80', 'PC1', []],
    ['SPIC=0x41 | LCDSCR0=0xFF | LCDCR=0x80', 'PA4', []],
  ])('after %s, with an LED on %s, warns of %j', (source, pin, codes) => {
    expect(new P520(source, { parts: [{ type: 'led', pin }] }).wait('1ms').warnings).toEqual(codes);
  });

  it('warns when a part begins to drive it', () => {
    const board = new P520('LCDSCR1=0x10 | LCDCR=0x80').wait('1ms');
    expect([board.warnings, board.set('P70', 0).wait(1).warnings]).toEqual([[], ['not-modelled']]);
  });
});

describe("the sub-clock's pins", () => {
  it.each([
    ['crystal+crystal', [NaN, NaN]],
    ['pll+rc', [NaN, 5]],
    ['crystal', [5, 5]],
  ])('with %s give %j as outputs', (oscillator, volts) => {
    const board = new P520('IOCC=0', { options: { oscillator } }).wait('1ms');
    expect([board.volts('PC2'), board.volts('PC3'), board.warnings]).toEqual([...volts, []]);
  });

  it('warn of a part, but not of their own pull-ups', () => {
    expect(new P520('NOP', { parts: [{ type: 'led', pin: 'PC3' }] }).wait(1).warnings).toEqual([
      'oscillator-pin',
    ]);
    const board = new P520('PCPHCR=0x0F').wait('1ms');
    expect([board.warnings, board.set('PC2', 0).wait(1).warnings]).toEqual([[], ['oscillator-pin']]);
  });
});

describe('the INT pins', () => {
  it.each('P74 P75 P76 P77 PB0 PB1 PB2 PB3 P82 P83'.split(' ').map((pin, n) => [n, pin] as const))(
    'INT%i is on %s, takes the chosen edge, and leads to 6',
    (n, pin) => {
      const [rise, enable] =
        n < 8 ? [`EIESH=${1 << n}`, `EIMR=${1 << n}`] : [`EIESL=${n - 7}`, `IMR=${2 << (n - 8)}`];
      const source = `JMP start | ORG 6 | INC 0x10 | JMP $ | start: CLR 0x10 | ${rise} | ${enable} | ISR=0 | EISR=0 | ENI`;
      const board = new P520(source).set(pin, 5).wait('9us');
      const seen = [0, 5].map((volts) => [
        board.set(pin, volts).wait('9us').get(`EXIF${n}`),
        board.get(0x10),
      ]);
      expect(seen).toEqual([
        [0, 0],
        [1, 1],
      ]);
    },
  );

  it.each([
    ['EIMR=1', 3, ['not-modelled']],
    ['WKCR=1', 3, ['not-modelled']],
    ['EIMR=1', 4, []],
    ['EIMR=2', 1, []],
  ])('with %s, a pulse of %i periods warns of %j', (setup, periods, codes) => {
    const board = new P520(setup).set('P74', 5).wait('9us');
    expect(
      board
        .set('P74', 0)
        .wait((periods * CYCLE) / 2)
        .set('P74', 5).warnings,
    ).toEqual(codes);
  });
});
