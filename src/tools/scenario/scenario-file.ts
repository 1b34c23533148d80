import * as z from 'zod';
import { type DataFile, firstVersion, validate, within } from '../../base/data-file.js';
import { DURATION_HINT, parseExactDuration } from '../../base/time.js';
import { DEVICES } from '../../devices/catalog.js';
import { parsePin } from '../../isa/pins.js';
import { turnValue } from '../../parts/encoder.js';
import { bytes, duration, parsed, positiveDuration, volts, words } from '../../parts/fields.js';
import { requestValue } from '../../parts/usb-host/usb-host.js';
import { POWER_MODE_NAMES } from '../../sim/peripherals/power.js';
import { bytePattern } from './byte-pattern.js';
import {
  byBoard,
  byName,
  level,
  message,
  microamps,
  onOff,
  percent,
  pressable,
  range,
  text,
} from './values.js';
import { warningName } from './warnings.js';

const isPin = (name: string): boolean => DEVICES.some(({ pins }) => pins.includes(parsePin(name) ?? NaN));
const pinKey = z
  .string()
  .refine(
    (name) => name.split('.').some((_, at, all) => isPin(all.slice(at).join('.'))),
    'there is no such pin',
  );
const TIMING = ['within', 'for', 'over'];
const MOST_REPEATS = 1_000_000;

export const expectation = z
  .strictObject({
    text: text.describe('All that the host has taken as typed, exactly'),
    keys: words.describe('The keys that the host sees as down, in any order'),
    controls: byName(range).describe(
      "The host's controls by usage name, such as `x` or `button1`; relative ones add up",
    ),
    presses: byName(range, pressable).describe(
      'How many times the host has seen each key or control pressed, since the start',
    ),
    report: bytePattern.describe('A USB input report with these bytes has come since the last action'),
    reports: range.describe(
      'How many input reports have come since the last action, or since the last matched `report`',
    ),
    ps2: bytePattern.describe(
      'The next bytes that the PS/2 host has received since the last action; `[]` for none',
    ),
    received: byName(message).describe(
      'By `uart`: this text, or this list of bytes, has come since the last action',
    ),
    pin: byName(level, pinKey).describe('Levels, `high` or `low`, by pin; a floating pin has neither'),
    led: byName(onOff).describe('`on` or `off`, by LED name'),
    duty: byName(percent, pinKey).describe('Duty cycles by pin, such as `25%`, give or take 0.3'),
    value: byName(range).describe('By name, as the debugger reads it, or by address; a byte may be negative'),
    current: byBoard(microamps).describe(
      "The chip's mean current is at most this, such as `500uA`: by its upper bound on the EM78M611E, and by typical values on the others",
    ),
    power: byBoard(z.enum(Object.values(POWER_MODE_NAMES))).describe("The chip's power mode"),
    eeprom: byBoard(bytes).describe("The four bytes of the chip's EEPROM"),
    part: byName(byName(z.json())).describe('Any readings, by part and reading'),
    warning: warningName.describe(
      'This warning has been raised since the last action; it then fails nothing',
    ),
    within: duration.describe('How long it may take until all of it holds at once; the default is 1 s'),
    for: duration.describe('Instead: it holds now, and for this long'),
    over: positiveDuration.describe(
      'The time that `duty` and `current` are measured over; the default is 50 ms',
    ),
  })
  .partial()
  .refine((fields) => Object.keys(fields).some((key) => !TIMING.includes(key)), 'nothing is expected here')
  .refine(
    (fields) => fields.within === undefined || fields.for === undefined,
    'give `within` or `for`, not both',
  )
  .refine(
    ({ over, duty, current }) => over === undefined || duty !== undefined || current !== undefined,
    '`over` is only for `duty` and `current`; use `within` or `for`',
  )
  .refine(({ within, ps2, reports, ...others }) => {
    const waitsForSomething = Object.keys(others).length > 0 || ps2?.length || (reports && reports.min > 0);
    return !within || waitsForSomething;
  }, 'that nothing has come is true at once, whatever `within` says; use `for`');

