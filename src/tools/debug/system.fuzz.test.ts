import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pinNamed } from '../../../test/support/device.js';
import { radioFirmware, radioSystem, RECEIVER, sender, write } from '../../../test/support/radio.js';
import { complete } from '../../base/task.js';
import { MICROSECOND, MILLISECOND } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { BYTE } from '../../isa/core.js';
import { DebugConsole } from './console/console.js';
import { DebugSession, type Stop } from './session.js';

const END = 6 * MILLISECOND;
const TIMED = `JMP begin | CLR INT_FLAGS | INC 0x14 | RETI
  begin: CLR 0x10 | CLR 0x11 | CLR 0x12 | CLR 0x14 | MOV A,@1 | IOW INT_MASK | CLRA | CONTW | CLR TCC | ENI
  loop: ${'NOP | '.repeat(20)} MOV A,@20 | MOV 0x11,A | next: DJZ 0x11 | JMP next | INC 0x12 | JMP loop`;
const SLEEPER = radioFirmware(0x59, 'NOP').replace('loop:', `${write(0x45, 0xf0)} | SLEP | loop:`);
const SYSTEMS = [
  [RECEIVER, sender(40)],
  // The twins tie at every instruction.
  [RECEIVER, sender(40), sender(40)],
  [sender(25), TIMED, RECEIVER],
  [SLEEPER, sender(30), TIMED],
];

/** Something that happened. A run forwards stops for it at `time`, and one backwards at `backTime`. */
interface Fact {
  board: string;
  what: string;
  time: number;
  backTime: number;
  /** What 0x11 held then. */
  value: number;
}

/** Without the debugger: every instruction of every board is looked at, in steps that are as good as at once. */
function factsOf(sources: string[]) {
  const main = radioSystem(sources, 'interpreter');
  const facts: Fact[] = [];
  for (const board of main.boards) {
    const { cpu } = board.chip;
    const { clock } = cpu;
    const note = (what: string, time: number, backTime = time) =>
      facts.push({ board: board.name, what, time, backTime, value: cpu.peek(0x11) & BYTE });
    const bytes = () => [0x10, 0x12, 0x14].map((address) => [address, cpu.peek(address) & BYTE]);
    let [start, before] = [0, bytes()];
    board.loop.inspect({
      before: (pc) => (([start, before] = [board.now, bytes()]), note(`break ${pc}`, start), false),
      after() {
        for (const [index, [address, byte]] of bytes().entries())
          if (byte !== before[index][1]) note(`watch -change ${address}`, start + 1, start);
        return false;
      },
    });
    cpu.interrupted.listen(() => note('catch interrupt', clock.time + 1));
    for (const pin of ['P64', 'P66'])
      board.circuit.nets.watch([pinNamed(pin)], () =>
        clock.inBurst
          ? note(`catch pin ${pin}`, clock.time + 1, clock.time)
          : note(`catch pin ${pin}`, board.now),
      );
    main.air.packets.listen(
      ({ sender, end }) => sender.circuit === board.circuit && note('catch radio sent', end),
    );
    main.air.receptions.listen(
      ({ receiver }) => receiver.circuit === board.circuit && note('catch radio received', board.now),
    );
  }
  for (let time = 0; time <= END; time += MICROSECOND)
    for (const { loop } of main.boards) loop.runUntil(time);
  return facts.sort((a, b) => a.time - b.time);
}

interface Wish {
  board: string;
  what: string;
  isOdd: boolean;
  ignored: number;
  logs: boolean;
}

function wishesFor(facts: Fact[]) {
  const boards = [...new Set(facts.map(({ board }) => board))];
  const among = (prefix: string) =>
    fc.constantFrom(...new Set(facts.map(({ what }) => what).filter((what) => what.startsWith(prefix))));
  // Some are on several boards, for the sake of ties.
  const wish = fc
    .record({
      on: fc.subarray(boards, { minLength: 1 }),
      what: fc.oneof(among('break'), among('break'), among('watch'), among('catch')),
      isOdd: fc.boolean(),
      ignored: fc.constantFrom(0, 0, 1, 5),
      logs: fc.constantFrom(false, false, true),
    })
    .map(({ on, what, logs, ...rest }) =>
      on.map((board): Wish => ({ ...rest, board, what, logs: logs && what.startsWith('break') })),
    );
  return fc.array(wish, { minLength: 1, maxLength: 4 }).map((all) => all.flat());
}

function commandOf({ board, what, isOdd, logs }: Wish) {
  const text = what.replace(/^(\w+( -change)?) /, `$1 ${board}.`) + (isOdd ? ' if [0x11] & 1' : '');
  return logs ? `${text.replace('break', 'log')}, ${board} {/u [0x11]}` : text;
}

