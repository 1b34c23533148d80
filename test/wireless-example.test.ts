import fc from 'fast-check';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { complete } from '../src/base/task.js';
import { decodeText } from '../src/base/text.js';
import type { Board, Input } from '../src/board/board.js';
import { DISK, portablePath } from '../src/node/files.js';
import { runScenario } from '../src/tools/scenario/run-scenario.js';
import { ProjectReader } from '../src/tools/workbench/project-reader.js';
import { exampleBoard, ticks } from './support/board.js';
import { replaced } from './support/changed-example.js';
import { ROOT } from './support/cli.js';
import { command } from './support/in-process.js';

const FOLDER = portablePath(join(ROOT, 'examples/wireless'));
const [RECEIVER, MOUSE, INPUTS] = ['main.asm', 'mouse/main.asm', 'mouse/inputs.inc'];

// prettier-ignore
test.each([
  ['both ends remember it', RECEIVER, 'BS save_wanted', ''],
  ['both ends remember it', MOUSE, 'CALL save_address', ''],
  ['both ends remember it', MOUSE, 'MOV A,@BUTTON_PINS | AND A,buttons', 'NOP | AND A,buttons'],
  ['only after its button', RECEIVER, 'JBS paired | BS pairing', 'BS pairing'],
  ['only after its button', RECEIVER, 'CALL scan_pair_button', ''],
  ['pairs although', MOUSE, 'DJZ offers_left | JMP pair_offer', ''],
  ["only the receiver's button", RECEIVER, 'JMP end_pairing', 'RET'],
  ["only the receiver's button", RECEIVER, 'XOR A,@OFFER_HEADER', 'CLRA'],
  ["only the mouse's button", MOUSE, 'JMP pair_over', ''],
  ['reports its motion', INPUTS, 'COUNT_STEP 2,moved_wheel,0', ''],
  ['loses nothing', MOUSE, 'JBC Z | JMP delivered', 'JMP delivered'],
  ['doubles nothing', RECEIVER, 'RET ; a repeat', 'NOP'],
  ['not jammed', RECEIVER, 'CALL radio_next_channel', ''],
  ['not jammed', MOUSE, 'CALL radio_next_channel | DJZ', 'DJZ'],
  ['a short outage', INPUTS, 'OR unsent,A', ''],
  ['faster than the host polls', RECEIVER, 'BS click_waits', ''],
  ['half a second late', MOUSE, 'DJZ tries_left', ''],
  ['lets go of a held button', RECEIVER, 'CALL count_to_release', ''],
  ['lets go of a held button', MOUSE, 'JBS Z | MOV awake_timer,A', ''],
  ['if it has no receiver', INPUTS, 'XOR A,contacts | JBC Z | JMP follow_contacts', 'XOR A,contacts'],
  ['a new battery', MOUSE, 'CALL empty_packet | main_loop:', 'CALL empty_packet | CALL take_inputs | main_loop:'],
  ['sleeps with its radio off', MOUSE, 'BC radio_enable', ''],
  ['sleeps with its radio off', INPUTS, 'SLEP', 'NOP'],
  ['sleeps with its radio off', INPUTS, 'LOAD WKCR,@0xFF', 'LOAD WKCR,@0x0F'],
  ['on suspend', RECEIVER, 'BC radio_enable', ''],
  ['on suspend', RECEIVER, 'after_sleep:', 'after_sleep: RET'],
])('the scenario "%s" fails if %s lacks %s', (words, file, from, to) => {
  const changed = `${FOLDER}/${file}`;
  const source = replaced(decodeText(DISK.read(changed) as Uint8Array, file), from, to);
  const reader = new ProjectReader({
    list: (path) => DISK.list(path),
    read: (path) => (path === changed ? source : DISK.read(path)),
  });
  const { scenarios, settings, board } = reader.suite(`${FOLDER}/wireless.test.yaml`);
  const firmware = reader.build(settings);
  expect(firmware.diagnostics).toEqual([]);
  const scenario = scenarios.find(({ name }) => name.includes(words))!;
  expect(complete(runScenario(scenario, firmware, board())).failure?.code).toBe('unmet-expectation');
});

