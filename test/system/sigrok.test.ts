import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { HEADER } from '../support/assembly.js';
import { em78, scratch } from '../support/cli.js';
import { radioOn, RECEIVER, sender } from '../support/radio.js';
import { UART_ECHO } from '../support/uart-echo.js';
import { installPackages, run } from './support/debian.js';

const USB = 'usb_signalling:dp=P74:dm=P75:signalling=low-speed,usb_packet:signalling=low-speed,usb_request';

beforeAll(() => installPackages(['sigrok-cli']));

function trace(firmware: string, ...args: string[]) {
  const file = join(scratch(), 'pins.vcd');
  expect(em78(['run', firmware, '--vcd', file, '--strict', ...args])).toMatchObject({ status: 0 });
  return file;
}

/** The annotations, without the decoder's name. */
function decode(file: string, decoders: string, annotations: string, input = 'vcd') {
  const output = run('sigrok-cli', ['-I', input, '-i', file, '-P', decoders, '-A', annotations]);
  return output
    .split('\n')
    .filter(Boolean)
    .map((line) => line.replace(/^\S+: /, ''));
}

test('sigrok decodes enumeration and a key from the USB waveforms', () => {
  const file = trace('examples/keyboard/main.asm', '--type', 'a');
  const lines = decode(
    file,
    USB,
    'usb_request,usb_packet=crc5-err:crc16-err,usb_signalling=reset:keep-alive:error:stuffbit',
  );
  const count = (text: string) => lines.filter((line) => line === text).length;
  const transfers = lines.filter((line) => /^(SETUP|BULK)/.test(line));

  expect(lines.filter((line) => /error/i.test(line))).toEqual([]);
  expect(transfers).toContain(
    'SETUP in: [ 80 06 00 01 00 00 12 00 ][ 12 01 10 01 00 00 00 08 09 12 01 00 00 01 01 02 00 01 ] : ACK',
  );
  expect(transfers).toContain('SETUP out: [ 00 05 02 00 00 00 00 00 ][ ] : ACK');
  // Its length of 255 needs a stuffed bit.
  expect(transfers).toContain('SETUP in: [ 80 06 00 03 00 00 FF 00 ][ 04 03 09 04 ] : ACK');
  expect(count('Stuff bit: 0')).toBeGreaterThan(0);
  // To sigrok, every transfer that is not a control transfer is bulk.
  expect(transfers.slice(-2)).toEqual([
    'BULK in: [ 00 00 04 00 00 00 00 00 ] : ACK',
    'BULK in: [ 00 00 00 00 00 00 00 00 ] : ACK',
  ]);
  // Linux resets a device before and after its first request.
  expect(count('Reset')).toBe(2);
  expect(count('Keep-alive')).toBeGreaterThan(200);
});

test("sigrok decodes the PS/2 keyboard's scan codes", () => {
  const file = trace('examples/keyboard-ps2/main.asm', '--type', 'Hi');
  const lines = decode(file, 'ps2:clk=P74:data=P75', 'ps2=word:parity-err', 'vcd:downsample=10');
  expect(lines).toEqual('aa 12 33 f0 33 f0 12 43 f0 43'.split(' ').map((byte) => `Data: ${byte}`));
});

test('sigrok measures the duty and the period of both PWM channels', () => {
  const source = `${HEADER}
        MOV     A,@51
        MOV     0x10,A
        MOV     A,@204
        MOV     0x11,A
        MOV     A,@0xE0 | (1 << EXTRA)
        IOW     MODE_CONTROL
        MOV     A,@(1 << PWM1_ON) | (1 << PWM2_ON) | 3
        MOV     PWM_CONTROL,A
stay:   JMP     stay`;
  const file = trace(join(scratch({ 'pwm.asm': source }), 'pwm.asm'), '--for', '10ms');
  // 255 ticks of 6 MHz / (3 × 2³) are 1.02 ms, and 51 and 204 of them are a fifth and four fifths.
  for (const [pin, duty] of [
    ['P92', '20.000000%'],
    ['P93', '80.000000%'],
  ])
    expect(new Set(decode(file, `pwm:data=${pin}`, 'pwm=duty-cycle:period'))).toEqual(
      new Set([duty, '1.0 ms']),
    );
});

