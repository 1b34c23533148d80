import { describe, expect, it, vi } from 'vitest';
import { ticks } from '../../../test/support/board.js';
import { P520 } from '../../../test/support/p520.js';

const PLL = { options: { oscillator: 'pll+crystal' } };
const cyclesIn = (board: P520, time: string) => {
  const before = board.chip.cpu.clock.cycles;
  return board.wait(time).chip.cpu.clock.cycles - before;
};

describe('the clocks', () => {
  it.each([
    [0x09, 122],
    [0x19, 61],
    [0x29, 61 / 2],
    [0x39, 61 / 4],
    [0x49, 244],
    [0x59, 366],
    [0x69, 488],
    [0x79, 488],
    [0x08, 1],
  ])('with SCCR = %i, a cycle is two periods of Fs × %f', (setting, factor) => {
    const cycles = cyclesIn(new P520(`SCCR=${setting}`, PLL).wait('1ms'), '1s');
    expect(cycles / ((32_768 * factor) / 2)).toBeCloseTo(1, 3.7);
  });

  it('takes the crystal from the board, within what the options allow', () => {
    expect(cyclesIn(new P520('NOP', { board: { megahertz: 12 } }), '1ms')).toBe(6000);
    expect(() => new P520('NOP', { board: { megahertz: 4 } })).toThrow('are for 6 to 12 MHz');
    expect(() => new P520('NOP', { ...PLL, board: { megahertz: 4 } })).toThrow('the PLL');
  });

  it('warns if it is to start on a sub-clock that is not there', () => {
    expect(new P520('NOP', { options: { resetClock: 'sub', oscillator: 'crystal' } }).warnings).toEqual([
      'missing-clock',
    ]);
  });

  it('starts on the sub-clock if the option says so', () => {
    const board = new P520('NOP', { options: { resetClock: 'sub' } });
    expect([cyclesIn(board, '1s'), board.get('CPUS')]).toEqual([16_384, 0]);
  });

  it('stops the CPU for 200 µs while the main clock starts again', () => {
    const board = new P520('IOC7=0xFE | SCCR=8 | COM PORT7 | BS CPUS | COM PORT7').wait('9us');
    expect(board.gapsOf('P70', '1ms')[0] / ticks('1us')).toBeCloseTo(2e6 / 32_768 + 200, 0);
  });

  it('keeps the count of a timer when the PLL changes under it', () => {
    // A step takes two periods, as a cycle does, so the count goes by the cycles at any rate.
    const source =
      'T1PD=200 | TSR=0x44 | SCCR=0x39 | SCCR=0x79 | SCCR=0x19 | BANK 2 | MOV A,T1PD | MOV 0x10,A';
    expect(new P520(source, PLL).wait('1ms').get(0x10)).toBe(200 - 11);
  });

  it.each([
    ['the main clock', 'TSR=0x44', 200 - 3],
    ['the sub-clock', 'TSR=0x54', 200 - 16],
  ])('in green mode, timer 1 on %s (%s) comes to %i', (_, start, count) => {
    expect(new P520(`T1PD=200 | ${start} | SCCR=8`).wait('1ms').get('T1PD')).toBe(count);
  });

  it.each([
    'TWTCR=8',
    'SCCR=8',
    'WBCR=0x80',
    'TSR=0x14',
    'TSR=4 | TSR=0x14',
    'TSR=8 | T2CR=0x20',
    'T2CR=0x20 | TSR=8',
  ])('warns of a sub-clock that is not there: %s', (source) => {
    expect(new P520(source, { options: { oscillator: 'crystal' } }).wait('1ms').warnings).toEqual([
      'missing-clock',
    ]);
  });
});

