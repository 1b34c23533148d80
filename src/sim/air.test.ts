import { expect, test } from 'vitest';
import { radioBoard, radioSystem, RECEIVER, sender } from '../../test/support/radio.js';
import { nextRandom } from '../base/random.js';
import { MILLISECOND, NEVER } from '../base/time.js';
import type { Board } from '../board/board.js';
import { AIR_LEAD, Antenna } from './air.js';
import type { EngineName } from './engine.js';

function system(engine: EngineName = 'compiled') {
  const { boards, air } = radioSystem([RECEIVER, sender(250), sender(171)], engine);
  const log: string[] = [];
  const received: (readonly number[])[] = [];
  air.packets.listen(({ sender, start, end, payload, fate }) => {
    const index = boards.findIndex(({ circuit }) => circuit === sender.circuit);
    log.push(`${String(end).padStart(9)} ${start} ${index} ${payload.join()} ${fate}`);
  });
  air.receptions.listen(({ kind, payload }) => kind === 'data' && received.push(payload));
  boards[1].act({ part: 'radio', action: 'lose', value: { chance: 0.1, seed: 3 } });
  boards[2].act({ part: 'radio', action: 'damage', value: { chance: 0.1, seed: 4 } });
  return {
    boards,
    log,
    received,
    outcome: () => ({ log: log.toSorted(), state: boards[0].save() }),
  };
}

/** `choose` gives the next board, and the share that it takes of the time that the lead allows it. */
function advance(boards: Board[], until: number, choose: (turn: number) => [number, number]) {
  for (let turn = 0; boards.some(({ now }) => now < until); turn++) {
    const [index, share] = choose(turn);
    const board = boards[index];
    const limit = Math.min(
      until,
      ...boards.filter((other) => other !== board).map(({ now }) => now + AIR_LEAD),
    );
    board.loop.runUntil(board.now + Math.ceil((limit - board.now) * share));
  }
}

const forwards = (turn: number): [number, number] => [turn % 3, 1];
const backwards = (turn: number): [number, number] => [2 - (turn % 3), 1];
const atRandom = (state: { seed: number }) => (): [number, number] => [
  Math.floor(3 * nextRandom(state)),
  Math.min(1, 2 * nextRandom(state)),
];

function run(choose: (turn: number) => [number, number], engine?: EngineName) {
  const made = system(engine);
  advance(made.boards, 50 * MILLISECOND, choose);
  made.boards[0].act({ part: 'radio', action: 'jam' });
  advance(made.boards, 53 * MILLISECOND, choose);
  made.boards[0].act({ part: 'radio', action: 'unjam' });
  made.boards[0].act({ part: 'radio', action: 'inject', value: [7, 7] });
  advance(made.boards, 120 * MILLISECOND, choose);
  return made;
}

test('boards on one air give the same run in any order, in any slices and on either engine', () => {
  const { outcome, boards, received, log } = run(forwards);
  const fates = new Set(log.map((line) => line.split(' ').at(-1)));
  expect(fates).toEqual(new Set(['intact', 'collided', 'lost', 'damaged', 'jammed', 'cut-off']));
  expect(received.map(([first]) => first)).toEqual(expect.arrayContaining([250, 171]));
  // The last packet may still be in the FIFO.
  const sums = [received, received.slice(0, -1)].map(
    (list) => list.reduce((sum, [, last]) => sum + last, 0) % 256,
  );
  expect(sums).toContain(boards[0].chip.cpu.peek(0x13));

  expect(run(backwards).outcome()).toEqual(outcome());
  for (const seed of [1, 2, 3]) expect(run(atRandom({ seed })).outcome()).toEqual(outcome());
  expect(run(backwards, 'interpreter').outcome()).toEqual(outcome());
});

test('boards that are saved at any moment go on alike', () => {
  const [original, copy] = [system(), system()];
  const random = { seed: 5 };
  let time = 0;
  for (let count = 0; count < 300; count++) {
    const { state } = original.outcome();
    copy.boards[0].restore(JSON.parse(JSON.stringify(state)));
    time += Math.ceil(nextRandom(random) * 0.4 * MILLISECOND);
    for (const { boards } of [original, copy]) advance(boards, time, forwards);
    expect(JSON.stringify(copy.outcome())).toBe(JSON.stringify(original.outcome()));
    // What the copy holds before the next restore must not help it.
    const logged = copy.log.length;
    advance(copy.boards, time + Math.ceil(nextRandom(random) * 0.2 * MILLISECOND), forwards);
    copy.log.length = logged;
  }
  expect(original.received.length).toBeGreaterThan(5);
});

test('old packets are forgotten', () => {
  const { boards, log } = run(forwards);
  expect(log.length).toBeGreaterThan(200);
  for (const { transmissions } of boards[0].air.antennas) expect(transmissions.length).toBeLessThan(20);
});

test('nothing can be announced as late as the lead', () => {
  const { air, circuit } = radioBoard('', []);
  const antenna = new Antenna(air, { name: 'test', circuit }, 'test');
  const carrier = { channel: 0, end: NEVER, frame: null, isInjected: false, fault: null };
  expect(() => antenna.send({ ...carrier, start: AIR_LEAD })).toThrow('too late');
  antenna.send({ ...carrier, start: AIR_LEAD + 1 });
  expect([air.isBusy(0, AIR_LEAD), air.isBusy(0, AIR_LEAD + 1)]).toEqual([false, true]);
});
