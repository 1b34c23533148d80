import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { EXAMPLES, ticks } from '../../test/support/board.js';
import { ROOT } from '../../test/support/cli.js';
import { blankImage } from '../../test/support/device.js';
import { BUSY_PARTS, randomRom } from '../../test/support/random-program.js';
import { plainData } from '../base/data-file.js';
import { InputError } from '../base/diagnostic.js';
import { memoryFiles } from '../base/file-system.js';
import { readYaml } from '../base/yaml-file.js';
import { parseScenarioFile } from '../tools/scenario/scenario-file.js';
import { Board } from './board.js';
import { parseBoard } from './board-config.js';
import { BoardReader } from './board-reader.js';

const example = (...path: string[]) => readFileSync(join(ROOT, 'examples', ...path), 'utf8');

/** A real file with a few of its words replaced. */
function damaged(...texts: string[]) {
  const word = fc.constantFrom(
    '',
    '0',
    '-1',
    '1e99',
    '.nan',
    'null',
    '[]',
    '{}',
    '__proto__',
    'constructor',
    '&a',
    '*a',
    '"',
    ':',
    '\n',
    'P74',
    'true',
  );
  return fc
    .tuple(fc.constantFrom(...texts), fc.array(fc.tuple(fc.nat(), word), { minLength: 1, maxLength: 3 }))
    .map(([text, edits]) => {
      const pieces = text.split(/([\w.-]+)/);
      for (const [at, replacement] of edits) pieces[at % pieces.length] = replacement;
      return pieces.join('');
    });
}

function survives(work: () => unknown) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    expect((error as InputError).diagnostics[0].place?.file).toBe('f.yaml');
  }
}

it('a damaged board file gives a board or a message', () => {
  fc.assert(
    fc.property(damaged(...EXAMPLES.map((name) => example(name, 'board.yaml'))), (text) =>
      survives(() =>
        new Board(
          { image: blankImage() },
          new BoardReader(memoryFiles({})).boardOf(readYaml(text, 'f.yaml')),
        ).runFor(ticks('10us')),
      ),
    ),
  );
});

it('a damaged scenario file gives scenarios or a message', () => {
  fc.assert(
    fc.property(damaged(example('joystick', 'joystick.test.yaml')), (text) =>
      survives(() => parseScenarioFile(readYaml(text, 'f.yaml'))),
    ),
  );
});

it('a random ROM on a full board runs to the end of its time', () => {
  const configs = ['usb-host', 'ps2-host'].map((type) =>
    parseBoard(
      plainData({
        parts: [
          ...BUSY_PARTS,
          { type },
          { type: '93c46', select: 'P54', clock: 'P55', mosi: 'P56', miso: 'P57' },
        ],
      }),
    ),
  );
  fc.assert(
    fc.property(fc.noBias(fc.integer()), fc.constantFrom(...configs), (seed, config) => {
      const board = new Board(randomRom(seed), { ...config, seed });
      board.runFor(ticks('5ms'));
      expect(board.now).toBe(ticks('5ms'));
    }),
  );
});
