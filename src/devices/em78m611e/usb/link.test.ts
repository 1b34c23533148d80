import { describe, expect, test } from 'vitest';
import { Wire } from '../../../../test/support/usb-wire.js';
import { KEEP_ALIVE } from '../../../protocols/usb/packet.js';
import { LineState } from '../../../protocols/usb/waveform.js';

const GET_STATUS = '80 00 00 00 00 00 02 00';
const ALLOW_WAKEUP = '00 03 01 00 00 00 00 00';
const SLOW_CLOCK = 'CONTROL IOCE,@0x57';
const SIGNAL_RESUME = 'CONTROL IOCE,@0x5F';

const mode = ({ board }: Wire) => board.chip.power.mode;

describe('the lines', () => {
  test.each([
    ['USB mode', 0xe1, '', LineState.J],
    ['USB mode without the resistor option', 0xe1, 'usb-pull-up=off', LineState.Se0],
    ['USB test mode', 0xe3, '', LineState.Se0],
    ['detect mode', 0xe0, '', LineState.Se0],
  ])('in %s', (_, value, options, line) => {
    expect(new Wire([`CONTROL IOCA,@${value}`], options).step().board.chip.usbBus!.line).toBe(line);
  });

  test('R7 reads them, and firmware cannot drive them', () => {
    const wire = Wire.afterReset(['PUT R7,@0x10 | CONTROL IOC7,@0xCF']).step();
    expect(wire.register('R7') & 0x30).toBe(0x20);
    wire.lines.hold(LineState.K);
    expect(wire.register('R7') & 0x30).toBe(0x10);
  });

  test('a reset takes 2.5 µs, so an end of packet is none', () => {
    const wire = new Wire();
    expect(wire.hold(LineState.Se0, 0.002).wait(0.1).flags).toEqual([]);
    expect(wire.hold(LineState.Se0, 0.003).flags).toEqual(['RESET_IF']);
  });
});

describe('suspend', () => {
  test('comes after 3 ms without activity, which keep-alives are', () => {
    const wire = Wire.afterReset(['CLR RF']).step();
    for (let frame = 0; frame < 10; frame++) wire.wait(1).send(KEEP_ALIVE);
    expect([wire.wait(2.9).status, wire.flags]).toEqual([[], []]);
    expect([wire.wait(0.2).status, wire.flags]).toEqual([['SUSPENDED'], ['SUSPEND_IF']]);
  });

  test('does not come during a long reset or resume', () => {
    expect(Wire.afterReset().hold(LineState.Se0, 50).hold(LineState.K, 50).flags).toEqual(['RESET_IF']);
  });

  test.each([
    ['a resume', (wire: Wire) => wire.hold(LineState.K, 0.1)],
    ['a packet', (wire: Wire) => wire.send(KEEP_ALIVE)],
  ])('ends with %s, which sets RESUME_IF only on the slow clock', (_, act) => {
    for (const [step, flags] of [
      ['NOP', []],
      [SLOW_CLOCK, ['RESUME_IF']],
    ] as const) {
      const wire = Wire.afterReset([`CLR RF | ${step}`])
        .wait(4)
        .step();
      act(wire);
      expect([wire.status, wire.flags]).toEqual([[], flags]);
    }
  });

  test('keeps the address and the configuration', () => {
    const wire = Wire.configured().wait(10).hold(LineState.K, 20);
    expect(wire.request('80 08 00 00 00 00 01 00')).toBe('DATA1 01');
  });
});

describe('power modes', () => {
  test.each(['SLEP', SLOW_CLOCK])('after %s no packet is answered, but a reset is seen', (step) => {
    const wire = Wire.afterReset([`CLR RF | ${step}`]).step();
    expect(wire.setup(GET_STATUS)).toBe('none');
    expect(wire.reset().flags).toEqual(['RESET_IF']);
  });

  test.each([LineState.K, LineState.Se0] as const)(
    'line state %i wakes the chip, which goes on after the start-up time',
    (line) => {
      const wire = Wire.afterReset(['CLR 0x20 | SLEP | INC 0x20']).step().wait(100);
      expect([mode(wire), wire.warnings]).toEqual(['powerDown', []]);
      wire.lines.hold(line);
      expect([wire.wait(1.9).ram(1), wire.wait(0.2).ram(1)]).toEqual(['00', '01']);
    },
  );

  test.each([LineState.K, LineState.Se0] as const)(
    'line state %i is not lost, at whatever moment it meets the sleep instruction',
    (line) => {
      const modesMet = new Set();
      for (let ticks = 0; ticks < 1000; ticks += 16) {
        const wire = Wire.afterReset([`CLR 0x20 | ${'NOP | '.repeat(12)}SLEP | INC 0x20`])
          .wait(4)
          .step(0);
        wire.board.runFor(ticks);
        modesMet.add(mode(wire));
        expect(wire.hold(line, 20).ram(1), `after ${ticks} ticks`).toBe('01');
      }
      expect(modesMet).toEqual(new Set(['normal', 'powerDown']));
    },
  );
});

describe('remote wake-up', () => {
  function suspended(step: string, setup: string) {
    const wire = Wire.afterReset([`CLR RF | ${step}`]);
    wire.request(setup);
    return wire.wait(4).step();
  }

  test('signals resume for 10 ms, then clears its bit, and sets no flag', () => {
    const wire = suspended(SIGNAL_RESUME, ALLOW_WAKEUP);
    expect([wire.board.chip.usbBus!.line, wire.wait(9.9).board.chip.usbBus!.line]).toEqual([
      LineState.K,
      LineState.K,
    ]);
    expect([wire.wait(0.2).board.chip.usbBus!.line, wire.register('IOCE')]).toEqual([LineState.J, 0x57]);
    expect([wire.status, wire.flags, wire.warnings]).toEqual([[], [], []]);
  });

  test('warns if the host has not allowed it', () => {
    const wire = suspended(SIGNAL_RESUME, GET_STATUS);
    expect([wire.board.chip.usbBus!.line, wire.warnings]).toEqual([LineState.K, ['usb-wakeup-not-allowed']]);
  });

  test('needs the slow clock', () => {
    expect(suspended('CONTROL IOCE,@0xDF', ALLOW_WAKEUP).board.chip.usbBus!.line).toBe(LineState.J);
  });

  test('needs a suspended bus, and waits for one', () => {
    const wire = Wire.afterReset([SIGNAL_RESUME]);
    wire.request(ALLOW_WAKEUP);
    expect([wire.step().board.chip.usbBus!.line, wire.wait(4).board.chip.usbBus!.line]).toEqual([
      LineState.J,
      LineState.K,
    ]);
  });
});
