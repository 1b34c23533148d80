import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { complete } from '../src/base/task.js';
import { readYaml } from '../src/base/yaml-file.js';
import { runScenario } from '../src/tools/scenario/run-scenario.js';
import { parseScenarioFile } from '../src/tools/scenario/scenario-file.js';
import { exampleBoard } from './support/board.js';
import { ROOT } from './support/cli.js';

const TYPING = [
  'types text, doubled letters included',
  'blocks the ghost of three keys on a rectangle',
  'reports roll-over for a seventh key, but still the modifiers',
  'lights the LEDs that the host asks for',
];
const EVERY_KEY = 'has every key where the board has it';

describe.each([
  ['keyboard/keys.test.yaml', [...TYPING, EVERY_KEY]],
  ['keyboard-ps2/usb.test.yaml', TYPING],
  ['keyboard-mouse/keyboard.test.yaml', [...TYPING, EVERY_KEY]],
  [
    'keyboard-mouse/mouse.test.yaml',
    ['counts every step of both encoders, in both directions', 'moves and types at once'],
  ],
])('on a BIOS, %s', (file, names) => {
  test.each(names)('%s', (name) => {
    const { firmware, config } = exampleBoard(dirname(file));
    const { scenarios } = parseScenarioFile(
      readYaml(readFileSync(join(ROOT, 'examples', file), 'utf8'), file),
    );
    const scenario = scenarios.find((each) => each.name === name)!;
    const { board, failure } = complete(runScenario({ ...scenario, host: 'bios' }, firmware, config));
    expect([failure?.message, board.usbHost!.descriptors.reports]).toEqual([undefined, {}]);
  });
});