const singleStep = z
  .strictObject({
    wait: parsed(
      (value) => (value.toLowerCase() === 'ready' ? ('ready' as const) : parseExactDuration(value)),
      (value) => `'${value}' is no duration, and not 'ready'; ${DURATION_HINT}`,
    ).describe('A duration, or `ready`: until the host can take input'),
    press: words.describe('Keys or buttons, which stay down'),
    release: words.describe('Keys or buttons'),
    tap: words.describe('Presses and releases each key or button in turn, 40 ms down and 40 ms up'),
    type: text.describe('Types on the key matrix, once the host is ready, and waits until that is done'),
    turn: byName(turnValue).describe(
      'By encoder name: detents, or `{ by, speed }`; waits until they are made',
    ),
    set: byName(z.union([z.number(), z.string()])).describe(
      'By part name: the volts of a `voltage`, or the position of a `potentiometer`',
    ),
    play: byName(z.json()).describe(
      'By name: durations or symbols for `pulses`, or where a `recording` starts; waits for the end',
    ),
    power: byBoard(z.union([z.enum(['on', 'off']), volts])).describe(
      "The supply: `off`, volts, or `on` for [the board's own](boards.md#supply)",
    ),
    usb: z
      .enum(['reset', 'suspend', 'suspend-without-wakeup', 'resume'])
      .describe('What the USB host does to the bus'),
    request: requestValue
      .safeExtend({ answer: z.union([z.literal('stall'), bytePattern]).optional() })
      .describe(
        'A control transfer, `{ setup, data, answer }`. It must succeed, with `answer` if given, or `answer: stall`',
      ),
    output: bytes.describe('An output report from the USB host; it must be taken'),
    ps2: bytes.describe('Bytes from the PS/2 host, each sent once the one before is answered'),
    send: byName(message).describe('By `uart`: text, or a list of bytes; waits until it is sent'),
    do: z
      .strictObject({ part: z.string(), action: z.string(), value: z.json().optional() })
      .describe('Any action of any part, `{ part, action, value }`'),
    expect: expectation.describe('Runs until this holds; see below'),
  })
  .partial();

export interface ScenarioStep extends z.output<typeof singleStep> {
  repeat?: { times: number; steps: ScenarioStep[] };
}

const repeat = z.strictObject({
  times: z.int().min(1).max(MOST_REPEATS),
  get steps(): z.ZodType<ScenarioStep[]> {
    return z.array(scenarioStep).min(1);
  },
});

export const scenarioStep: z.ZodType<ScenarioStep> = singleStep
  .extend({
    repeat: repeat.optional().describe('`{ times, steps }`: does those steps up to a million times'),
  })
  .refine((fields) => Object.keys(fields).length === 1, 'a step does one thing; start each with `- `');

export const scenario = z.strictObject({
  name: z.string().min(1).describe('What it shows'),
  host: z
    .enum(['usb', 'bios', 'ps2'])
    .optional()
    .describe("Puts this host in place of the board's; `usb` is Linux and `bios` a BIOS on USB"),
  eeprom: byBoard(bytes.refine((cells) => cells.length === 4, 'the EEPROM has 4 bytes'))
    .optional()
    .describe('Its contents at the start'),
  seed: z.int().optional().describe('Makes RAM, A and the flags start at random'),
  allow: z.array(warningName).default([]).describe('Warnings that do not fail it'),
  steps: z.array(scenarioStep).min(1).describe('What happens, from power-on'),
});

export const scenarioFields = z.strictObject({
  version: firstVersion,
  firmware: z
    .string()
    .optional()
    .describe(
      'A source, project or image, relative to this file; the default is the `em78.yaml` beside it, else `main.asm`',
    ),
  board: z
    .union([z.string(), z.looseObject({})])
    .optional()
    .describe('A board file, or its fields in place; the default is `board.yaml` beside the firmware'),
  include: z.array(z.string()).default([]).describe('Folders to look for includes in, as with `-I`'),
  define: z
    .record(z.string(), z.union([z.string(), z.number()]))
    .default({})
    .describe('Symbols, as with `-D`'),
  options: z
    .record(z.string(), z.union([z.string(), z.number()]))
    .default({})
    .describe('Code options, as with `--option`'),
  scenarios: z.array(scenario).min(1).describe('Each runs on a board of its own'),
});

export type Expectation = z.output<typeof expectation>;
export type Scenario = z.output<typeof scenario> & { source: DataFile };
export type ScenarioFile = Omit<z.output<typeof scenarioFields>, 'scenarios'> & { scenarios: Scenario[] };

/** Throws an InputError that points at the first fault. */
export function parseScenarioFile(file: DataFile): ScenarioFile {
  const { scenarios, ...rest } = validate(scenarioFields, { ...file, data: file.data ?? {} });
  return {
    ...rest,
    scenarios: scenarios.map((each, index) => ({ ...each, source: within(file, 'scenarios', index) })),
  };
}
