import { describe, expect, it } from 'vitest';
import { Bench, exampleBoard, ticks } from '../../../test/support/board.js';
import { D_MINUS, D_PLUS } from '../../../test/support/device.js';

/** A host, and a device that the test plays by hand. */
function setUp(device = 'keyboard') {
  const bench = new Bench('NOP', { parts: [{ type: 'ps2-host', device }] });
  const [clock, data] = [D_PLUS, D_MINUS].map((pin) => bench.circuit.nets.driver(`test ${pin}`, pin));
  const put = (line: typeof clock, level: number) => (level ? line.release() : line.set(0, 0));
  const pause = (microseconds: number) => bench.runFor(96 * microseconds);
  const pulse = (low = 40, rest = 20) => (put(clock, 0), pause(low), put(clock, 1), pause(rest));
  const frame = (byte: number) => {
    const bits = [...byte.toString(2).padStart(8, '0')].reverse().map(Number);
    return [0, ...bits, 1 - (bits.reduce((a, b) => a + b) % 2), 1];
  };
  const sendBits = (bits: number[], { setup = 20, low = 40, rest = 20 } = {}) => {
    for (const bit of bits) {
      put(data, bit);
      pause(setup);
      pulse(low, rest);
    }
    put(data, 1);
    pause(200);
  };
  const send = (bytes: string) => bytes.split(' ').forEach((byte) => sendBits(frame(parseInt(byte, 16))));
  /** Clocks in what the host is asking to send, checks its framing, and acknowledges it. */
  const receive = (acknowledge = true) => {
    pause(200);
    expect([bench.pin('P74'), bench.pin('P75')]).toEqual([1, 0]);
    const bits = Array.from({ length: 10 }, () => (pulse(40, 40), bench.pin('P75')));
    put(data, acknowledge ? 0 : 1);
    pulse();
    put(data, 1);
    pause(200);
    const byte = parseInt(bits.slice(0, 8).reverse().join(''), 2);
    expect([0, ...bits]).toEqual(frame(byte));
    return byte;
  };
  const read = (reading: string) => bench.read('ps2-host', reading);
  const messages = () => bench.circuit.warnings.entries.map(({ code, message }) => `${code}: ${message}`);
  return { bench, frame, sendBits, send, receive, read, messages };
}

describe('with a keyboard', () => {
  it('is ready after the self-test, and makes text of scan code set 2', () => {
    const { send, read, messages } = setUp();
    expect(read('ready')).toBe(false);
    send('aa 12 33 f0 33 f0 12 43 43 f0 43 e0 4a e0 f0 4a e0 75');
    expect([read('ready'), read('text'), read('keys'), messages()]).toEqual([true, 'Hii/', ['Up'], []]);
  });

  it('answers Caps Lock with the LED command, each byte after the answer to the last', () => {
    const { send, receive, read, messages } = setUp();
    send('aa 58');
    expect(receive()).toBe(0xed);
    send('fa');
    expect(receive()).toBe(0x04);
    send('fa f0 58 1c');
    expect([read('text'), messages()]).toEqual(['A', []]);
  });

  it('sends again when asked to', () => {
    const { bench, send, receive } = setUp();
    bench.act({ part: 'ps2-host', action: 'send', value: 'f4' });
    receive();
    send('fe');
    expect(receive()).toBe(0xf4);
  });

  it.each([
    [0, 'start'],
    [9, 'parity'],
    [10, 'stop'],
  ])('asks again for a byte with bit %i wrong, and warns of its %s bit', (index, name) => {
    const { frame, sendBits, send, receive, read, messages } = setUp();
    sendBits(frame(0x1c).map((bit, at) => (at === index ? 1 - bit : bit)));
    expect(receive()).toBe(0xfe);
    send('1c');
    expect([read('text'), messages()]).toEqual([
      'a',
      [`ps2-frame: the byte 0x1C came with a wrong ${name} bit`],
    ]);
  });

  it.each([
    [{ low: 30, rest: 10 }, undefined],
    [{ low: 50, rest: 30 }, undefined],
    [{ low: 29 }, 'low for 29 µs'],
    [{ low: 51 }, 'low for 51 µs'],
    [{ rest: 31 }, 'high for 51 µs'],
    [{ setup: 4, rest: 36 }, '4 µs before the clock fell'],
  ])('judges the timing %j', (timing, complaint) => {
    const { frame, sendBits, messages } = setUp();
    sendBits(frame(0x1c), timing);
    expect(messages()).toEqual(complaint ? [expect.stringMatching(`^ps2-timing: .*${complaint}`)] : []);
  });

  it('gives up on a byte that stops, and takes the next', () => {
    const { bench, frame, sendBits, send, read, messages } = setUp();
    sendBits(frame(0x1c).slice(0, 5));
    bench.wait('3ms');
    send('32');
    expect([read('text'), messages()]).toEqual([
      'b',
      ['ps2-frame: a byte stopped after 5 of 11 clock pulses'],
    ]);
  });

  it.each([
    ['takes no command', () => {}, 'gave 0 of the 11 clock pulses'],
    [
      'gives no acknowledge bit',
      (device: ReturnType<typeof setUp>) => device.receive(false),
      'no acknowledge bit',
    ],
    ['does not answer', (device: ReturnType<typeof setUp>) => device.receive(), 'within 20 ms'],
  ])('warns of a device that %s', (_, behave, complaint) => {
    const device = setUp();
    device.bench.act({ part: 'ps2-host', action: 'send', value: 'ee' });
    behave(device);
    device.bench.wait('25ms');
    expect(device.messages()).toEqual([expect.stringMatching(`^ps2-no-answer: .*${complaint}`)]);
  });

  it('holds the clock low for as long as it inhibits', () => {
    const { bench } = setUp();
    const edges = bench.edgesOf('P74');
    bench.act({ part: 'ps2-host', action: 'inhibit', value: '5ms' });
    bench.wait('10ms');
    expect(edges).toEqual([
      [0, 0],
      [ticks('5ms'), 1],
    ]);
  });

  it('starts afresh after a power cut', () => {
    const board = exampleBoard('keyboard-ps2');
    for (const [action, time] of [
      ['on', '400ms'],
      ['off', '10ms'],
      ['on', '10ms'],
    ]) {
      board.act({ part: 'supply', action });
      board.runFor(ticks(time));
    }
    expect(board.host!.ready).toBe(false);
    board.runFor(ticks('400ms'));
    expect([board.host!.ready, board.circuit.warnings.entries]).toEqual([true, []]);
  });
});

it('enables a mouse after its self-test, and adds up its packets', () => {
  const { send, receive, read, messages } = setUp('mouse');
  send('aa 00');
  expect(receive()).toBe(0xf4);
  send('fa 09 05 03 3a fe ff');
  expect([read('controls'), messages()]).toEqual([{ button1: 0, button2: 1, button3: 0, x: 3, y: -2 }, []]);
});
