import { describe, expect, it } from 'vitest';
import { exampleBoard, firmwareOf } from '../../../test/support/board.js';
import { p520Firmware } from '../../../test/support/p520.js';
import { plainData } from '../../base/data-file.js';
import { InputError } from '../../base/diagnostic.js';
import { formatDiagnostic } from '../../base/format.js';
import { complete } from '../../base/task.js';
import { readYaml } from '../../base/yaml-file.js';
import { parseBoard } from '../../board/board-config.js';
import { runScenario } from './run-scenario.js';
import { parseScenarioFile } from './scenario-file.js';

const PASSED = 'passed';
const LOOP = 'loop: WDTC | JMP loop';
const boardOf = (source: string, ...parts: object[]) => ({
  firmware: firmwareOf(source),
  config: parseBoard(plainData({ parts })),
});
type Single = ReturnType<typeof boardOf>;
const idle = boardOf(LOOP);

/** The second board is the peer `pad`. A line that is no step is a field of the scenario. */
function run([main, pad]: Single[], ...lines: string[]) {
  const isField = (line: string) => /^(allow|eeprom):/.test(line);
  const steps = lines.filter((line) => !isField(line)).map((step) => `{ ${step} }`);
  const text = `scenarios: [{ ${['name: it', ...lines.filter(isField)].join(', ')}, steps: [${steps.join(', ')}] }]`;
  const peers = pad ? [{ ...pad, name: 'pad', diagnostics: [], source: plainData({}) }] : [];
  try {
    const [scenario] = parseScenarioFile(readYaml(text, 'a.test.yaml')).scenarios;
    const { board, failure } = complete(runScenario(scenario, main.firmware, { ...main.config, peers }));
    return { time: board.now, verdict: failure ? formatDiagnostic(failure) : PASSED };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { verdict: `refused ${formatDiagnostic(error.diagnostics[0])}` };
  }
}
const verdictOf = (...given: Parameters<typeof run>) => run(...given).verdict;

/** After about 300 µs and `delay` more cycles, `flag` is 1 for `length` cycles, and then P50 is high as long. */
const pulsing = (delay: number, length = 1) => {
  const nops = (count: number) => 'NOP | '.repeat(count);
  return boardOf(`flag == 0x10
    CLR PORT5 | CLRA | IOW DIRECTION5 | CLR flag | CLR 0x14 | wait: DJZ 0x14 | JMP wait | ${nops(delay)}
    INC flag | ${nops(length - 1)} CLR flag | ${nops(9 - length)} BS PORT5,0 | ${nops(length - 1)} BC PORT5,0 | ${LOOP}`);
};

describe('one cycle on a peer', () => {
  it.each([
    'value: { pad.flag: 1 }',
    "value: { '[pad.flag]': 1 }",
    'value: { PAD.0x10: 1 }',
    'pin: { pad.P50: high }',
  ])('meets %s, and the next step begins there', (field) => {
    expect(verdictOf([idle, pulsing(0)], `expect: { ${field} }`, `expect: { ${field}, within: 0ms }`)).toBe(
      PASSED,
    );
  });

  it.each(['value: { pad.flag: 0, flag: 0 }', 'pin: { P50: low, pad.P50: low }'])(
    'breaks %s before the main board does',
    (field) => {
      const verdict = verdictOf([pulsing(3), pulsing(0)], 'wait: 100us', `expect: { ${field}, for: 1ms }`);
      expect(verdict).toMatch(/expected pad\..* for 1 ms[^]*the firmware on pad is running/);
    },
  );
});

describe('fields on two boards', () => {
  const pairs: [string, number][] = [
    ['value: { flag: 1, pad.flag: 1 }', 0],
    ['pin: { P50: high, pad.P50: high }', 0],
    ['value: { flag: 1 }, pin: { pad.P50: high }', -10],
    ['value: { pad.flag: 1 }, pin: { P50: high }', 10],
  ];
  it.each(pairs)('%s is met only where the pulses overlap, wherever the turns fall', (fields, offset) => {
    for (const shift of [-40, -3, -2, 0, 2, 3, 40]) {
      const system = [pulsing(60, 3), pulsing(60 + offset + shift, 3)];
      const runs = ['1us', '17us', '33.3us'].map((wait) =>
        run(system, `wait: ${wait}`, `expect: { ${fields}, within: 1ms }`),
      );
      for (const { verdict, time } of runs) {
        if (Math.abs(shift) < 3) expect([shift, verdict, time]).toEqual([shift, PASSED, runs[0].time]);
        else expect(verdict).toContain('they held only at different moments');
      }
    }
  });

  it('names the one that never held, and its board first', () => {
    expect(
      verdictOf([pulsing(0), pulsing(9)], 'expect: { value: { flag: 1, pad.flag: 2 }, within: 1ms }'),
    ).toMatch(
      /expected pad.flag to be 2 within 1 ms, but it is 0[^]*firmware on pad is running.*\n.*the firmware is running/,
    );
  });
});

