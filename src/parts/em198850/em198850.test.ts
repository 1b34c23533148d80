import { describe, expect, test } from 'vitest';
import { Mode, radioBoard, radioFirmware, radioOn, radios } from '../../../test/support/radio.js';
import { MICROSECOND } from '../../base/time.js';

/** With the address 55 55, no bit is stuffed into it. */
const DATA = [0x55, 0xaa, 0x33, 0x66];
const OTHER = [0x66, 0x33, 0xaa, 0x55];
/** Four bytes of preamble, a start byte, the address and the payload, at 1 Mbit/s. */
const AIR_TIME = 8 * (4 + 1 + 2 + 4);
/** A slot, the synthesizer, the amplifier, and 2 µs that the captures add. */
const BEFORE = 10 + 120 + 15 + 2;

function pair(sending: number, receiving: number, settings?: Record<number, number>) {
  const bench = radios(settings);
  bench.a.set({ 0x40: sending });
  bench.b.set({ 0x40: receiving });
  bench.wait(200);
  return bench;
}

describe('registers', () => {
  test('those of the protocol engine read back, and those of the transceiver do not', () => {
    const { a } = radios();
    expect([0x42, 0x46, 0x49, 0x4e].map((register) => a.get(register))).toEqual([0x98, 0x09, 0x8a, 0x02]);
    a.set({ 0x02: 20, 0x57: 0xc3 });
    expect([a.get(0x02), a.get(0x57), a.read('channel')]).toEqual([0, 0xc3, 20]);
  });

  test('0x20 to 0x33 are locked by 0x0E, and the protocol engine needs its clock', () => {
    const { a } = radios();
    const stored = (register: number) => (a.read('registers') as number[])[register];
    a.set({ 0x21: 7 });
    expect(stored(0x21)).toBe(0);
    a.set({ 0x0e: 0x11, 0x21: 7 });
    expect(stored(0x21)).toBe(7);
    a.set({ 0x00: 0x65, 0x50: 1 });
    expect([stored(0x50), a.read('mode')]).toEqual([0x55, 'standby']);
  });

  test('a low enable pin clears them, except in idle mode; the supply always does', () => {
    const { a, b, board } = radios();
    b.set({ 0x00: 0x24 });
    for (const each of [a, b]) each.enable(false);
    expect([a.read('mode'), b.read('mode'), a.flag]).toEqual(['off', 'idle', false]);
    a.set({ 0x50: 9 });
    for (const each of [a, b]) each.enable(true);
    expect([a.get(0x50), b.get(0x50)]).toEqual([0, 0x55]);
    board.act({ part: 'supply', action: 'off' });
    board.act({ part: 'supply', action: 'on' });
    expect(b.get(0x50)).toBe(0);
  });

  test('RSSI falls while the channel is busy, and can show the lock', () => {
    const { b, wait } = pair(Mode.send, Mode.receive);
    expect(b.get(0x4b)).toBe(0x28);
    b.act('jam');
    wait(50);
    expect(b.get(0x4b)).toBe(0x28);
    wait(1);
    expect(b.get(0x4b)).toBe(0x09);
    b.set({ 0x02: 1, 0x07: 0x58, 0x0e: 0x11, 0x2e: 0x23 });
    wait(179);
    expect(b.get(0x4b)).toBe(0x28);
    wait(1);
    expect(b.get(0x4b)).toBe(0x29);
  });
});

