import { describe, expect, it } from 'vitest';
import { firmwareOf } from '../../test/support/board.js';
import { FirmwareError, InputError } from '../base/diagnostic.js';
import { memoryFiles } from '../base/file-system.js';
import { formatDiagnostic } from '../base/format.js';
import { MILLISECOND } from '../base/time.js';
import { Board } from './board.js';
import { diagnosticsOf } from './board-config.js';
import { BoardReader, type Flags } from './board-reader.js';
import { ReceiveLog, runResult } from './run-result.js';
import { loadSnapshot, saveSnapshot } from './snapshot.js';

const PAD = {
  'pad/main.asm': 'count == 0x10\nagain: JBC 6,0\nJMP again\nINC count\nend_: JMP end_',
  'pad/board.yaml': 'parts: [{ type: button, name: fire, pin: P60 }, { type: resistor, pin: P60 }]',
};
const peers = (...entries: string[]) => `peers:\n${entries.map((each) => `  - { ${each} }\n`).join('')}`;
const ONE = peers('name: pad, firmware: ../pad/main.asm');

const read = (text: string, more: Record<string, string> = {}, flags: Flags = {}) =>
  new BoardReader(memoryFiles({ ...PAD, 'rx/board.yaml': text, ...more }), flags).board('rx/board.yaml');
const system = (...given: Parameters<typeof read>) => new Board(firmwareOf('NOP'), read(...given));