describe("a peer's", () => {
  const sleeper = boardOf('SLEP');

  it('keys, LEDs and pulses take its prefix', () => {
    const pad = boardOf(
      LOOP,
      { type: 'button', name: 'fire', pin: 'P60' },
      { type: 'resistor', pin: 'P60' },
      { type: 'pulses', pin: 'P61', start: 'high', durations: Array(20).fill(['1ms', '3ms']).flat() },
    );
    const steps = ['expect: { duty: { pad.P61: 25% }, for: 50ms }', 'press: pad.fire'];
    expect(verdictOf([idle, pad], ...steps, 'expect: { pin: { pad.P60: low }, for: 1ms }')).toBe(PASSED);
    expect(verdictOf([idle, pad], 'expect: { duty: { pad.P61: 30% }, for: 50ms }')).toContain(
      '30% on pad.P61',
    );
  });

  it('supply, power mode, current and EEPROM go by board', () => {
    const steps = [
      "eeprom: { pad: '01 02 03 04' }",
      'allow: [endless-sleep]',
      "expect: { power: { pad: power-down, main: normal }, eeprom: { pad: '01 02 03 04' } }",
      'expect: { current: { pad: 500uA }, for: 50ms }',
      'power: { pad: off }',
      'expect: { power: { pad: off, main: normal }, for: 1ms }',
    ];
    expect(verdictOf([idle, sleeper], ...steps)).toBe(PASSED);
    expect(verdictOf([sleeper, idle], 'expect: { current: { pad: 500uA }, for: 50ms }')).toContain(
      '500 µA on pad',
    );
    expect(
      verdictOf(
        [idle, idle],
        "eeprom: { pad: '01 02 03 04' }",
        "expect: { eeprom: '01 02 03 04', for: 1ms }",
      ),
    ).not.toBe(PASSED);
  });

  it('battery comes back at its own voltage, and a typical current is called no bound', () => {
    const pad = { ...boardOf(LOOP, { type: 'supply', volts: 3 }), firmware: p520Firmware(LOOP) };
    const steps = [
      'power: { pad: off }',
      'power: { pad: on }',
      'expect: { part: { pad.supply: { volts: 3 } } }',
    ];
    expect(verdictOf([idle, pad], ...steps, 'expect: { current: { pad: 5uA }, for: 50ms }')).toMatch(
      /5 µA on pad for 50 ms, but it is typically \d+ µA/,
    );
  });

  it.each([
    ['wait: 1ms', /there was pad.endless-sleep[^]*on pad at /],
    ['allow: [main.endless-sleep]', /there was pad.endless-sleep/],
    ['allow: [pad.endless-sleep]', /^passed/],
    ['allow: [endless-sleep]', /^passed/],
    ['expect: { warning: endless-sleep }', /^passed/],
    ['expect: { warning: pad.endless-sleep }', /^passed/],
    ['expect: { warning: main.endless-sleep, within: 5ms }', /there was only pad.endless-sleep/],
  ])('warning, with %s', (line, verdict) => {
    expect(verdictOf([idle, sleeper], line, 'wait: 1ms')).toMatch(verdict);
  });

  it('host and key matrix serve a main board that has none', () => {
    const steps = [
      'type: hi',
      'expect: { text: hi }',
      'tap: pad.CapsLock',
      'expect: { led: { pad.caps-lock: on } }',
    ];
    expect(verdictOf([idle, exampleBoard('keyboard')], ...steps, 'usb: suspend')).toBe(PASSED);
  });
});

it.each([
  ['power: { pat: off }', "there is no board 'pat'"],
  ['allow: [pat.endless-sleep]', "there is no board 'pat'"],
  ['expect: { pin: { pat.P50: low } }', "'pat.P50' is no pin"],
  ['expect: { value: { pad.nothing: 0 } }', 'is no register'],
])('%s is refused', (line, message) => {
  const verdict = verdictOf([idle, idle], line, 'wait: 1ms');
  expect(verdict).toMatch(new RegExp(`^refused a.test.yaml:1:.*${message}`));
});

it("a name of the main firmware wins over a peer's prefix", () => {
  const main = boardOf(`pad == 0x10 | MOV A,@8 | MOV pad,A | ${LOOP}`);
  expect(verdictOf([main, pulsing(0)], "expect: { value: { pad.3: 1, 'pad.[flag]': 1 } }")).toBe(PASSED);
});
