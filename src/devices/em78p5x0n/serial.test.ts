import { describe, expect, it } from 'vitest';
import { CYCLE, P520 } from '../../../test/support/p520.js';

const bitsOf = (text: string) => [...text.replaceAll(' ', '')].map(Number);

describe('the SPI', () => {
  const SEND = 'send: BANK 2 | MOV SPIW,A | BS SSE | NOP | JBC SSE | JMP $-2 | MOV A,SPIR | RET';

  it('writes and reads a slave', () => {
    const frame = (first: number, second: number) =>
      `BANK 0 | BC PORTA,7 | MOV A,@${first} | CALL send | MOV A,@${second} | CALL send | BANK 0 | BS PORTA,7`;
    const source = `IOCA=0x7F | SPIC=0xC9 | ${frame(5, 0xa6)} | ${frame(0x85, 0)} | MOV 0x10,A | JMP $ | ${SEND}`;
    const parts = [{ type: 'spi-registers', select: 'PA7', clock: 'PA6', mosi: 'PA5', miso: 'PA4' }];
    const board = new P520(source, { parts }).wait('1ms');
    expect([board.get(0x10), board.get('RBF'), board.get('SPIIF'), board.warnings]).toEqual([0xa6, 0, 1, []]);
  });

  // As in captures of ELAN's game pad: from setting SSE to the first edge, and to the poll that finds it clear.
  it.each([
    [0, 1, 8],
    [1, 1.5, 17],
    [2, 2.5, 32],
  ])('at rate %i begins after %f cycles, and is seen to be done after %i', (rate, first, done) => {
    const board = new P520(
      `IOC7=0xFE | SPIC=${0xc0 + rate} | BS SSE | NOP | JBC SSE | JMP $-2 | BANK 0 | BC PORT7,0`,
    );
    const [clock, marker] = ['PA6', 'P70'].map((pin) =>
      board.wait(pin === 'PA6' ? 6 * CYCLE : 0).edgesOf(pin),
    );
    board.wait('50us');
    expect(clock.map(([time]) => time / CYCLE - 6)).toEqual(
      Array.from({ length: 16 }, (_, edge) => first + (edge * 2 ** rate) / 2),
    );
    expect(marker[0][0] / CYCLE - 6 - 3).toBe(done);
  });

  it('sends the low bit first with DORD, by timer 2, and rests low with SDOC', () => {
    const board = new P520('T2PD=9 | T2CR=0x28 | SPIS=0x80 | SPIW=0xC5 | SPIC=0x5D');
    const sent: number[] = [];
    board.circuit.nets.watch([board.pin('PA6')], (_, high) => high || sent.push(board.volts('PA5') / 5));
    expect([board.gapsOf('PA6', '100us'), sent, board.volts('PA5')]).toEqual([
      Array(15).fill(10 * CYCLE),
      bitsOf('1010 0011'),
      0,
    ]);
  });

  it('drops a byte when it is turned off, and sends the next whole', () => {
    const dropped = new P520('SPIC=0x54 | NOP | SPIC=4').wait(7 * CYCLE);
    expect([dropped.wait('1ms').get('SPIIF'), dropped.get('SSE'), dropped.get('RBF')]).toEqual([0, 0, 0]);
    const board = new P520('SPIC=0xD2 | NOP | NOP | NOP | BC SPIE | BS SPIE | NOP | NOP | BS SSE');
    const edges = board.wait(9 * CYCLE).edgesOf('PA6');
    expect([board.volts('PA6'), board.wait('1ms').get('SPIIF'), edges.length]).toEqual([5, 1, 16]);
  });

  it('ends a byte before it begins one in the cycle in which SSE clears', () => {
    const board = new P520(`SPIC=0xC0 | BS SSE | ${'NOP | '.repeat(7)}BS SSE`).set('PA4', 5).wait(3 * CYCLE);
    const edges = board.edgesOf('PA6');
    expect([board.wait(9 * CYCLE).get('SPIR'), board.wait('9us').get('SSE'), edges.length]).toEqual([
      0xff, 0, 32,
    ]);
  });

  it('does not let SO rest in a byte that follows at once', () => {
    const board = new P520('SPIS=0x60 | SPIC=0x51 | JBC SSE | JMP $-1 | BS SSE').wait(10 * CYCLE);
    const edges = board.edgesOf('PA5');
    board.wait('50us');
    expect(edges.map(([, level]) => level)).toEqual([1]);
  });

  it('as a slave without /SS ignores that pin, also after a snapshot', () => {
    const [board, copy] = [0, 1].map(() => new P520('SPIC=0x57').set('PA6', 0).set('PA4', 5));
    copy.restore(board.wait('9us').save());
    for (let bit = 0; bit < 8; bit++)
      copy
        .set('PA6', 5)
        .set('PA7', 5 * (bit & 1))
        .set('PA6', 0);
    expect(copy.get('SPIR')).toBe(0xff);
  });

  it('has the byte in SPIR when SSE reads 0, on the sub-clock too', () => {
    const source = `TSR=8 | T2CR=0x28 | SPIC=0x45 | CALL send | MOV 0x10,A | JMP $ | ${SEND}`;
    expect(new P520(source).set('PA4', 5).wait('2ms').get(0x10)).toBe(0xff);
  });

  it.each([0, 1, 2, 3])('with TD = %i, SO rests after 8 × (TD + 1) periods', (delay) => {
    const board = new P520(`SPIS=${delay << 5} | SPIW=0 | SPIC=0x51`);
    const [clock, output] = ['PA6', 'PA5'].map((pin) => board.edgesOf(pin));
    board.wait('50us');
    expect(output.at(-1)).toEqual([clock[15][0] + (8 * (delay + 1) * CYCLE) / 2, 1]);
  });

  it.each([
    ['SPIC=0xC1', [5, 5]],
    ['SPIC=0x49', [0, 0]],
    ['SPIC=0xC1 | SPIS=8', [NaN, 5]],
    ['SPIS=4 | SPIC=0xC1', [5, NaN]],
    ['SPIS=0x0C | SPIC=0x49', [0, 0]],
    ['IOCA=0 | SPIC=0x49 | SPIC=9', [5, 5]],
  ])('after %s, SO and SCK are at %j', (source, volts) => {
    const board = new P520(source).wait('9us');
    expect([board.volts('PA5'), board.volts('PA6')]).toEqual(volts);
  });

  it.each([
    [0x41, 5],
    [0x46, NaN],
    [0x47, 5],
  ])('with SPIC = %i, SI is an input and PA7 at %f V', (setting, volts) => {
    const board = new P520(`IOCA=0 | SPIC=${setting}`).wait('9us');
    expect([board.volts('PA4'), board.volts('PA7')]).toEqual([NaN, volts]);
  });

  it('takes the low bit first with DORD, and sets RBF until SPIR is read', () => {
    const board = new P520('SPIS=0x80 | SPIW=0xC5 | SPIC=0x51 | BC SSE');
    board.circuit.nets.setLink('loop', [board.pin('PA5'), board.pin('PA4'), false]);
    expect([board.wait('4us').get('SSE'), board.wait('9us').get('SPIR'), board.get('RBF')]).toEqual([
      1, 0xc5, 1,
    ]);
  });

  it('as a slave with CES takes a bit at a rise, and begins again after /SS was high', () => {
    const board = new P520('SPIC=0xD6').set('PA6', 5).set('PA7', 0).wait('9us');
    const clock = (bits: string) =>
      bitsOf(bits).forEach((bit) =>
        board
          .set('PA6', 0)
          .set('PA4', 5 * bit)
          .set('PA6', 5),
      );
    clock('111');
    board.set('PA7', 5).set('PA7', 0);
    clock('0100 1101');
    expect(['SPIR', 'SSE', 'SPIIF'].map((name) => board.get(name))).toEqual([0x4d, 0, 1]);
  });

  it('as a slave shifts only while selected, and notes an overflow', () => {
    const board = new P520('SPIW=0x9C | SPIC=0x56 | JBC SSE | JMP $-1 | BS SSE')
      .set('PA6', 0)
      .set('PA7', 5)
      .wait('9us');
    const exchange = (bits: string) =>
      bitsOf(bits).map(
        (bit) =>
          board
            .set('PA6', 5)
            .set('PA4', 5 * bit)
            .set('PA6', 0)
            .volts('PA5') / 5,
      );
    expect(exchange('11')).toEqual([NaN, NaN]);
    board.set('PA7', 0);
    expect([exchange('0101 0011'), board.get('SPIR'), board.get('SRO')]).toEqual([
      bitsOf('1001 1100'),
      0x53,
      0,
    ]);
    board.wait('9us');
    exchange('1111 1111');
    expect([board.get('SPIR'), board.get('SRO')]).toEqual([0x53, 1]);
  });

  it.each([
    ['SPIC=0x54 | SPIW=1', 'serial-busy'],
    ['SPIC=0x55', 'missing-clock'],
  ])('warns of %s', (source, code) => {
    expect(new P520(source).wait('1ms').warnings).toEqual([code]);
  });
});