function faultOf(...given: Parameters<typeof read>) {
  try {
    read(...given);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${error instanceof FirmwareError ? 'firmware ' : ''}${formatDiagnostic(error.diagnostics[0])}`;
  }
  return 'none';
}

describe('a peer', () => {
  it('runs on the board beside its firmware, and its parts take its prefix in any case', () => {
    const main = system(ONE);
    const pad = main.boards[1];
    main.runFor(MILLISECOND);
    expect([pad.now, pad.chip.cpu.peek(0x10)]).toEqual([MILLISECOND, 0]);
    main.act(main.switchInput('press', 'PAD.Fire'));
    main.runFor(MILLISECOND);
    expect([pad.chip.cpu.peek(0x10), main.chip.cpu.peek(0x10)]).toEqual([1, 0]);
    expect(pad.part('main.supply')).toBe(main.part('supply'));
    expect(pad.part('supply')).toBe(main.part('pad.supply'));
    expect(() => main.part('fire')).toThrow(
      expect.objectContaining({
        diagnostics: [expect.objectContaining({ hint: "did you mean 'pad.fire'?" })],
      }),
    );
  });

  it('takes the settings of its project, and of the flags only the include folders', () => {
    const files = {
      'pad/em78.yaml': 'firmware: other.asm\ndefine: { N: 5 }\nboard: bare.yaml',
      'pad/other.asm': 'INCLUDE "m.inc"\nMOV A,@N+M',
      'pad/bare.yaml': '',
      'inc/m.inc': 'M == 2',
    };
    const flags = { includeDirs: ['inc'], defines: { N: 1 }, chip: 'EM78P520N', board: 'rx/board.yaml' };
    const config = read(peers('name: pad, firmware: ..\\pad'), files, flags);
    const [{ firmware, config: own }] = config.peers;
    expect([firmware.image.words[0], firmware.image.device.name, own.parts.length]).toEqual([
      0x1807,
      'EM78M611E',
      1,
    ]);
    expect(config.files).toEqual(expect.arrayContaining(Object.keys(files)));
  });

  it('that is named by its source gets a note about the project beside it', () => {
    const files = { 'pad/em78.yaml': 'define: { N: 5 }' };
    const codes = (text: string) => diagnosticsOf(read(text, files)).map(({ code }) => code);
    expect([codes(ONE), codes(peers('name: pad, firmware: ../pad'))]).toEqual([['unused-project'], []]);
  });

  it('may have peers of its own', () => {
    const hub = { 'hub/board.yaml': ONE, 'hub/main.asm': 'NOP' };
    const main = system(
      peers('name: hub, firmware: ../hub/main.asm', 'name: pad, firmware: ../pad/main.asm'),
      hub,
    );
    expect(main.boards.map(({ prefix }) => prefix)).toEqual(['', 'hub.', 'hub.pad.', 'pad.']);
    expect(main.part('hub.pad.fire')).toBe(main.boards[2].part('fire'));
  });

  it('starts with RAM of its own under a seed', () => {
    const main = system(
      `seed: 1\n${peers('name: a, firmware: ../pad/main.asm', 'name: b, firmware: ../pad/main.asm')}`,
    );
    expect(new Set(main.boards.map(({ chip }) => String(chip.cpu.ram.slice(0x10, 0x20)))).size).toBe(3);
  });

  it("has its warnings, and its files', among the main board's", () => {
    const files = {
      'pad/main.asm': '',
      'pad/board.yaml': 'parts: [{ type: button, pin: P60, name: "a，b：c" }]',
    };
    expect(diagnosticsOf(read(ONE, files)).map(({ code }) => code)).toEqual(['odd-name', 'no-code']);
    const main = system(ONE, { 'pad/main.asm': 'SLEP' });
    main.runFor(MILLISECOND);
    const result = runResult(main, new ReceiveLog(main));
    const warning = { code: 'endless-sleep', peer: 'pad', file: 'pad/main.asm' };
    expect(result).toMatchObject({ warnings: [warning], peers: { pad: { cycles: 1, warnings: [warning] } } });
  });
});

it.each([
  [peers('name: me, firmware: main.asm'), /board.yaml:2:5.*peer of itself[^]*a board file of its own/],
  [peers('name: me, firmware: ../pad/main.asm, board: ../rx/./board.yaml'), /:2:51.*peer of itself/],
  [peers('name: loop, firmware: ../loop/main.asm'), /^loop.board.yaml:2:5.*'back' is on 'rx.board.yaml'/],
  [peers(...Array.from({ length: 17 }, (_, n) => `name: p${n}, firmware: ../pad/main.asm`)), /16 at most/],
  [
    peers(...Array.from({ length: 9 }, (_, n) => `name: p${n}, firmware: ../hub/main.asm`)),
    /:10:5.*16 peers at most/,
  ],
  [peers(...['pad', 'PAD'].map((name) => `name: ${name}, firmware: ../pad/main.asm`)), /:3:13.*two peers/],
  [peers('name: Main, firmware: ../pad/main.asm'), /belongs to the board that has the peers/],
  [peers('name: a.b, firmware: ../pad/main.asm'), /name: expected letters/],
  [`${ONE}parts: [{ type: led, name: pad.led, pin: P60 }]`, /'pad.led' would be taken/],
  [peers('name: pad, firmware: gone.asm'), /:2:28.*firmware: .*no such file/],
  [peers('name: pad, firmware: ../pad/main.asm, board: gone.yaml'), /board: .*no such file/],
  [peers('name: pad, firmware: bad.asm, board: ../pad/board.yaml'), /^firmware rx.bad.asm:1/],
  [
    peers('name: pad, firmware: ../pad/main.asm, board: p520.yaml'),
    /:2:5.*pad: the firmware is for the EM78M611E/,
  ],
])('refuses %s', (text, expected) => {
  const files = {
    ...{ 'rx/main.asm': 'NOP', 'loop/main.asm': 'NOP', 'hub/main.asm': 'NOP', 'rx/bad.asm': 'MOV A,' },
    ...{ 'loop/board.yaml': peers('name: back, firmware: ../rx/main.asm'), 'hub/board.yaml': ONE },
    'rx/p520.yaml': 'chip: EM78P520N',
  };
  expect(faultOf(text, files)).toMatch(expected);
});

it('names the peer whose chip does not fit its parts', () => {
  const files = {
    'pad/main.asm': '; em78-chip EM78P520N\nNOP',
    'pad/board.yaml': 'parts: [{ type: usb-host }]',
  };
  expect(() => system(ONE, files)).toThrow("pad: 'usb-host' needs a chip with USB");
});

describe('a snapshot', () => {
  it('holds the peers', () => {
    const [first, second] = [system(ONE), system(ONE)];
    first.act({ part: 'pad.fire', action: 'press' });
    first.runFor(MILLISECOND);
    loadSnapshot(second, saveSnapshot(first.boards[1]));
    expect([second.boards[1].now, second.boards[1].chip.cpu.peek(0x10)]).toEqual([MILLISECOND, 1]);
    expect(second.save()).toEqual(first.save());
  });

  it.each([
    ['', {}, "it has a peer 'pad' that this board lacks"],
    [ONE, { 'pad/main.asm': 'NOP' }, "its ROM differs, for the peer 'pad'"],
    [ONE, { 'pad/board.yaml': '' }, "it has a part 'fire' that this board lacks, for the peer 'pad'"],
    [`${ONE}  - { name: b, firmware: ../pad/main.asm }`, {}, "it lacks this board's peer 'b'"],
  ])('of other peers changes nothing', (text, files, message) => {
    const [saved, other] = [system(ONE), system(text, files)];
    saved.runFor(MILLISECOND);
    expect(() => loadSnapshot(other, saveSnapshot(saved))).toThrow(message);
    expect(other.now).toBe(0);
  });
});