/** As `TIME: NUMBERS`, in the order of time. */
function grouped(hits: { time: number; id: number }[]) {
  const times = [...new Set(hits.map(({ time }) => time))].sort((a, b) => a - b);
  return times.map((time) =>
    describe(
      time,
      hits.flatMap((hit) => (hit.time === time ? hit.id : [])),
    ),
  );
}

const describe = (time: number, ids: number[]) => `${time}: ${ids.toSorted((a, b) => a - b).join(' ')}`;

/** Each stop costs a replay, so a run is followed only so far. */
const MOST_STOPS = 25;

test.each(SYSTEMS.map((sources, index) => [index, sources] as const))(
  'random breakpoints in system %i stop where a look at every instruction says, in both directions',
  (_, sources) => {
    const facts = factsOf(sources);
    expect(facts.some(({ what }) => what === 'catch radio sent')).toBe(true);
    const plain = radioSystem(sources);
    const powerOn = plain.save();
    const settings = fc.record({
      from: fc.oneof(fc.constant(0), fc.nat(END / 2)),
      slice: fc.constantFrom(END, 333 * MICROSECOND, 6400),
      focus: fc.nat(sources.length - 1),
      engine: fc.constantFrom('compiled' as const, 'interpreter' as const),
    });
    const property = fc.property(wishesFor(facts), settings, (wishes, { from, slice, focus, engine }) => {
      const session = new DebugSession(radioSystem(sources, engine));
      const { main, player } = session;
      player.recording.spacing = MILLISECOND / 2;
      complete(session.resume(from));
      const debug = new DebugConsole(session, () => {});
      for (const [index, wish] of wishes.entries()) {
        debug.begin(commandOf(wish));
        debug.begin(`ignore ${index + 1} ${wish.ignored}`);
      }
      session.board = main.boards[focus];
      const logged: string[] = [];
      session.logged.listen(({ text }) => logged.push(text));
      // What a board did past a stop must not be told to a log a second time.
      const edges: string[] = [];
      for (const board of main.boards)
        board.circuit.nets.watch([pinNamed('P62')], () => {
          if (player.isFresh) edges.push(`${board.name} ${board.now}`);
        });
      const met = facts.flatMap((fact) =>
        wishes.flatMap((wish, index) =>
          wish.board === fact.board && wish.what === fact.what && (!wish.isOdd || fact.value & 1)
            ? { ...fact, ...wish, id: index + 1 }
            : [],
        ),
      );
      const told = ({ hits }: Stop) => {
        expect(main.boards.map(({ now }) => now)).toEqual(main.boards.map(() => main.now));
        expect(hits.map(({ breakpoint }) => breakpoint.board)).toContain(session.board.name);
        return describe(
          main.now,
          hits.map(({ breakpoint }) => breakpoint.id),
        );
      };
      const expectPlain = (board: Board) => {
        plain.restore(powerOn);
        plain.runUntil(board.now);
        expect(board.save()).toEqual(plain.save());
      };

      const forwards: string[] = [];
      let isHeld = false;
      while (main.now < END && forwards.length < MOST_STOPS) {
        const stop = complete(session.resume(Math.min(END, main.now + slice)));
        if ((isHeld = stop.reason === 'breakpoint')) forwards.push(told(stop));
        expect(player.recording.end).toBe(main.now);
      }
      expectPlain(main);
      expect(edges).toEqual([...new Set(edges)]);
      const end = main.now;
      // An instruction that starts at a time belongs to the run after it, unless the run stops there for a hit.
      const inRun = met.filter(({ what, time }) =>
        what.startsWith('break') ? time >= from && time < end + Number(isHeld) : time > from && time <= end,
      );
      const counts = wishes.map(() => 0);
      const due = inRun.filter(({ id, ignored }) => ++counts[id - 1] > ignored);
      expect(forwards).toEqual(grouped(due.filter(({ logs }) => !logs)));
      expect(session.breakpoints.map(({ hitCount }) => hitCount)).toEqual(counts);
      // Within a tick, their order is open.
      const logs = due.filter(({ logs }) => logs);
      const sorted = (texts: string[]) => texts.map((text, index) => `${logs[index]?.time} ${text}`).sort();
      expect(sorted(logged)).toEqual(sorted(logs.map(({ board, value }) => `${board} ${value}`)));

      const backwards: string[] = [];
      for (
        let stop;
        backwards.length < MOST_STOPS && (stop = complete(session.resumeBack())).reason !== 'start';
      )
        backwards.push(told(stop));
      const past = met.filter(({ logs, time }) => !logs && time < end);
      const stops = grouped(past.map(({ id, backTime }) => ({ id, time: backTime })));
      expect(backwards).toEqual(stops.reverse().slice(0, MOST_STOPS));
      expectPlain(main);
    });
    fc.assert(property, { numRuns: Math.ceil((fc.readConfigureGlobal().numRuns ?? 100) / 10) });
  },
);