describe('a packet', () => {
  test('takes the times of the data sheet, and moves both flags', () => {
    const { a, b, wait, packets, board, warnings } = pair(Mode.send, Mode.receive);
    const start = board.now + BEFORE * MICROSECOND;
    expect([a.flag, b.flag, a.read('mode'), b.read('mode')]).toEqual([true, false, 'transmit', 'receive']);
    a.send(DATA);
    wait(BEFORE + AIR_TIME - 1);
    expect([a.flag, b.flag]).toEqual([false, false]);
    wait(1);
    expect([a.flag, b.flag]).toEqual([true, false]);
    wait(1);
    expect([b.flag, b.take(), b.flag]).toEqual([true, DATA, false]);
    const end = start + AIR_TIME * MICROSECOND;
    expect(packets).toMatchObject([
      { sender: { name: 'radio5' }, channel: 0, start, end, address: [0x55, 0x55], payload: DATA },
    ]);
    const readings = [a.read('sent'), a.read('last-sent'), b.read('received'), b.read('last-received')];
    expect([...readings, warnings()]).toEqual([1, DATA, 1, DATA, []]);
  });

  test.each([
    ['a bit after every four equal ones', {}, 88 + 8],
    ['or after every eight', { 0x43: 0x04 }, 88 + 4],
    ['1.6 Mbit/s', { 0x42: 0x8f }, 96 / 1.6],
    ['a 16 MHz clock', { 0x42: 0x90, 0x4e: 1 }, 96],
    ['one byte of address', { 0x42: 0x58 }, 96 - 8],
  ])('of zeros has its time on the air: %s', (_, settings, microseconds) => {
    const { a, b, wait, packets } = pair(Mode.send, Mode.receive, settings);
    a.send([0, 0, 0, 0]);
    wait(500);
    expect([packets[0].end - packets[0].start, b.flag]).toEqual([microseconds * MICROSECOND, true]);
  });

  test('leaves the FIFO at the fifth bit of its last byte but one', () => {
    const { a, b, wait } = pair(Mode.send, Mode.receive);
    a.send(DATA);
    wait(500);
    const flags: boolean[] = [];
    expect(b.frame([0xff, 0, 0, 0, 0], () => flags.push(b.flag))).toEqual([0, ...DATA]);
    expect(flags.indexOf(false) + 1).toBe(8 * 3 + 5);
  });

  test('goes a byte to a frame without burst mode', () => {
    const { a, b, wait } = pair(Mode.send & ~0x40, Mode.receive & ~0x40);
    for (const byte of DATA) a.send([byte]);
    wait(500);
    expect([DATA.flatMap(() => b.take(1)), b.flag]).toEqual([DATA, false]);
  });

  test('warns of a burst frame that ends early, and the next goes on with it', () => {
    const { a, b, wait, warnings } = pair(Mode.send, Mode.receive);
    a.send([]);
    expect(warnings()).toEqual([]);
    a.send(DATA.slice(0, 3));
    a.send(DATA.slice(3));
    wait(500);
    expect([...b.take(1), ...b.take(3)]).toEqual(DATA);
    expect(warnings()).toEqual([
      "'radio5' had a burst frame end before a whole packet was written",
      "'radio6' had a burst frame end before a whole packet was read",
    ]);
  });

  test('takes a cut of the supply for no end of a frame', () => {
    const halfway = 'BC PORT6,4 | MOV A,@0x7F | CALL shift | CALL shift | stay: WDTC | JMP stay';
    const board = radioBoard(radioFirmware(Mode.send, halfway), [
      radioOn(6),
      { type: 'resistor', pin: 'P64' },
    ]);
    board.runFor(5000 * MICROSECOND);
    board.act({ part: 'supply', action: 'off' });
    expect(board.circuit.warnings.entries).toEqual([]);
  });

  test('queues up to PKTCNT, and a full receiver is deaf', () => {
    const { a, b, wait, warnings } = pair(Mode.send, Mode.receive, { 0x45: 0x20 });
    a.send(DATA);
    expect(a.flag).toBe(true);
    a.send(OTHER);
    expect(a.flag).toBe(false);
    a.send([1, 2, 3, 4]);
    wait(1000);
    a.send([5, 6, 7, 8]);
    wait(1000);
    expect([a.read('sent'), b.take(), b.flag, b.take(), b.flag]).toEqual([3, DATA, true, OTHER, false]);
    expect(warnings()).toEqual(["'radio5' ignored a write to its FIFO, which was full"]);
  });

  test.each([
    ['channel', { 0x02: 1 }, 0],
    ['address', { 0x51: 0x54 }, 0],
    ['pipe', { 0x41: 0x80 }, 0],
    ['payload length', { 0x44: 5 }, 1],
    ['data rate', { 0x42: 0x8f }, 1],
    ['checksum', { 0x43: 0xc4 }, 1],
    ['PKTCNT, of 0', { 0x45: 0 }, 1],
  ])('is missed with another %s', (_, settings, warned) => {
    const { a, b, wait, warnings } = pair(Mode.send, Mode.receive);
    b.set(settings);
    wait(200);
    a.send(DATA);
    wait(500);
    expect([b.flag, warnings().length]).toEqual([false, warned]);
  });

  test.each([
    [[0, 0, 0, 0], [expect.stringContaining('another PADOPT')]],
    [DATA, []],
  ])('of %j gets past another PADOPT only if no bit is stuffed into it', (payload, expected) => {
    for (const [sending, receiving] of [
      [0x84, 0x08],
      [0x08, 0x84],
    ]) {
      const { a, b, wait, warnings } = pair(Mode.send, Mode.receive);
      a.set({ 0x43: sending });
      b.set({ 0x43: receiving });
      a.send(payload);
      wait(500);
      expect([b.flag, warnings()]).toEqual([payload === DATA, expected]);
    }
  });

  test('that comes to a receiver whose PKTCNT was never set warns', () => {
    const { a, b, wait, warnings } = pair(Mode.send, Mode.receive);
    b.enable(false);
    b.enable(true);
    b.set({ 0x41: 0x81, 0x43: 0x84, 0x44: 4, 0x50: 0x55, 0x51: 0x55, 0x40: Mode.receive });
    wait(1000);
    expect(warnings()).toEqual([]);
    a.send(DATA);
    wait(500);
    expect([b.flag, warnings()]).toEqual([false, [expect.stringContaining('PKTCNT is 0')]]);
  });

  test('finds no room once PKTCNT is lowered to what the FIFO holds', () => {
    const { a, b, wait } = pair(Mode.send, Mode.receive, { 0x45: 0x20 });
    a.send(DATA);
    wait(500);
    b.set({ 0x45: 0x10 });
    a.send(OTHER);
    wait(500);
    expect([b.take(), b.flag]).toEqual([DATA, false]);
  });

  test.each([
    [BEFORE + 16 - 120, true],
    [BEFORE + 17 - 120, false],
  ])('is heard only with two bytes of its preamble: %d µs', (delay, isHeard) => {
    const { a, b, wait } = pair(Mode.send, Mode.send);
    a.send(DATA);
    wait(delay);
    b.set({ 0x40: Mode.receive });
    wait(500);
    expect(b.flag).toBe(isHeard);
  });

  test('that was received is sent on when the role changes', () => {
    const { a, b, wait, packets } = pair(Mode.send, Mode.receive);
    a.send(DATA);
    wait(500);
    b.set({ 0x40: Mode.send });
    expect([b.take(), b.flag]).toEqual([DATA, false]);
    wait(500);
    expect(packets[1]).toMatchObject({ sender: { name: 'radio6' }, payload: DATA });
  });

  test.each([
    [90, []],
    [160, ['data cut-off']],
  ])('is given up by a FIFO reset after %d µs', (delay, expected) => {
    const { a, b, wait, fates } = pair(Mode.send, Mode.receive);
    a.send(DATA);
    wait(delay);
    a.set({ 0x4d: 1 });
    expect(a.flag).toBe(true);
    wait(500);
    expect([fates(), b.flag, a.read('sent')]).toEqual([expected, false, 0]);
  });

  test.each([
    [AIR_TIME - 1, 0, 'collided'],
    [AIR_TIME, 0, 'intact'],
    [0, 1, 'intact'],
  ])('and another %d µs later on channel %d are %s', (delay, channel, fate) => {
    const { a, b, c, wait, fates } = pair(Mode.send, Mode.receive);
    c.set({ 0x02: channel, 0x40: Mode.send });
    wait(200);
    a.send(DATA);
    wait(delay);
    c.send(OTHER);
    wait(500);
    expect([fates(), b.flag]).toEqual([[`data ${fate}`, `data ${fate}`], fate === 'intact']);
  });

  test('in a star network tells its pipe, and is acknowledged at that address', () => {
    const { a, b, wait, packets } = pair(Mode.sendWithAck | Mode.star, Mode.receiveWithAck | Mode.star);
    b.set({ 0x41: 0xbf, 0x53: 0x12, 0x55: 0x34 });
    a.set({ 0x50: 0x34, 0x51: 0x12 });
    a.send([0xf7, 1, 2, 3]);
    wait(1000);
    expect(b.take()).toEqual([0x37, 1, 2, 3]);
    expect(packets.slice(1)).toMatchObject([{ kind: 'ack', address: [0x12, 0x34], payload: [0xb7] }]);
    expect([a.flag, a.get(0x4f)]).toEqual([true, 0]);
  });
});

