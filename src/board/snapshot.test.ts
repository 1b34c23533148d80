import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Bench, exampleBoard, EXAMPLES, ticks } from '../../test/support/board.js';
import { pinNamed } from '../../test/support/device.js';
import { inputsFor } from '../../test/support/inputs.js';
import { MIGRATIONS } from './migrations.js';
import { loadSnapshot, saveSnapshot } from './snapshot.js';

describe.each(EXAMPLES)('%s', (name) => {
  test('saving at any moment and loading in a fresh board gives the same future', () => {
    const original = exampleBoard(name);
    const steps = fc.array(fc.tuple(inputsFor(original), fc.nat(ticks('30ms'))), {
      minLength: 1,
      maxLength: 4,
    });
    // The original runs on from case to case, so the moments spread over start-up, enumeration and use.
    fc.assert(
      fc.property(fc.nat(ticks('20ms')), steps, (wait, future) => {
        original.runFor(wait);
        const fresh = exampleBoard(name);
        loadSnapshot(fresh, saveSnapshot(original));
        const [expected, actual] = [original, fresh].map((board) => {
          const packets: unknown[] = [];
          const stop = board.chip.usbBus!.arrived.listen((packet) => packets.push(packet));
          for (const [input, duration] of future) {
            board.runFor(duration);
            board.act(input);
          }
          stop();
          return { packets, state: board.save() };
        });
        expect(actual).toEqual(expected);
      }),
      { numRuns: 25, endOnFailure: true },
    );
  });
});

describe('a snapshot that does not fit', () => {
  const SOURCE = 'loop: CLR 0x20 | JMP loop';
  const LED = { type: 'led', name: 'lamp', pin: 'P70' };
  const text = saveSnapshot(new Bench(SOURCE, { parts: [LED] }).wait('1ms'));

  test.each([
    ['another firmware: its ROM differs', new Bench('NOP', { parts: [LED] }), text],
    [
      "another firmware: 'frequency' differs",
      new Bench(SOURCE, { parts: [LED], options: { frequency: 12 } }),
      text,
    ],
    ["another board: it has a part 'lamp'", new Bench(SOURCE), text],
    [
      "another board: it lacks this board's part 'usb-host'",
      new Bench(SOURCE, { parts: [LED, { type: 'usb-host' }] }),
      text,
    ],
    [
      "another board: 'pin' differs in the part 'lamp'",
      new Bench(SOURCE, { parts: [{ ...LED, pin: 'P71' }] }),
      text,
    ],
    [
      "another board: 'model' differs in the chip",
      new Bench(SOURCE, { parts: [LED], board: { chip: 'EM78M611EA' } }),
      text,
    ],
    ['version 99 and needs a later em78', new Bench(SOURCE), text.replace(/"version":\d+/, '"version":99')],
    ['damaged or cut short', new Bench(SOURCE, { parts: [LED] }), text.slice(0, -20)],
    [
      'damaged or cut short',
      new Bench(SOURCE, { parts: [LED] }),
      text.replace('"cycleTicks":32', '"cycleTicks":0'),
    ],
    ['not an em78 snapshot', new Bench(SOURCE), '{"parts": []}'],
    ['not an em78 snapshot', new Bench(SOURCE), ''],
  ])('is refused: %s', (message, board, snapshot) => {
    const before = board.save();
    expect(() => loadSnapshot(board, snapshot, 'state.json')).toThrow(
      new RegExp(`^state.json: .*${message}`),
    );
    expect(board.save()).toEqual(before);
  });

  test('is not one that an editor has sorted, indented and given a mark and CRLF', () => {
    const backwards = (_: string, value: unknown) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
    const board = new Bench(SOURCE, { parts: [{ ...LED, pin: 'p7.0' }] });
    loadSnapshot(board, `\ufeff${JSON.stringify(JSON.parse(text), backwards, 2).replaceAll('\n', '\r\n')}`);
    expect(board.now).toBe(ticks('1ms'));
  });
});

describe('a snapshot of version 1', () => {
  const SOURCE = 'MOV A,@0xC1 | IOW IOCA';
  const asVersion1 = (bench: Bench) => ({ chip: { model: 'EM78M611ED' }, parts: {}, state: bench.save() });

  test('gets the pull-ups of P76 and P77 that the specification gives', () => {
    const bench = new Bench(SOURCE, {
      parts: [{ type: 'resistor', pin: 'P76', to: 'low', ohms: 2200 }],
    }).wait('1ms');
    const snapshot = asVersion1(bench);
    Object.assign(snapshot.state['pull-up P76'], { volts: 3.3, ohms: 1500 });
    MIGRATIONS[0](snapshot, bench);
    bench.restore(snapshot.state);
    expect(bench.circuit.nets.volts(pinNamed('P76'))).toBeCloseTo(2.5);
  });

  test.each([
    [{}, {}],
    [{ chip: 'EM78M611EA' }, { model: 'EM78M611ED' }],
  ])('on the board %j must match in %j', (board, chip) => {
    const bench = new Bench(SOURCE, { board });
    const snapshot = asVersion1(bench);
    MIGRATIONS[0](snapshot, bench);
    expect(snapshot.chip).toEqual(chip);
  });
});