test('a capture that sigrok wrote plays onto a pin, where sigrok reads its bytes back', () => {
  // "Hi" at 10,000 baud: a start bit, eight bits from the lowest, and a stop bit, with ten samples for each.
  const bits = '11 0 00010010 1 0 10010110 1 11'.replaceAll(' ', '');
  const folder = scratch({
    'samples.bin': Uint8Array.from([...bits].flatMap((bit) => Array<number>(10).fill(Number(bit)))),
    'main.asm': 'JMP $',
    'board.yaml': 'parts: [{ type: recording, file: capture.vcd, signals: { 0: P60 } }]',
  });
  const input = ['-I', 'binary:numchannels=2:samplerate=100000', '-i', join(folder, 'samples.bin')];
  run('sigrok-cli', [...input, '-O', 'vcd', '-o', join(folder, 'capture.vcd')]);
  const file = trace(join(folder, 'main.asm'), '--for', '3ms');
  expect(decode(file, 'uart:rx=P60:baudrate=10000', 'uart=rx-data')).toEqual(['48', '69']);
});

test.each([
  ['{ baud: 9600 }', 'baudrate=9600', true],
  ['{ baud: 9600, bits: 7, parity: even }', 'baudrate=9600:data_bits=7:parity=even', true],
  ['{ baud: 115200, parity: odd, stop: 2 }', 'baudrate=115200:parity=odd', false],
])('sigrok reads what the terminal sends and receives with %s', (fields, options, echoes) => {
  const folder = scratch({
    'main.asm': HEADER + UART_ECHO,
    'board.yaml': `parts: [{ type: uart, rx: P61, ${echoes ? 'tx: P60, ' : ''}${fields.slice(2)}]`,
    'echo.test.yaml': `version: 1
scenarios:
  - name: echo
    steps:
      - wait: 30ms
      - do: { part: uart, action: type, value: "Hi!" }
      - wait: 5ms
      - expect: { part: { uart: { text: "${echoes ? 'Hi!' : ''}" } } }`,
  });
  const file = join(folder, 'pins.vcd');
  expect(em78(['test', join(folder, 'echo.test.yaml'), '--vcd', file])).toMatchObject({ status: 0 });
  for (const pin of echoes ? ['P61', 'P60'] : ['P61']) {
    const lines = decode(file, `uart:rx=${pin}:${options}`, 'uart=rx-data:rx-parity-err:rx-warnings');
    expect(lines).toEqual(['48', '69', '21']);
  }
});

test('sigrok decodes the SPI of two boards from one file', () => {
  const lines = (source: string) => HEADER + source.replaceAll('|', '\n');
  const parts = `parts: [${JSON.stringify(radioOn(6))}]\n`;
  const folder = scratch({
    'main.asm': lines(RECEIVER),
    'board.yaml': `${parts}peers: [{ name: pad, firmware: pad.asm, board: pad.yaml }]`,
    'pad.asm': lines(sender(9)),
    'pad.yaml': parts,
  });
  const file = trace(join(folder, 'main.asm'), '--for', '5ms');
  const frames = (prefix: string, side: string) => {
    const pins = Object.entries({ cs: 4, clk: 2, mosi: 3, miso: 0 }).map(
      ([role, bit]) => `${role}=${prefix}P6${bit}`,
    );
    // Select is low from power-on, which makes an empty frame.
    return decode(file, `spi:${pins.join(':')}`, `spi=${side}-transfer`).filter(Boolean);
  };
  const setup = ['41 81', '44 02', '45 10', '49 14'];
  expect(frames('pad.', 'mosi').slice(0, 7)).toEqual([...setup, '40 56', '7F 09 01', '7F 09 02']);
  expect(frames('', 'mosi').slice(0, 7)).toEqual([...setup, '40 59', 'FF 00 00', 'FF 00 00']);
  expect(
    frames('', 'miso')
      .slice(5, 7)
      .map((frame) => frame.slice(3)),
  ).toEqual(['09 01', '09 02']);
});
