import { describe, expect, test } from 'vitest';
import { ticks } from '../../../../test/support/board.js';
import { radioSystem, RECEIVER, sender } from '../../../../test/support/radio.js';
import { SYSTEM_FILES } from '../../../../test/support/system.js';
import { memoryFiles } from '../../../base/file-system.js';
import { complete } from '../../../base/task.js';
import { Board } from '../../../board/board.js';
import { BoardReader } from '../../../board/board-reader.js';
import { parseExpression } from '../../../board/expression.js';
import { DebugSession } from '../session.js';
import { DebugConsole } from './console.js';

function systemOf(changed: Record<string, string> = {}) {
  const reader = new BoardReader(memoryFiles({ ...SYSTEM_FILES, ...changed }));
  return new Board(reader.build(reader.settingsOf('main.asm')), reader.board('board.yaml'));
}

/** Gives a function that runs commands, and gives what the last of them wrote. */
function debugging(main = systemOf()) {
  let output: string[] = [];
  const debug = new DebugConsole(new DebugSession(main), (line) => output.push(line));
  debug.patience = ticks('20ms');
  const run = (...lines: string[]) => {
    for (const line of lines) {
      output = [];
      complete(debug.execute(line));
    }
    return output.join('\n');
  };
  const reload = (changed: Record<string, string>) => {
    output = [];
    debug.replaceSession(new DebugSession(systemOf(changed)));
    return output.join('\n');
  };
  return { run, reload, debug, main };
}

describe('the focus', () => {
  test('is listed and chosen, and a stop on another board moves it', () => {
    const { run } = debugging();
    expect(run('board')).toMatch(/^\* main +EM78M611E\w* +0x0000.*\n {2}left-pad /);
    expect(run('break left-pad.send')).toBe(
      'Breakpoint 1 set on left-pad at 0x0003 in send (pad/main.asm:8)',
    );
    expect(run('continue')).toMatch(
      /^Breakpoint 1 on left-pad: send\nThe focus moves to left-pad\.\nleft-pad: 0x0003 /,
    );
    expect(run('print count')).toBe('count = 0xFF');
    expect(run('continue')).not.toContain('focus');
    expect(run('board MAIN')).toMatch(/^main: /);
    expect(run('until left-pad.again')).toMatch(/^The focus moves to left-pad\.\nleft-pad: 0x0002 /);
  });

  test('is what steps, in both directions, while the others keep time', () => {
    const { run, main } = debugging();
    const lineAfter = (command: string) => /^left-pad: .*\((.*)\)/.exec(run(command))?.[1];
    run('board left-pad', 'until send');
    const moment = main.save();
    expect(['step', 'finish', 'next'].map(lineAfter)).toEqual([
      'lib.inc:1',
      'pad/main.asm:9',
      'pad/main.asm:10',
    ]);
    expect(main.now).toBe(main.boards[1].now);
    expect(['back', 'reverse-next'].map(lineAfter)).toEqual(['pad/main.asm:9', 'pad/main.asm:8']);
    expect(main.save()).toEqual(moment);
  });

  test("a step that ends as another board's breakpoint is due tells of it, once", () => {
    const { run } = debugging();
    expect(run('break left-pad.1', 'step')).toMatch(/^Breakpoint 1 on left-pad/);
    expect(run('continue 1ms', 'breakpoints')).toBe('1  left-pad  1  (hit once)');
  });

  test.each([
    ['goto start', 0],
    ['back', 1],
  ])("after %s, another board's breakpoint on that tick is still to come, once", (line, address) => {
    const { run, main } = debugging();
    run('step 2', `break left-pad.${address}`, line);
    const { now } = main;
    expect(run('continue')).toMatch(/^Breakpoint 1 on left-pad/);
    expect(main.now).toBe(now);
    expect(run('board main', 'continue 1ms', 'breakpoints')).toContain('(hit once)');
  });

  test('passes the breakpoint that it has been shown at, also after it has moved', () => {
    const { run } = debugging();
    expect(run('break 0', 'goto start', 'board left-pad', 'continue 1ms')).not.toContain('Breakpoint');
  });
});

describe('a line', () => {
  test.each([
    ['main.asm:5', ['main at 0x0001']],
    ['pad/main.asm:8', ['left-pad at 0x0003']],
    ['left-pad.main.asm:8', ['left-pad at 0x0003']],
    ['left-pad.:8', ['left-pad at 0x0003']],
    ['lib.inc:1', ['main at 0x0004', 'left-pad at 0x0006']],
    ['main.lib.inc:1', ['main at 0x0004']],
    ['lib.inc:3', ['left-pad at 0x0007']],
  ])('%s is on %j', (place, expected) => {
    expect(
      debugging()
        .run(`break ${place}`)
        .match(/\S+ at \w+/g),
    ).toEqual(expected);
  });

  test('that boards share is left out where its condition makes no sense', () => {
    expect(debugging().run('break lib.inc:1 if level == 0')).toMatch(
      /^Breakpoint 1 set on left-pad .*\nNone is set on main: unknown name 'level'$/,
    );
  });

  test('logs with its board, in the order of time', () => {
    const { run } = debugging();
    // In cycles, main is there at 4, 12 and 20, and the pad at 5 and 15.
    const logged = run('log lib.inc:1, {cycles}', 'continue 7us').split('\n').slice(0, 5);
    expect(logged).toEqual(['main: 4', 'left-pad: 5', 'main: 12', 'left-pad: 15', 'main: 20']);
  });
});

