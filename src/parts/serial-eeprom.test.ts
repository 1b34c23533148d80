import { describe, expect, it } from 'vitest';
import { Bench } from '../../test/support/board.js';
import { pinNamed } from '../../test/support/device.js';

const EEPROM = { type: '93c46', clock: 'P62', mosi: 'P63', miso: 'P60', contents: [0, 0xa5c3] };
const READ_WORD_1 = '110000001';

/** Drives the pins from outside, with select on another port than the clock. */
function byHand() {
  const bench = new Bench('', { parts: [{ ...EEPROM, select: 'P51' }] });
  const [select, clock, mosi] = ['P51', 'P62', 'P63'].map((pin) =>
    bench.circuit.nets.driver(pin, pinNamed(pin)),
  );
  /** Gives what DO shows after each bit. */
  const send = (bits: string) =>
    Array.from(bits).reduce((word, bit) => {
      mosi.set(3.3 * Number(bit), 0);
      for (const volts of [3.3, 0]) clock.set(volts, 0);
      return 2 * word + bench.pin('P60');
    }, 0);
  return { bench, send, select: () => select.set(3.3, 0), word: () => send('0'.repeat(16)) };
}

describe('a 93c46 that has ignored its clock hears it again', () => {
  it('once it is selected', () => {
    const { send, select, word } = byHand();
    send('1011');
    select();
    send(READ_WORD_1);
    expect(word()).toBe(0xa5c3);
  });

  it('from a snapshot in the middle of a command', () => {
    const [first, second] = [byHand(), byHand()];
    first.select();
    first.send(READ_WORD_1);
    second.bench.restore(first.bench.save());
    expect(second.word()).toBe(0xa5c3);
  });

  it('when a failing supply has ended a command', () => {
    const { bench, send, select, word } = byHand();
    select();
    send('1'.padEnd(30, '0'));
    for (const volts of [1, 5]) bench.circuit.setSupply(volts);
    send(READ_WORD_1);
    expect(word()).toBe(0xa5c3);
  });

  it('in the write that selects it', () => {
    const rest = Array.from(
      `${READ_WORD_1.slice(1)}0`,
      (bit) => `BC P62 | ${bit === '1' ? 'BS' : 'BC'} P63 | BS P62`,
    );
    const source = `CLR PORT6 | MOV A,@0xE3 | IOW DIRECTION6 | MOV A,@0x1C | MOV PORT6,A | ${rest.join(' | ')}`;
    const bench = new Bench(source, { parts: [{ ...EEPROM, select: 'P64' }] }).wait('1ms');
    expect(bench.circuit.nets.volts(pinNamed('P60'))).toBe(3.3);
  });
});