describe('acknowledgement', () => {
  const acknowledged = () => pair(Mode.sendWithAck, Mode.receiveWithAck, { 0x47: 0x21, 0x49: 20, 0x58: 8 });

  test("holds the sender's flag until it has come", () => {
    const { a, wait, fates } = acknowledged();
    a.send(DATA);
    wait(BEFORE + AIR_TIME + 1 + (60 + 15 + 7) + 8 * 7);
    expect(a.flag).toBe(false);
    wait(1);
    expect([a.flag, a.get(0x4f), fates()]).toEqual([true, 0, ['data intact', 'ack intact']]);
  });

  test('that does not come brings a retry after the time-out and the back-off', () => {
    const { a, b, wait, fates, packets } = acknowledged();
    a.act('lose');
    a.send(DATA);
    wait(2000);
    expect([fates(), b.take(), a.get(0x4f)]).toEqual([['data lost', 'data intact', 'ack intact'], DATA, 0]);
    expect(packets[1].start - packets[0].end).toBe((200 + 80 + 120 + 15 + 2) * MICROSECOND);
  });

  test('that is lost makes a receiver with room take the packet twice', () => {
    const { a, b, wait } = acknowledged();
    b.set({ 0x45: 0x20 });
    b.act('lose');
    a.send(DATA);
    wait(2000);
    expect([b.take(), b.take(), b.flag, a.get(0x4f)]).toEqual([DATA, DATA, false, 0]);
  });

  test('that never comes is counted, up to 31', () => {
    const { a, b, wait } = acknowledged();
    b.enable(false);
    const counts = Array.from({ length: 32 }, () => {
      a.send(DATA);
      wait(2000);
      return a.get(0x4f) >> 3;
    });
    expect([counts.slice(0, 2), counts.slice(-2), a.read('sent')]).toEqual([[1, 2], [31, 31], 96]);
    a.set({ 0x4f: 0 });
    expect(a.get(0x4f)).toBe(0);
  });

  test('can come from the action', () => {
    const { a, b, wait, fates } = acknowledged();
    b.enable(false);
    a.act('acknowledge');
    a.send(DATA);
    wait(2000);
    expect([fates(), a.get(0x4f)]).toEqual([['data intact', 'ack intact'], 0]);
    a.act('acknowledge', false);
    a.send(DATA);
    wait(2000);
    expect(a.get(0x4f)).toBe(8);
  });
});