describe('sleep and idle mode', () => {
  it.each([
    ['TCC on the sub-clock', 'TWTCR=8 | IMR=1', true],
    ['TCC on the main clock', 'TWTCR=3 | IMR=1', false],
    ['timer 1', 'T1PD=9 | TSR=0x14 | IMR=0x80', true],
    ['timer 2', 'T2PD=9 | TSR=8 | T2CR=0x60', true],
    ['the watch timer', 'WBCR=0xD8', true],
    ['the watch timer on the main clock', 'WBCR=0x58', false],
    ['timer 1 on the main clock', 'T1PD=99 | TSR=4 | IMR=0x80', false],
    ['timer 1 while it is masked', 'T1PD=9 | TSR=0x14', false],
    ['timer 1 as a rate generator', 'T1CR=0x20 | TSR=0x14 | IMR=0x80', false],
    ['timer 2 on the main clock', 'T2PD=99 | T2CR=0x60', false],
    ['timer 2 in PWM while it is masked', 'T2PD=9 | TSR=8 | T2CR=0x30', false],
    ['timer 2 as a rate generator', 'TSR=8 | T2CR=0x68', false],
    ['the SPI on the sub-clock', 'TSR=8 | T2CR=0x28 | IMR=0x10 | SPIC=0x55', true],
    ['the SPI while it is masked', 'TSR=8 | T2CR=0x28 | SPIC=0x55', false],
    ['the SPI on the main clock', 'IMR=0x10 | SPIC=0x54', false],
    ['the UART on the sub-clock', 'T1CR=0x20 | TSR=0x14 | IMR=8 | URC2=0x20 | URC=0x39 | URTD=1', true],
    ['the UART on the main clock', 'IMR=8 | URC2=0x20 | URC=0x21 | URTD=1', false],
  ])('%s ends no sleep, and idle mode: %s, %s', (_, setup, endsIdle) => {
    const [idle, asleep] = [9, 1].map((mode) => new P520(`${setup} | SCCR=${mode} | SLEP`).wait('50ms'));
    expect([idle.chip.power.mode, idle.warnings]).toEqual(
      endsIdle ? ['normal', []] : ['idle', ['endless-sleep']],
    );
    expect([asleep.chip.power.mode, asleep.warnings]).toEqual(['powerDown', ['endless-sleep']]);
  });

  it.each([
    ['P75', 'WKCR=2', 0, 'EXIF1'],
    ['PB3', 'WKCR=0x80 | EIESH=0x80', 5, 'EXIF7'],
    ['P83', 'EIESL=0x0A', 5, 'EXIF9'],
  ])('the chosen edge of %s ends a sleep', (pin, setup, volts, flag) => {
    const board = new P520(`${setup} | SCCR=1 | SLEP`).set(pin, volts).wait('1ms');
    expect(board.set(pin, 5 - volts).wait('1ms').chip.power.mode).toBe('powerDown');
    expect([board.set(pin, volts).wait('1ms').chip.power.mode, board.get(flag), board.warnings]).toEqual([
      'normal',
      1,
      [],
    ]);
  });

  it('on the EM78P510N, the SPI does not end idle mode', () => {
    const source = 'TSR=8 | T2CR=0x28 | IMR=0x10 | SPIC=0x55 | SLEP';
    const board = new P520(source, { isP510: true }).wait('50ms');
    expect([board.get('SPIIF'), board.chip.power.mode, board.warnings]).toEqual([
      1,
      'idle',
      ['endless-sleep'],
    ]);
  });

  it('sleep stops the sub-clock, and idle mode does not', () => {
    const counts = [1, 9].map((mode) =>
      new P520(`TWTCR=8 | CLR TCC | SCCR=${mode} | SLEP`).wait('1ms').get('R1'),
    );
    expect(counts).toEqual([0, 16]);
  });

  it.each([
    ['IMR=0x40', ['endless-sleep']],
    ['BS LVDEN', ['endless-sleep']],
    ['SCCR=8 | IMR=0x10 | SPIC=0x54', []],
  ])('idle mode after %s warns of %j', (setup, codes) => {
    expect(new P520(`${setup} | SLEP`).wait('20ms').warnings).toEqual(codes);
  });

  it('an INT pin needs its wake-up bit', () => {
    const board = new P520('WKCR=2 | EIMR=1 | SLEP').set('P74', 5).wait('1ms');
    expect(board.set('P74', 0).wait('1ms').chip.power.mode).toBe('idle');
  });

  it.each([
    [9, 'normal', []],
    [1, 'powerDown', ['endless-sleep']],
  ])('with SCCR = %i, a low voltage leads to %s', (setting, mode, codes) => {
    const board = new P520(`BS LVDEN | BS R3,6 | IMR=0x40 | SCCR=${setting} | SLEP`).wait('1ms');
    board.circuit.setSupply(3.2);
    expect([board.wait('1ms').chip.power.mode, board.warnings]).toEqual([mode, codes]);
  });

  it('counts the time in idle mode at its own current', () => {
    const { power } = new P520('SLEP').wait('1s').chip;
    expect(power.meanMicroamps(power.timeInModes())).toBeCloseTo(10.3);
  });
});