describe('the UART', () => {
  /** 38,400 baud at 8 MHz. */
  const BIT = 16 * 13 * 12;

  it.each([
    ['URC=0x21', BIT, '0 10101100 1'],
    ['URC=0x35', 32 * BIT, '0 10101100 1'],
    ['URC=0x29', 4 * BIT, '0 10101100 1'],
    ['URS=0x60 | URC=1', BIT, '0 1010110 0 1'],
    ['URS=0x20 | URC=0x21', BIT, '0 10101100 1 1'],
    ['URS=0x20 | URC=0x41', BIT, '0 10101100 0 1'],
    ['URC=0xC1', BIT, '0 10101100 1 1'],
    ['T1CR=0x20 | T1PD=4 | TSR=4 | URC=0x39', 16 * 10 * 12, '0 10101100 1'],
  ])('sends with %s', (setup, bit, expected) => {
    const board = new P520(`URC2=0x20 | ${setup} | URTD=0x35`).wait(3 * CYCLE);
    while (board.volts('PB5') > 0 && board.now < BIT) board.wait(1);
    const levels = bitsOf(expected).map((_, index) => board.wait(index ? bit : bit / 2).volts('PB5') / 5);
    expect([levels, board.get('UTBE')]).toEqual([bitsOf(expected), 0]);
    expect([board.wait(bit / 2).get('UTBE'), board.get('URTIF')]).toEqual([1, 1]);
  });

  it.each([
    ['URC=0x20 | URS=1', '0 10101100 1', 0x03],
    ['URC=0x40 | URS=1', '0 10101100 1 1', 0x83],
    ['URC=0x20 | URS=0x61', '0 10101100 0 1', 0x63],
    ['URC=0x20 | URS=0x61', '0 10101100 1 1', 0x73],
    ['URC=0x20 | URS=1', '0 10101100 0', 0x07],
    ['URC=0x20 | URS=1', '0 11111111 1 0 10101100 1', 0x0b],
    ['URC=0x20 | URS=1 | JBS URBF | JMP $-1 | MOV A,URRD', '0 10101100 1', 0x01],
  ])('receives with %s: %s', (setup, bits, status) => {
    const board = new P520(`URC2=0x20 | ${setup}`).set('PB4', 5).wait('9us');
    for (const bit of bitsOf(bits)) board.set('PB4', 5 * bit).wait(BIT);
    expect([board.get('URRD'), board.get('URS'), board.get('URTIF')]).toEqual([0x35, status, 1]);
  });

  it.each([
    [[7], 0],
    [[8], 0],
    [[9], 0],
    [[7, 8], 1],
    [[8, 9], 1],
    [[5, 6, 7, 9, 10], 1],
    [[5, 6, 8, 10, 11], 0],
  ])('takes a bit that is high at the samples %j of 16 as %i', (highs, bit) => {
    const board = new P520('URC2=0x20 | URC=0x20 | URS=1').set('PB4', 5).wait('9us');
    board.set('PB4', 0).wait(BIT - BIT / 32);
    for (let sample = 0; sample < 16; sample++)
      board.set('PB4', highs.includes(sample) ? 5 : 0).wait(BIT / 16);
    board.set('PB4', 5).wait(9 * BIT);
    expect(board.get('URRD')).toBe(0xfe | bit);
  });

  it.each([
    ['URC2=0x20 | URS=1', BIT / 4],
    ['URC2=0x20', BIT],
    ['URS=1', BIT],
  ])('with %s receives nothing of a pulse of %i ticks', (setup, width) => {
    const board = new P520(setup).set('PB4', 5).wait('9us');
    expect(board.set('PB4', 0).wait(width).set('PB4', 5).wait('1ms').get('URBF')).toBe(0);
  });

  it.each([
    ['even', 0x61],
    ['odd', 0x21],
  ])('agrees with a terminal on %s parity, both ways', (parity, setting) => {
    const echo = `URC2=0x20 | URC=0x21 | URS=${setting} | again: JBS URBF | JMP again | MOV A,URRD | MOV URTD,A | JMP again`;
    const board = new P520(echo, {
      parts: [{ type: 'uart', tx: 'PB5', rx: 'PB4', baud: 38_400, parity, stop: 2 }],
    });
    board.wait('9us').act({ part: 'uart', action: 'send', value: '00 01 80 7f ff' });
    expect([board.wait('3ms').read('uart', 'bytes'), board.get('PRERR'), board.warnings]).toEqual([
      [0, 1, 0x80, 0x7f, 0xff],
      0,
      [],
    ]);
  });

  it('drops what is on its way, and what was not read, when it is turned off and on', () => {
    const sending = new P520('URC2=0x20 | URC=0x21 | URTD=0 | URC=0x20').wait('9us');
    expect([sending.volts('PB5'), sending.wait('1ms').get('URTIF')]).toEqual([5, 0]);
    for (const cue of ['JBS URBF', 'BANK 0 | JBS PORT7,0']) {
      const board = new P520(`URC2=0x20 | URS=1 | again: ${cue} | JMP again | URS=0 | URS=1`)
        .set('P70', 0)
        .set('PB4', 5)
        .wait('9us');
      board.set('PB4', 0).wait(BIT).set('PB4', 5).set('P70', 5);
      expect(board.wait('1ms').get('URBF')).toBe(0);
    }
  });

  it('clears UTBE at each write to URTD', () => {
    const board = new P520('URC2=0x20 | URC=0x21 | URTD=0 | JBS UTBE | JMP $-1 | URTD=0');
    expect([15, 10].map((bits) => board.wait(bits * BIT).get('UTBE'))).toEqual([0, 1]);
  });

  it('receives inverted, and lets firmware clear an error but not set one', () => {
    const board = new P520('URC2=0x28 | URC=0x20 | URS=0x1D | JBS FMERR | JMP $-1 | BC FMERR').wait('9us');
    for (const bit of bitsOf('0 10101100 0')) board.set('PB4', 5 - 5 * bit).wait(BIT);
    expect([board.get('URRD'), board.get('URS')]).toEqual([0x35, 3]);
  });

  it.each([
    ['URC=0x21 | URTD=0x41 | URTD=0x42', 'AB', 1],
    ['URTD=0x41 | URC=0x21', 'A', 1],
    ['URC=0x20 | URTD=0x41', '', 0],
    ['URC=0x21 | URTD=0x41 | JBS UTBE | JMP $-1 | BC TXE | BS TXE', 'A', 0],
  ])('after %s a terminal has %j, and UTBE is %i', (source, text, isEmpty) => {
    const parts = [{ type: 'uart', tx: 'PB5', baud: 38_400 }];
    const board = new P520(`URC2=0x20 | ${source}`, { parts }).wait('1ms');
    expect([board.read('uart', 'text'), board.get('UTBE'), board.warnings]).toEqual([text, isEmpty, []]);
  });

  it('goes on alike from a snapshot in the middle of a character each way', () => {
    const echo =
      'URC2=0x20 | URC=0x21 | URS=1 | again: JBS URBF | JMP again | MOV A,URRD | MOV URTD,A | JMP again';
    const parts = [{ type: 'uart', tx: 'PB5', rx: 'PB4', baud: 38_400, stop: 2 }];
    const [board, copy] = [0, 1].map(() => new P520(echo, { parts }));
    board.wait('9us').act({ part: 'uart', action: 'type', value: 'snap' });
    copy.restore(JSON.parse(JSON.stringify(board.wait(14.5 * BIT).save())));
    expect([copy.wait('2ms').read('uart', 'text'), copy.save()]).toEqual(['snap', board.wait('2ms').save()]);
  });

  it('idles low when inverted', () => {
    expect(new P520('URC2=0x28').wait('9us').volts('PB5')).toBe(0);
  });

  it.each([
    ['URC=0x21 | URTD=1 | URTD=2', []],
    ['URC=0x21 | URTD=1 | URTD=2 | URTD=3', ['serial-busy']],
    ['URC=0x61 | URTD=1', ['reserved-setting']],
    ['URC=0x39 | URTD=1', ['missing-clock']],
  ])('after %s warns of %j', (source, codes) => {
    expect(new P520(`URC2=0x20 | ${source}`).wait('1ms').warnings).toEqual(codes);
  });
});