describe('a prefix', () => {
  test.each([
    ['left-pad.count', '0x30'],
    ['LEFT-PAD.[0x18]', '0x30'],
    ['left-pad.[count].4', '1'],
    ['[left-pad.count + 1] + count', '0x07'],
    ['left-pad.count.4', '1'],
    ['left-pad.count-count', '0x2B'],
    ['count-left-pad.level', '0x03'],
    ['left-pad.(count + level + main.count)', '0x37'],
    ['&left-pad.count', '0x18'],
    ['left-pad.cycles', '3'],
  ])('in %s gives %s', (text, value) => {
    const { run } = debugging();
    run('goto 1us', 'set count = 5', 'set left-pad.count = 0x30', 'set [left-pad.0x19] = count - 3');
    expect(run(`print ${text}`)).toBe(`${text} = ${value}`);
  });

  test('gives no target that could be used on the wrong board', () => {
    const main = systemOf();
    for (const text of ['left-pad.count', '(left-pad.[0x18])', 'left-pad.(count)'])
      expect(parseExpression(main, text)).toMatchObject({ elsewhere: { board: { name: 'left-pad' } } });
    expect(parseExpression(main, 'left-pad.count').target).toBeUndefined();
  });

  test("loses to a name of the firmware's own", () => {
    const { run } = debugging(
      systemOf({
        'main.asm': 'pad == 0x10\ntop: CLR pad\nJMP top',
        'board.yaml': 'peers: [{ name: pad, firmware: pad/main.asm }]',
      }),
    );
    expect(run('set pad = 8', 'set pad.count = 1', 'print pad.3 + pad.count')).toContain('= 0x02');
  });

  test.each([
    ['break loop if left-pad.count == 1', 'reads only its own board'],
    ['watch left-pad.count if main.count', 'reads only its own board'],
    ['log loop, {left-pad.count}', 'reads only its own board'],
    ['print main.[left-pad.count]', 'is on one board'],
    ['set [1 + left-pad.count] = 1', 'is on one board'],
    ['watch count + left-pad.[0x18]', 'is on one board'],
    ['break 1 + left-pad.send', 'is on one board'],
    ['set PC = left-pad.send', 'is no code of main'],
    ['print level', "unknown name 'level'"],
    ['break left-pad.loop', "unknown name 'loop'"],
    ['break main.inc:3', "no source 'main.inc'"],
    ['catch left-pad.radio', 'has no radio'],
    ['board pad', "no board 'pad'"],
  ])('%s is refused', (line, message) => {
    const { run, debug } = debugging();
    expect(() => run(line)).toThrow(message);
    expect([debug.session.board.name, debug.session.breakpoints]).toEqual(['main', []]);
  });

  test('in a change is recorded, and replays on that board alone', () => {
    const { run, debug, main } = debugging();
    run(
      'goto 1ms',
      'set left-pad.level = 7',
      'board left-pad',
      'press fire main.connect',
      'set main.PC = loop',
    );
    expect(debug.session.player.recording.changes.map(({ change }) => change)).toEqual([
      { board: 'left-pad', location: 0x19, value: 7 },
      { part: 'left-pad.fire', action: 'press' },
      { part: 'connect', action: 'press' },
      { pc: 1 },
    ]);
    run('goto 2ms');
    const state = main.save();
    run('goto start', 'goto end');
    expect(main.save()).toEqual(state);
    expect(run('who level')).toMatch(/^\[0x19\] was written by the debugger: 0x07 on left-pad at 1 ms/);
    expect(run('who main.[0x19]')).toMatch(/^\[0x19\] on main has not been written/);
    expect(run('who main.count')).toMatch(/by 0x0001 in loop \(main.asm:5\)/);
  });

  test('keeps a display on its board', () => {
    const { run } = debugging();
    run('display count', 'display /d count + 1', 'display left-pad.count', 'step 3', 'board left-pad');
    expect(run('display')).toBe('1: main.count = 0x01\n2: main.(count + 1) = 2\n3: left-pad.count = 0xFF');
  });

  test.each([
    ['break le', ['left-pad.']],
    ['break left-pad.s', ['left-pad.send', 'left-pad.shared']],
    ['print left-pad.[lev', ['level']],
    ['watch left-pad.count if lev', ['level']],
    ['press left-pad.', ['left-pad.fire']],
    ['act left-pad.f', ['left-pad.fire']],
    ['catch left-pad.w', ['left-pad.warning']],
    ['board l', ['left-pad']],
  ])('completes %s', (line, words) => {
    expect(debugging().debug.complete(line)[0]).toEqual(words);
  });
});