describe('the watchdog', () => {
  it.each([
    [true, [ticks('66ms')]],
    [false, []],
  ])('with its option %s', (watchdog, expected) => {
    const { circuit } = new P520('TWTCR=0xA0', { options: { watchdog } }).wait('70ms');
    expect(circuit.warnings.entries.map(({ time }) => time - 48)).toEqual(expected);
  });

  it('ends a conversion, the buzzer and both characters of the UART', () => {
    const start =
      'TWTCR=0x80 | URC2=0x20 | URC=0x35 | URS=1 | ADICL=1 | WBCR=0x84 | BANK 0 | JBC PORTB,4 | JMP $-1';
    const busy = 'URTD=1 | URTD=2 | ADCR=0xF0 | JMP $';
    const source = `JBS T | JMP again | ${start} | ${busy} | again: URC2=0x20 | URC=0x35`;
    const board = new P520(source, { options: { watchdog: true } }).set('PB4', 5).wait('16.45ms');
    board.set('PB4', 0).wait('60us');
    const rings = vi.spyOn(board.circuit.scheduler, 'ringNext');
    expect([board.wait('50ms').get('ISR'), rings.mock.calls.length]).toEqual([0, 0]);
  });

  it('clears the counts, and ends a byte of the SPI', () => {
    const busy = 'TWTCR=0x8F | T1PD=255 | T2PD=255 | T1CR=7 | T2CR=0x28 | TSR=0x1C | SPIC=0x55';
    const read = 'MOV A,TCC | MOV 0x10,A | TSR=0x40 | SPIC=0x40';
    const board = new P520(`JBS T | JMP again | ${busy} | JMP $ | again: NOP | NOP | ${read}`, {
      options: { watchdog: true },
    });
    const edges = board.wait('17ms').edgesOf('PA6');
    board.wait('50ms');
    expect([edges, ...[0x10, 'T1PD', 'T2PD'].map((name) => board.get(name))]).toEqual([[], 4, 0, 0]);
  });

  it('stops every peripheral, and keeps the bytes of the UART', () => {
    const slow = 'T1PD=255 | T1CR=0x0F | TSR=4 | T2PD=255 | T2CR=0x77 | WBCR=0xDC | URC2=0x20 | URC=0x35';
    const source = `JBS T | JMP $ | TWTCR=0x80 | ${slow} | URTD=1 | URTD=2 | URTD=3 | JMP $`;
    const board = new P520(source, { options: { watchdog: true } }).wait('17ms');
    const edges = ['P75', 'P90', 'P91', 'PB5'].map((pin) => board.edgesOf(pin));
    board.wait('50ms');
    expect([
      edges.flat(),
      ...['ISR', 'T2CR', 'WBCR', 'URC', 'URTD', 'T', 'P'].map((name) => board.get(name)),
    ]).toEqual([[], 0, 0, 0, 0, 3, 0, 1]);
  });
});

describe('the voltage detector', () => {
  it('finds a supply that was low before it was turned on', () => {
    const board = new P520('BS R3,6 | NOP | BS LVDEN', { parts: [{ type: 'supply', volts: 3.2 }] });
    expect([board.wait(1).get('VDB'), board.wait('9us').get('VDB')]).toEqual([1, 0]);
  });

  it.each([2.4, 2.7, 3.3, 3.9].map((volts, setting) => [volts, setting]))(
    'clears VDB and sets its flag below %f V',
    (volts, setting) => {
      const board = new P520(`MOV A,@${0x80 | (setting << 5)} | MOV R3,A`).wait('1ms');
      const at = (supply: number) => {
        board.circuit.setSupply(supply);
        return [board.wait('1us').get('VDB'), board.get('LVDIF')];
      };
      expect([volts, volts - 0.05, volts].map(at)).toEqual([
        [1, 0],
        [0, 1],
        [1, 1],
      ]);
    },
  );
});

