import { describe, expect, it } from 'vitest';
import { firmwareOf } from '../../test/support/board.js';
import { PACKAGES } from '../../test/support/device.js';
import { InputError } from '../base/diagnostic.js';
import { formatDiagnostic } from '../base/format.js';
import { readYaml } from '../base/yaml-file.js';
import { Board } from './board.js';
import { parseBoard, withHost } from './board-config.js';

const EEPROM = 'type: 93c46, select: P50, clock: P51, mosi: P52, miso: P53';
const parse = (text: string) => parseBoard(readYaml(text, 'b.yaml'));

function complaint(text: string) {
  try {
    new Board(firmwareOf('NOP'), parse(text));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.diagnostics).toHaveLength(1);
    return formatDiagnostic(error.diagnostics[0]);
  }
  return 'accepted';
}

describe('a board file', () => {
  it('may be empty', () => {
    for (const text of ['', '# nothing\n', 'parts:\n'])
      expect(parse(text).parts.map(({ name }) => name)).toEqual(['supply']);
  });

  it('takes pins, durations and spaces as people type them', () => {
    const clean = parse('parts:\n  - { type: pulses, pin: P92, durations: [1500us, 200us] }');
    const typed = parse('parts:\n\u00a0\u00a0-\u3000{ type: Pulses, pin: p9.2, durations: [1.5 ms, 200µs] }');
    expect(typed.parts[0].fields).toEqual(clean.parts[0].fields);
  });

  it('takes words in any case, and volts with their unit', () => {
    const { chip, parts } = parse(
      'chip: em78m611ea\nparts: [{type: led, pin: P70, active: HIGH}, {type: voltage, pin: P50, volts: 500 mV}, {type: supply, volts: 4.5V}]',
    );
    expect([chip, ...parts.map(({ fields }) => fields.active ?? fields.volts)]).toEqual([
      'EM78M611EA',
      'high',
      0.5,
      4.5,
    ]);
    expect(complaint('parts: [{type: supply, volts: 7V}]')).toContain('volts: expected at most 6');
    expect(complaint('parts: [{type: supply, volts: 5A}]')).toContain('volts: expected volts');
  });

  it.each([
    ['A B C', []],
    ['A , --', []],
    ['A B', ['7 short-row']],
    ['A，B C', ['7 short-row']],
    ['A # C', ['7 short-row']],
    ['A, B, C', ['7 odd-name']],
    ['A —— C', ['7 odd-name']],
  ])('with the matrix row %j warns of %j', (row, expected) => {
    const { warnings } = parse(
      `parts:\n- type: key-matrix\n  rows: [P60, P61]\n  columns: [P50, P51, P52]\n  keys:\n  - D E F\n  - ${row}`,
    );
    expect(warnings.map(({ place, code }) => `${place?.line} ${code}`)).toEqual(expected);
  });

  it('names parts after their type unless told otherwise', () => {
    const { parts } = parse(
      'parts: [{type: led, pin: P70}, {type: led, pin: P71}, {type: led, pin: P72, name: red}]',
    );
    expect(parts.map(({ name }) => name)).toEqual(['led', 'led-2', 'red', 'supply']);
  });

  it('has one host on its cable', () => {
    expect(withHost(parse('parts: [{type: ps2-host}]'), 'usb-host').parts.map(({ name }) => name)).toEqual([
      'supply',
      'usb-host',
    ]);
  });

  it.each([
    ['prats: []', "b.yaml:1:1: error: unknown field 'prats'", "did you mean 'parts'?"],
    [
      'parts:\n  - { type: lde, pin: P70 }',
      "b.yaml:2:13: error: unknown part type 'lde'",
      "did you mean 'led'?",
    ],
    [
      'parts:\n  - { type: led, pinn: P70 }',
      "b.yaml:2:18: error: unknown field 'pinn'",
      "did you mean 'pin'?",
    ],
    ['parts:\n  - { type: led, pin: P70, nmae: x }', "unknown field 'nmae'", "did you mean 'name'?"],
    ['parts:\n  - { type: led }', "b.yaml:2:5: error: the field 'pin' is missing", ''],
    ['parts:\n  - { type: led, pin: P73 }', "b.yaml:2:23: error: pin: 'P73' is no pin", ''],
    ['parts:\n  - { type: led, pin: 70 }', "'70' is no pin", ''],
    [
      'parts:\n  - { type: pulses, pin: P92, durations: [1ms, 5] }',
      "b.yaml:2:48: error: durations: '5' is no duration",
      '',
    ],
    ['parts:\n  - { type: pulses, pin: P92, durations: [0ms] }', 'must be above zero', ''],
    ['parts:\n  - { type: voltage, pin: P50, volts: 12 }', 'volts: expected at most 6', ''],
    [
      'parts:\n  - { type: spi-registers, select: P64, clock: P62, mosi: P63, miso: P60, fixed: { 0x80: 1 } }',
      'no register address',
      '',
    ],
    [
      'parts:\n  - { type: key-matrix, rows: [P60], columns: [P50], keys: [A B] }',
      '2 keys do not fit 1 columns',
      '',
    ],
    ['parts: [{type: usb-host}, {type: usb-host}]', 'only one usb-host', ''],
    [
      'parts: [{type: led, pin: P70, name: a}, {type: led, pin: P71, name: A}]',
      "two parts are named 'A'",
      '',
    ],
    ['parts: [{type: led, pin: P70, name: supply}]', "b.yaml:1:37: error: the name 'supply'", ''],
    ["parts: [{type: led, pin: P70, name: ''}]", 'name: this must not be empty', ''],
    [`parts: [{${EEPROM}, contents: [${'0,'.repeat(65)}]}]`, 'it holds only 64 words of 16 bits', ''],
    [
      `parts: [{${EEPROM}, width: 8, contents: [255, 256]}]`,
      '1:96: error: contents: this does not fit in 8 bits',
      '',
    ],
    ['package: dip44', 'b.yaml:1:10: error: package: expected one of', "did you mean 'dip40'?"],
    [
      'package: pin20\nparts:\n  - { type: encoder, a: P60, b: P63 }',
      'b.yaml:3:33: error: the pin20 package has no P63',
      '',
    ],
    ['version: "1"', 'version: expected a number, not text', 'without quotes'],
    ['version: 2\nwires: []', 'b.yaml:1:10: error: version:', 'a later em78'],
    ['parts:\n\t- type: led', 'b.yaml:2:1: error: Tabs', ''],
    ['- a list', 'expected fields', ''],
    ['parts: *missing', 'Unresolved alias', ''],
    ['parts: &self [*self]', 'b.yaml: error: its aliases expand', ''],
    [`parts: ${'['.repeat(100_000)}`, 'more than 256 levels', ''],
    ['- '.repeat(100_000), 'more than 256 levels', ''],
    ['seed: 1\nseed: 2', "b.yaml:2:1: error: the key 'seed' is there twice", ''],
    [`parts: [${'{type: led, pin: P70},'.repeat(1001)}]`, 'parts: expected at most 1000 entries', ''],
    [`parts: [${'0,'.repeat(125_000)}]`, '250000 words and signs at most', ''],
    [`parts: [${'&a 0, *a, '.repeat(1001)}]`, '1000 aliases at most', ''],
    [`parts: [&a ${'x'.repeat(10_000)}, ${'*a, '.repeat(500)}]`, 'aliases expand to too much', ''],
  ])('refuses case %# by place and cause', (text, message, hint) => {
    expect(complaint(text)).toContain(message);
    expect(complaint(text)).toContain(hint);
  });

  it('refuses an alias bomb', () => {
    const levels = Array.from({ length: 40 }, (_, n) => `l${n + 1}: &l${n + 1} [${`*l${n}, `.repeat(9)}]`);
    expect(complaint(['l0: &l0 [x]', ...levels].join('\n'))).toContain('aliases expand to too much');
  });
});

it('has packages with as many legs as their names say, and takes the default from the code options', () => {
  expect(Object.values(PACKAGES).map((legs) => new Set(legs).size)).toEqual([44, 40, 24, 20]);
  const config = parse('parts: [{ type: led, pin: P76 }]');
  expect(() => new Board(firmwareOf('NOP', { package: 40 }), config)).toThrow('the dip40 package has no P76');
});