describe('hits of two boards', () => {
  const CYCLE = 32;
  /** The pad's loop takes 10 cycles, and has its DEC at cycle 2 and its JMP at 10. */
  function pressedAt(time: number) {
    const board = SYSTEM_FILES['board.yaml'].replace('}]', '}, { type: resistor, pin: P50 }]');
    const { run, debug, main } = debugging(systemOf({ 'board.yaml': board }));
    complete(debug.session.goTo(time));
    run('press connect', 'goto +250us', 'catch pin P50 falling');
    return { run, main };
  }

  test('on the tick where a stretch of a search ends are one stop', () => {
    const { run, main } = pressedAt(3000 * CYCLE);
    expect(run('break pad/main.asm:10 if cycles == 3000', 'reverse-continue')).toMatch(
      /^Breakpoint 1 on main.*\nBreakpoint 2 on left-pad/,
    );
    expect(main.now).toBe(3000 * CYCLE);
  });

  test('that both follow in one turn are taken in the order of time', () => {
    const { run } = debugging(radioSystem(Array(3).fill('NOP | '.repeat(40))));
    run('break 30', 'break p1.20', 'break p2.10');
    const boards = [1, 2, 3].map(() => /^Breakpoint \d on (\w+)/.exec(run('board main', 'continue'))?.[1]);
    expect(boards).toEqual(['p2', 'p1', 'main']);
  });

  test('a tick apart are two stops backwards', () => {
    const { run, main } = pressedAt(3002 * CYCLE + 1);
    expect(run('watch left-pad.count if cycles == 3003', 'reverse-continue')).toMatch(
      /^Breakpoint 1 on main/,
    );
    expect(run('reverse-continue')).toMatch(/^Watchpoint 2 on left-pad/);
    expect(main.now).toBe(3002 * CYCLE);
  });

  test.each(['main', 'p1'])('see a change of their own tick, with %s in the lead', (leader) => {
    const { run, main } = debugging(radioSystem([RECEIVER, sender(250)]));
    run('catch p1.radio sent', 'continue', 'set [0x20] = 7');
    const { now } = main;
    run('condition 1 [0x20] == 7', 'goto start', `board ${leader}`, 'break loop if 0', 'continue');
    expect(main.now).toBe(now);
  });
});

test('a search skips by the footprints of the board that it is about', () => {
  const { run, debug } = debugging();
  let replayed = 0;
  run('goto 2s');
  debug.session.player.advanced.listen(() => replayed++);
  expect(run('watch left-pad.level', 'reverse-continue')).toMatch(/^Watchpoint 1 on left-pad/);
  const forPad = replayed;
  // The same address is never written on the main board, so nothing is replayed.
  run('delete', 'goto end', 'watch main.0x18');
  replayed = 0;
  expect(run('reverse-continue')).toMatch(/start of the history/);
  expect([forPad > 0, replayed]).toEqual([true, 0]);
});

test('breakpoints and the focus move to another build, where their boards are', () => {
  const { run, reload } = debugging();
  run('break pad/main.asm:8', 'watch left-pad.count if count == 0xFD', 'board left-pad');
  const moved = `\n\n${SYSTEM_FILES['pad/main.asm'].replace('0x18', '0x1A')}`;
  expect(reload({ 'pad/main.asm': moved })).toBe('Breakpoint 1 moves to pad/main.asm:10');
  expect(run('where')).toMatch(/^left-pad: /);
  expect(run('disable 1', 'continue')).toMatch(
    /^Watchpoint 2 on left-pad: \[0x1A\] was written: 0xFE → 0xFD/,
  );
  expect(reload({ 'board.yaml': '' })).toMatch(/Watchpoint 2 is disabled: there is no board 'left-pad'/);
  reload({});
  expect(run('continue')).toMatch(/^Watchpoint 2 on left-pad: \[0x18\]/);
});

test('the warnings of all boards are told, and can be caught', () => {
  const { run } = debugging(systemOf({ 'pad/main.asm': 'NOP\nRET' }));
  expect(run('catch left-pad.warning', 'continue')).toMatch(
    /^Warning on left-pad at .*\nBreakpoint 1 on left-pad/,
  );
  expect(run('board main', 'warnings')).toMatch(/pad\/main.asm:2.*on left-pad at .*\[stack-underflow\]/);
});

test('radio packets stop the board that sends them and the one that takes them', () => {
  const { run } = debugging(radioSystem([RECEIVER, sender(250)]));
  expect(run('catch p1.radio sent', 'catch radio received', 'continue')).toMatch(
    /^Breakpoint 1 on p1: radio sent data on channel \d+ to [\w ]+: fa 01\n/,
  );
  expect(run('continue')).toMatch(/^Breakpoint 2 on main: radio received data .*: fa 01\n/);
  expect(run('delete', 'catch p1.radio cut-off', 'continue')).toMatch(/: fa 04 \(cut-off\)\n/);
});