describe('actions', () => {
  test('damage is caught by a checksum, and without one flips a bit', () => {
    const [checked, bare] = [0xc4, 0x84].map((format) => {
      const { a, b, wait } = pair(Mode.send, Mode.receive, { 0x43: format });
      a.act('damage');
      a.send(DATA);
      wait(500);
      return b;
    });
    const flipped = bare.take().map((byte, index) => (byte ^ DATA[index]).toString(2));
    expect([checked.flag, flipped.join('').replaceAll('0', '')]).toEqual([false, '1']);
  });

  test('chance follows its seed', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => {
      const { a, wait, fates } = pair(Mode.send, Mode.receive);
      a.act('lose', { chance: 0.25, seed });
      for (let count = 0; count < 200; count++) {
        a.send(DATA);
        wait(300);
      }
      return fates();
    });
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
    expect(Math.abs(first.filter((fate) => fate === 'data lost').length - 50)).toBeLessThan(20);
  });

  test('a jam spoils its channels until it ends', () => {
    const { a, b, c, wait, fates } = pair(Mode.send, Mode.receive);
    for (const act of [() => c.act('jam', [0, 5]), () => c.act('unjam', 5), () => c.act('unjam')]) {
      expect(b.flag).toBe(false);
      act();
      a.send(DATA);
      wait(10_000);
    }
    expect([fates(), b.flag]).toEqual([['data jammed', 'data jammed', 'data intact'], true]);
  });

  test('injected packets wait until the radio has listened to all of each', () => {
    const { b, wait } = pair(Mode.send, Mode.send);
    b.act('inject', '01 02');
    b.act('inject', { payload: [9], address: '00 01' });
    b.act('inject', DATA);
    wait(1000);
    b.set({ 0x40: Mode.receive });
    wait(150);
    b.set({ 0x40: Mode.send });
    wait(1000);
    b.set({ 0x40: Mode.receive });
    wait(1000);
    expect([b.take(), b.read('busy')]).toEqual([[1, 2, 0, 0], true]);
    wait(1000);
    expect([b.take(), b.read('busy'), b.read('received')]).toEqual([DATA, false, 2]);
  });

  test('one that does not wait goes out at once', () => {
    const { a, b, wait, packets } = pair(Mode.send, Mode.receive);
    a.act('inject', { payload: DATA, wait: false });
    wait(52 + AIR_TIME);
    expect([b.take(), packets[0].isInjected, a.read('sent')]).toEqual([DATA, true, 0]);
  });

  test('no more than 100 can be on the air at once', () => {
    const { a, wait } = radios();
    const inject = () => a.act('inject', { payload: DATA, wait: false });
    for (let count = 0; count < 100; count++) inject();
    expect(inject).toThrow('100 packets on the air');
    wait(500);
    expect(inject).not.toThrow();
  });

  test.each([
    ['inject', undefined, 'this action needs a value'],
    ['inject', 'xyz', 'hex'],
    ['inject', Array<number>(65).fill(0), '64 bytes at most'],
    ['inject', { payload: '01', address: '01 02 03' }, '1 or 2 bytes'],
    ['jam', 84, '83'],
    ['lose', { chance: 2 }, '1'],
    ['damage', 'all', 'a number of packets'],
  ])('%s refuses %j', (action, value, words) => {
    expect(() => radios().a.act(action, value)).toThrow(words);
  });
});

