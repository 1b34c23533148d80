import { describe, expect, it } from 'vitest';
import { radioFirmware, radioSystem, RECEIVER, sender, write } from '../../test/support/radio.js';
import { nextRandom } from '../base/random.js';
import { MICROSECOND, MILLISECOND, SECOND } from '../base/time.js';
import type { Board } from '../board/board.js';
import { AIR_LEAD } from './air.js';

/** Its radio takes and acknowledges 15 packets while the chip sleeps. */
const SLEEPING_RECEIVER = radioFirmware(0x59, 'NOP').replace('loop:', `${write(0x45, 0xf0)} | SLEP | loop:`);
/** Sends a packet, and sleeps until the watchdog starts it afresh. */
const SLEEPING_SENDER = radioFirmware(
  0x56,
  `${write(0x7f, 1, 2)} | MOV A,@0 | CONTW | MOV A,@0xF7 | IOW IOCE | CLR 0x14 | late: ${'NOP | '.repeat(12)} DJZ 0x14 | JMP late | SLEP`,
);
const SYSTEMS = {
  'busy chips': [RECEIVER, sender(250), sender(171)],
  'a sleeping receiver': [SLEEPING_RECEIVER, sender(250)],
  'a sleeping peer': [sender(250), SLEEPING_RECEIVER],
  'sleeping senders': [RECEIVER, SLEEPING_SENDER, `NOP | NOP | ${SLEEPING_SENDER}`, SLEEPING_SENDER],
  'sleepers alone': [SLEEPING_SENDER, SLEEPING_RECEIVER],
};
const END = 30 * MILLISECOND;

function logged(board: Board) {
  const log: string[] = [];
  board.air.packets.listen(({ start, kind, fate }) => log.push(`${start} ${kind} ${fate}`));
  return () => ({ log: log.toSorted(), state: board.save() });
}

describe.each(Object.entries(SYSTEMS))('with %s', (_, sources) => {
  // All in steps of a microsecond, which is as good as at once.
  const reference = radioSystem(sources);
  const expected = logged(reference);
  for (let time = 0; time <= END; time += MICROSECOND)
    for (const { loop } of reference.boards) loop.runUntil(time);

  it('gives what the chips would give at once', () => {
    expect(expected().log.length).toBeGreaterThan(5);
    for (const engine of ['compiled', 'interpreter'] as const) {
      const board = radioSystem(sources, engine);
      const outcome = logged(board);
      board.runUntil(END);
      expect(outcome()).toEqual(expected());
    }
  });

  it('is the same whoever leads, however it is sliced, stopped or limited', () => {
    const main = radioSystem(sources);
    const outcome = logged(main);
    const random = { seed: 7 };
    const below = (limit: number) => Math.floor(limit * nextRandom(random));
    const { boards } = main;
    main.air.packets.listen(() => below(2) && main.stop());
    for (const { loop } of boards.slice(1)) loop.inspect({ before: () => below(300) === 0 });
    while (main.now < END) {
      const board = boards[below(boards.length)];
      const cycles = below(2) ? board.chip.cpu.clock.cycles + 1 + below(500) : undefined;
      board.runUntil(Math.min(END, main.now + below(MILLISECOND)), cycles);
      expect(boards.map(({ now }) => now)).toEqual(boards.map(() => main.now));
    }
    main.runUntil(END);
    expect(outcome()).toEqual(expected());
  });
});

describe('a stop', () => {
  const stoppingAt = (board: Board, cycle: number) =>
    board.loop.inspect(() => board.chip.cpu.clock.cycles === cycle);
  const idle = 'NOP | '.repeat(900) + 'NOP';

  it('is exact on the one chip that is inspected', () => {
    const main = radioSystem([idle, idle]);
    stoppingAt(main.boards[1], 777);
    main.runUntil(SECOND);
    expect(main.boards.map(({ now }) => now)).toEqual([777 * 32, 777 * 32]);
  });

  it('pauses a chip that follows at the very moment, and ends the run with the turn', () => {
    const main = radioSystem([idle, idle]);
    const [, peer] = main.boards;
    const pauses: number[] = [];
    peer.loop.paused.listen(() => pauses.push(peer.now));
    stoppingAt(main, 5000);
    for (const cycle of [777, 779]) stoppingAt(peer, cycle);
    main.runUntil(SECOND);
    expect(pauses).toEqual([777 * 32, 779 * 32]);
    expect(peer.now).toBe(main.now);
    expect(main.now - 777 * 32).toBeLessThanOrEqual(AIR_LEAD);
  });

  it('at a cycle limit is exact while another chip is inspected', () => {
    const main = radioSystem([idle, idle]);
    stoppingAt(main.boards[1], 5000);
    main.runUntil(SECOND, 777);
    expect(main.boards.map(({ now }) => now)).toEqual([777 * 32, 777 * 32]);
  });
});

it('gives a sleeping chip no turns', () => {
  const main = radioSystem(['NOP', 'SLEP', 'SLEP']);
  main.runFor(MILLISECOND);
  const { loop } = main;
  const runUntil = loop.runUntil.bind(loop);
  let turns = 0;
  loop.runUntil = (...limits) => (turns++, runUntil(...limits));
  main.runFor(SECOND);
  expect([turns, main.boards[2].now]).toEqual([1, SECOND + MILLISECOND]);
});