describe('once paired', () => {
  const act = (board: Board, part: string, action: string, value?: Input['value']) =>
    board.act({ part, action, value });
  const wait = (board: Board, time: string) => board.runFor(ticks(time));
  const controls = (board: Board) => board.read('usb-host', 'controls');
  const warnings = (board: Board) => board.boards.flatMap(({ circuit }) => circuit.warnings.entries);

  function paired() {
    const board = exampleBoard('wireless');
    act(board, 'mouse.pair', 'press');
    wait(board, '40ms');
    act(board, 'mouse.pair', 'release');
    wait(board, '300ms');
    return board;
  }

  test('each phase of each encoder wakes the mouse, from either level', () => {
    const board = paired();
    for (const axis of ['x', 'y', 'wheel']) {
      // Out and back, since a wheel's detent begins with another phase each way.
      for (const by of axis === 'wheel' ? [1, 1, -1, -1] : [1, 1, 1, 1]) {
        wait(board, '550ms');
        expect(board.boards[1].chip.power.mode).toBe('powerDown');
        const before = (controls(board) as Record<string, number>)[axis];
        act(board, `mouse.${axis}`, 'turn', by);
        wait(board, '50ms');
        expect(controls(board)).toMatchObject({ [axis]: before + by });
      }
    }
  });

  test('a press arrives that comes just as the mouse falls asleep', () => {
    const board = paired();
    const { power } = board.boards[1].chip;
    const start = board.save();
    const stop = power.fellAsleep.listen(() => board.stop());
    wait(board, '1 s');
    stop();
    const asleep = board.now;
    board.restore(start);
    board.runUntil(asleep - ticks('1ms'));
    for (let early = board.save(); board.now < asleep + ticks('50us'); early = board.save()) {
      act(board, 'mouse.left', 'press');
      wait(board, '50ms');
      expect(controls(board)).toMatchObject({ button1: 1 });
      board.restore(early);
      wait(board, '25us');
    }
  });

  test('all motion arrives exactly once, whatever is lost and whichever channel is free', () => {
    const board = paired();
    const start = board.save();
    const move = fc.record({
      by: fc.integer({ min: -60, max: 60 }),
      free: fc.constantFrom(5, 29, 53, 77),
      pause: fc.constantFrom('250ms', '500ms', '520ms', '700ms'),
    });
    const loss = fc.record({ chance: fc.constantFrom(0, 0.2, 0.4), seed: fc.nat(1000) });
    fc.assert(
      fc.property(fc.array(move, { minLength: 1, maxLength: 3 }), loss, loss, (moves, packets, acks) => {
        board.restore(start);
        act(board, 'mouse.radio', 'lose', packets);
        act(board, 'radio', 'lose', acks);
        for (const { by, free, pause } of moves) {
          act(board, 'radio', 'unjam');
          act(
            board,
            'radio',
            'jam',
            [5, 29, 53, 77].filter((channel) => channel !== free),
          );
          act(board, 'mouse.x', 'turn', by);
          wait(board, pause);
        }
        wait(board, '300ms');
        const x = moves.reduce((sum, { by }) => sum + by, 0);
        expect([controls(board), warnings(board)]).toMatchObject([{ x }, []]);
      }),
      { numRuns: 10 },
    );
  });

  test.each([
    [[100, 27], 127],
    [[127, 127], 127],
    [[-100, -27], -127],
    [[-100, -28], -127],
    [[-127, -127], -127],
    [[127, -127, -5], -5],
  ])('motion of %j between two polls is reported as %d', (moves, sum) => {
    const board = paired();
    act(board, 'mouse.battery', 'off');
    wait(board, '6ms');
    // The first takes the endpoint, so that the others have to wait together.
    for (const [index, by] of [0, ...moves].entries())
      act(board, 'radio', 'inject', [0x70 + index, 0, by & 0xff, Number(index === 0)]);
    wait(board, '50ms');
    expect(controls(board)).toMatchObject({ x: sum, y: 1 });
  });
});

test.each([
  [MOUSE, /^Stack:[^]*\nRun: checked.*\nNo findings.\n$/],
  [RECEIVER, /^.*note: of the peers.*\n\nStack:[^]*\nUSB: checked.*\nNo findings.\n$/],
])('em78 check finds nothing in %s', async (file, output) => {
  const { status, stdout } = await command(['check', `${FOLDER}/${file}`]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(output)]);
});