describe('a low supply', () => {
  it.each([2.6, 3.3, 3.9])('holds the chip in reset below the option of %f V', (resetVolts) => {
    const board = new P520('IOC7=0', { options: { resetVolts } }).wait('1ms');
    const at = (volts: number) => {
      board.circuit.setSupply(volts);
      return board.wait('20ms').get('IOC7');
    };
    expect([resetVolts, resetVolts - 0.05, resetVolts].map(at)).toEqual([0, 0xff, 0]);
  });

  it.each([
    ['SCCR=0x49', 2.3, ['low-supply']],
    ['SCCR=0x49', 2.4, []],
    ['SCCR=0x09', 2.1, []],
    ['SCCR=0x59', 3, ['low-supply']],
    ['SCCR=0x58', 3, []],
    ['SCCR=0x79', 3.3, []],
    ['LVRCR=5', 3.2, ['not-modelled']],
    ['LVRCR=5', 3.3, []],
    ['LVRCR=1', 3.2, []],
  ])('with %s and %f V warns of %j, whichever comes first', (source, volts, codes) => {
    const [early, late] = [new P520(source, PLL), new P520(source, PLL).wait('1ms')];
    for (const board of [early, late]) board.circuit.setSupply(volts);
    expect([early.wait('1ms').warnings, late.warnings]).toEqual([codes, codes]);
  });

  it('is no fault once it has reset the chip', () => {
    const board = new P520('LVRCR=4').wait('1ms');
    board.circuit.setSupply(0);
    expect(board.warnings).toEqual([]);
  });
});

it.each([
  ['TCC', 'TWTCR=0x0A | TCC=7', 'R1'],
  ['a conversion', 'P9PHCR=8 | ADICL=1 | ADCR=0xF0', 'ADDH'],
  ['PWM', 'T1PD=255 | T1TD=200 | T1CR=0x2A | TSR=4 | BANK 0 | JBS PORT7,0 | JMP $-1 | T1TD=9', 'PORT7'],
  ['the buzzer', 'WBCR=0x07', 'PORT9'],
])('a snapshot holds %s', (_, source, register) => {
  const [board, copy] = [0, 1].map(() => new P520(source).set('P70', 0));
  copy.restore(board.wait(register === 'PORT9' ? '150us' : '100us').save());
  const readings = (each: P520) =>
    Array.from({ length: 20 }, () => each.set('P70', 5).wait('50us').get(register));
  expect(readings(copy)).toEqual(readings(board));
});

describe('/RESET', () => {
  const COUNT =
    'MOV A,R3 | MOV 0x11,A | JBS P | JMP $+2 | CLR 0x10 | INC 0x10 | IOC8=0 | PORT8=0 | SCCR=1 | SLEP';
  const make = (resetPin = true) => new P520(COUNT, { options: { resetPin } });

  it('holds the chip while it is low, ends a sleep with T = 1 and P = 0, and keeps RAM', () => {
    const board = make().set('P81', 5).wait('1ms');
    const { cycles } = board.chip.cpu.clock;
    board.set('P81', 0).wait('50ms');
    const copy = make();
    copy.restore(board.save());
    expect([copy.wait('1ms').get('IOC8'), copy.set('P81', 5).wait('16.4ms').chip.cpu.clock.cycles]).toEqual([
      0xfe,
      cycles,
    ]);
    expect([copy.wait('1ms').get(0x10), copy.get(0x11) & 0x18, copy.warnings]).toEqual([2, 0x10, []]);
  });

  it('holds it from power-on, and through a power cut', () => {
    const board = make().set('P81', 0).wait('50ms');
    for (const volts of [0, 5]) board.circuit.setSupply(volts);
    expect([board.wait('50ms').chip.cpu.clock.cycles, board.set('P81', 5).wait('20ms').get(0x10)]).toEqual([
      0, 1,
    ]);
  });

  it('warns if it floats, and of a pulse under 2 µs', () => {
    const pulsed = (width: string) =>
      make().set('P81', 5).wait('1ms').set('P81', 0).wait(width).set('P81', 5).wait(1).warnings;
    expect([make().wait('1ms').warnings, pulsed('1.9us'), pulsed('2us')]).toEqual([
      ['floating-input'],
      ['not-modelled'],
      [],
    ]);
  });

  it('stays held, with a warning, if a button lets it float', () => {
    const board = new P520(COUNT, { options: { resetPin: true }, parts: [{ type: 'button', pin: 'P81' }] });
    for (const action of ['press', 'release']) {
      board.act({ part: 'button', action });
      board.wait('1ms');
    }
    expect([board.wait('50ms').chip.power.isHeld, board.warnings]).toEqual([true, ['floating-input']]);
  });

  it('is a port pin without its option', () => {
    const board = make(false).wait('1ms');
    expect([board.volts('P81'), board.get(0x10)]).toEqual([0, 1]);
  });
});