test.each([
  [{ 0x00: 0xaf }, 'direct mode'],
  [{ 0x40: 0x72 }, 'PLLOPT'],
  [{ 0x40: 0x42 }, 'BACKOFFOPT'],
  [{ 0x02: 0x80 }, 'off its channels'],
  [{ 0x42: 0x18 }, 'an address of 1 or 2 bytes'],
  [{ 0x42: 0x8e }, '1 to 1.6 Mbit/s'],
  [{ 0x42: 0x99 }, '1 to 1.6 Mbit/s'],
  [{ 0x4e: 3 }, 'CLKMODE'],
  [{ 0x43: 0x83 }, 'preamble of 4 to 12'],
  [{ 0x43: 0x8d }, 'preamble of 4 to 12'],
  [{ 0x44: 5, 0x45: 0xf0 }, 'PKTLEN × PKTCNT'],
  [{ 0x44: 2 }, 'past the end'],
])('%j warns of %s', (settings, words) => {
  const { a, wait, warnings } = pair(Mode.send, Mode.send);
  a.set(settings);
  a.send([...DATA, ...(0x45 in settings ? [0] : [])]);
  wait(500);
  expect(warnings()).toEqual([expect.stringContaining(words)]);
});

test('an acknowledgement that is too quick for the air warns, as does reading an empty FIFO', () => {
  const { a, b, wait, warnings } = pair(Mode.sendWithAck, Mode.receiveWithAck, { 0x4c: 1 });
  b.take();
  a.send(DATA);
  wait(500);
  expect(warnings()).toEqual([expect.stringContaining('no packet'), expect.stringContaining('within 50 µs')]);
});
