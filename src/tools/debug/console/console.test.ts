import { describe, expect, test } from 'vitest';
import { Bench, exampleBoard, ticks } from '../../../../test/support/board.js';
import { complete } from '../../../base/task.js';
import type { Board } from '../../../board/board.js';
import { DebugSession } from '../session.js';
import { DebugConsole } from './console.js';

/** Gives a function that runs commands, and gives what the last of them wrote. Line 1 of a source is the header. */
function debugging(source: string | Board, parts: object[] = []) {
  const board = typeof source === 'string' ? new Bench(source, { parts }) : source;
  let output: string[] = [];
  const debug = new DebugConsole(new DebugSession(board), (line) => output.push(line));
  debug.patience = ticks('1s');
  const run = (...lines: string[]) => {
    for (const line of lines) {
      output = [];
      complete(debug.execute(line));
    }
    return output.join('\n');
  };
  const lineAfter = (...lines: string[]) => Number(/main\.asm:(\d+)\) at/.exec(run(...lines, 'where'))?.[1]);
  return { run, lineAfter, board, debug };
}

describe('steps', () => {
  const SOURCE = `INNER MACRO
    CLR 0x10
    CLR 0x11
    ENDM
OUTER MACRO
    NOP
    INNER
    CALL leaf
    ENDM
    CALL leaf
    OUTER
    NOP
    JMP the_end
leaf: NOP
    RET`;

  test('into go through calls and macros, and back retraces them', () => {
    const { lineAfter } = debugging(SOURCE);
    const lines = [15, 16, 12, 8, 4, 9, 15, 16, 13];
    expect(lines.map(() => lineAfter('step'))).toEqual(lines);
    expect(lines.map(() => lineAfter('back'))).toEqual([11, ...lines.slice(0, -1)].reverse());
  });

  test('over stay on their level, in both directions', () => {
    const { lineAfter } = debugging(SOURCE);
    expect([lineAfter('next'), lineAfter('next'), lineAfter('rn'), lineAfter('rn')]).toEqual([
      12, 13, 12, 11,
    ]);
    expect([lineAfter('next', 'step'), lineAfter('next'), lineAfter('next')]).toEqual([8, 9, 13]);
  });

  test('out leave a macro, or else a routine', () => {
    const { run, lineAfter } = debugging(SOURCE);
    expect(() => run('finish')).toThrow('outermost');
    expect(lineAfter('step', 'finish')).toBe(12);
    expect(run('step 2', 'backtrace')).toMatch(
      /macro INNER, called at main.asm:8\n.*macro OUTER, called at main.asm:12/,
    );
    expect([lineAfter('finish'), lineAfter('finish')]).toEqual([9, 13]);
    expect([lineAfter('back', 'reverse-finish'), lineAfter('reverse-finish')]).toEqual([9, 12]);
  });

  test('a line of a macro breaks in every expansion, and a line without code at the next', () => {
    const { run } = debugging('M MACRO | NOP | CLRA | ENDM | M | ; nothing | M');
    expect(run('break main.asm:4')).toMatch(/0x0001 .* and 1 more/);
    expect(run('break :7')).toContain('0x0002');
  });
});

describe('interrupts', () => {
  const SOURCE = `JMP start | BC TCC_IF | CALL leaf | RETI | leaf: RET
    start: CLRA | CONTW | MOV A,@1 | IOW INT_MASK | ENI | loop: CALL leaf | JMP loop`;

  test('are caught by source, shown in the call stack and stepped over', () => {
    const { run, board } = debugging(SOURCE);
    expect(run('catch interrupt ep0', 'catch interrupt tcc', 'continue')).toContain(
      'Breakpoint 2: interrupt by TCC\n0x0001',
    );
    expect(run('step 2', 'backtrace')).toMatch(/^#0 leaf .*\n#1 \(interrupt\) at 0x0002[^]*\(main program\)/);
    run('delete', 'until loop');
    for (let step = 0; step < 400; step++) {
      run('next');
      expect(board.chip.cpu.state.pc).toBeGreaterThanOrEqual(10);
    }
  });

  test('are profiled apart from what they interrupt', () => {
    const { run } = debugging(SOURCE);
    // Each takes 1 cycle to enter, then BC, CALL and RETI; the routine that it calls takes 2 more.
    const report = run('catch interrupt', 'continue', 'continue', 'continue', 'finish', 'profile');
    expect(report).toMatch(/ 18 +24 +3 +8 {2}\(interrupt\)/);
  });
});

describe('the call stack', () => {
  const START =
    'start: CLRA | CONTW | MOV A,@1 | IOW INT_MASK | ENI | loop: CALL leaf | JMP loop | leaf: NOP | RET';

  // The handler's first instruction counts up and its last counts down, so the firmware itself tells where it is.
  test.each([
    ['RETI', 'BC TCC_IF | NOP | DEC 0x10 | RETI'],
    ['RET', 'BC TCC_IF | ENI | DEC 0x10 | RET'],
    ['RET, after a call of the same routine', 'BC TCC_IF | CALL leaf | ENI | DEC 0x10 | RET'],
    [
      'RET, after a nested interrupt',
      'BC TCC_IF | ENI | JBC 0x10,1 | JMP out | wait: CALL leaf | DJZ 0x11 | JMP wait | out: DEC 0x10 | RET',
    ],
  ])('shows each interrupt and no other, if the handler leaves by %s', (_, handler) => {
    const { run, board } = debugging(
      `JMP clear | INC 0x10 | ${handler} | clear: CLR 0x10 | CLR 0x11 | ${START}`,
    );
    const { cpu } = board.chip;
    const last = handler.split('|').length + 1;
    const seen = new Set<number>();
    for (let step = 0; step < 4000; step++) {
      const frames = run('step', 'backtrace').match(/\(interrupt\)/g) ?? [];
      // An interrupt that has just been taken is shown after its first instruction.
      const expected = (cpu.ram[0x10] & 0xff) + Number(cpu.state.pc === last || cpu.state.pc === 1);
      expect([step, frames.length]).toEqual([step, expected]);
      seen.add(expected);
    }
    expect(seen.size).toBe(handler.includes('JBC') ? 3 : 2);
  });
});

describe('breakpoints', () => {
  const SOURCE = 'count == 0x10 | CLR count | loop: INC count | JMP loop';

  test('can be temporary, get another condition, and be ignored', () => {
    const { run } = debugging(SOURCE);
    expect(run('tbreak loop if count == 2', 'continue', 'print count')).toBe('count = 0x02');
    expect(run('info')).toBe('There are no breakpoints.');
    expect(run('break loop if count == 9', 'condition 2 count == 5', 'c', 'p count')).toBe('count = 0x05');
    expect(run('condition 2', 'ignore 2 3', 'c', 'p count')).toBe('count = 0x09');
    expect(run('info break')).toBe('2  loop  (hit 5 times) (stops if hits > 4)');
    expect(run('c', 'p count')).toBe('count = 0x0A');
    expect(run('ignore 2 9', 'rc', 'p count')).toBe('count = 0x09');
  });

  test('that log do not stop, in either direction', () => {
    const { run } = debugging(SOURCE);
    expect(run('log loop, {count}, {/d count - 2} {1/count}', 'break loop if count == 2', 'c')).toMatch(
      /^0x00, -2 <division by zero>\n0x01, -1 0x01\n0x02, 0 0x00\nBreakpoint 2/,
    );
    expect(run('rc')).toMatch(/^This is the start/);
  });

  test('show the displays at each stop', () => {
    const { run } = debugging(SOURCE);
    expect(run('display/u count')).toBe('1: count = 0');
    expect(run('display Z', 'step 2')).toMatch(/\n1: count = 1\n2: Z = 0$/);
    expect(run('undisplay 1', 'back')).toMatch(/INC count\n2: Z = 1$/);
  });

  test('follow their lines and names into another build', () => {
    const { run, debug } = debugging('count == 0x10 | gone == 0x12 | CLR gone | CLR count | NOP | INC count');
    run('break :7 if count == 0', 'watch count', 'watch gone', 'tbreak the_end', 'disable 4');
    const rebuild = (source: string) => debug.replaceSession(new DebugSession(new Bench(source)));
    rebuild('; new | ; newer | count == 0x11 | CLRA | CLR count | NOP | NOP | INC count');
    expect(run('breakpoints').split('\n')).toEqual([
      '1  main.asm:9 if count == 0',
      '2  watch count',
      "3  watch gone                (disabled: unknown name 'gone')",
      '4  the_end                   (disabled) (temporary)',
    ]);
    expect(run('enable 3', 'continue')).toContain('[0x11] was written');
    expect(run('continue')).toMatch(/Breakpoint 1[^]*=> INC count/);
    rebuild('count == 0x10 | gone == 0x13 | CLR gone | CLR count | INC count');
    expect(run('continue')).toContain('Watchpoint 3: [0x13]');
    expect(run('break 0')).toContain('Breakpoint 5');
  });

  function rebuilding(source: string) {
    const { run, debug } = debugging(source);
    const listAfter = (...sources: string[]) => {
      for (const each of sources) debug.replaceSession(new DebugSession(new Bench(each)));
      return run('breakpoints').split('\n');
    };
    return { run, listAfter };
  }

  test('are on or off as the user left them, after a build in which they meant nothing', () => {
    const { run, listAfter } = rebuilding(SOURCE);
    run('watch count', 'rwatch count', 'awatch count', 'log loop, {count}', 'disable 1 2');
    listAfter('NOP');
    expect(run('disable 3', 'enable 2')).toMatch(/^Watchpoint 2 stays off/);
    expect(listAfter(SOURCE)).toEqual([
      '1  watch count   (disabled)',
      '2  rwatch count',
      '3  awatch count  (disabled)',
      '4  loop          (logs {count})',
    ]);
  });

  test('come back when their condition is mended', () => {
    const { run, listAfter } = rebuilding(SOURCE);
    run('break loop if count == 3');
    listAfter(SOURCE.replaceAll('count', 'total'));
    expect(run('condition 1 totl')).toContain("disabled: unknown name 'totl'");
    expect(run('condition 1 total == 3', 'continue', 'p total')).toBe('total = 0x03');
  });

  test('ignore no more hits in another build than were left', () => {
    const { run, listAfter } = rebuilding(SOURCE);
    run('break loop', 'break loop', 'ignore 1 4', 'ignore 2 7', 'continue');
    expect(listAfter(SOURCE)).toEqual(['1  loop', '2  loop  (stops if hits > 2)']);
  });

  test('stay at the address that a value of the machine gave them', () => {
    const source = 'at == 0x10 | list == 0x18 | MOV A,@9 | MOV at,A | NOP';
    const { run, listAfter } = rebuilding(source);
    run(
      'step 2',
      'break PC',
      'break the_end - 1',
      'watch -c list + [at]',
      'rwatch [[at] + 8].2',
      'watch [at]',
    );
    expect(listAfter(source, source)).toEqual([
      '1  0x0002',
      '2  the_end - 1',
      '3  watch -change [0x21]',
      '4  rwatch [0x11].2',
      '5  watch [at]',
    ]);
  });
});

describe('a write', () => {
  const SOURCE = 'x == 0x10 | MOV A,@5 | MOV x,A | MOV x,x | MOV x,A | DEC x | MOV x,A | MOV x,A | MOV x,x';

  test.each([
    ['watch x', [1, 3, 4, 5, 6]],
    ['watch -all x', [1, 2, 3, 4, 5, 6, 7]],
    ['watch -change x', [1, 4, 5]],
    ['watch -c x.2', [1]],
    ['watch x if x != $old', [1, 4, 5]],
    ['watch x if $new < $OLD', [4]],
    ['watch x if $old.0 && !$new.0', [4]],
    ['watch x.0 if $old == 0', [1, 5]],
    ['awatch x', [1, 2, 3, 4, 5, 6, 7]],
    ['watch Z', [2, 4, 7]],
  ])('stops %s at %j, in both directions', (command, addresses) => {
    const { run } = debugging(SOURCE);
    const stops = (line: string) =>
      Array.from({ length: 9 }, () => /by 0x(\w+)/.exec(run(line))?.[1]).flatMap((at) =>
        at ? Number(at) : [],
      );
    run(command);
    expect(stops('continue 10us')).toEqual(addresses);
    expect(stops('reverse-continue')).toEqual(addresses.toReversed());
  });

  test('is found by who in the same ways', () => {
    const { run } = debugging(SOURCE);
    run('goto 1ms');
    const writers = ['who x', 'who -all x', 'who -change x'].map((line) => /by (\w+)/.exec(run(line))?.[1]);
    expect(writers).toEqual(['0x0006', '0x0007', '0x0005']);
    expect(run('set x = 5', 'goto 2ms', 'who -change x')).toContain('by 0x0005');
    expect(run('who -change 0x11')).toContain('has not changed');
  });

  test('of a port to itself counts, since it copies the pins to the latch', () => {
    expect(debugging('MOV PORT6,PORT6').run('watch PORT6', 'continue')).toContain('PORT6 was written');
  });
});

describe('watchpoints', () => {
  const SOURCE = `count == 0x21 | done == 0x18.3
    CLR 0x18 | MOV A,@0xA1 | MOV RSR,A | MOV A,@7 | MOV INDIRECT,A | INC count | MOV A,count
    BC BK1 | CLR 0x21 | BS 0x18,0 | BS done | IOW DIRECTION6`;

  test('see direct and indirect writes in any bank, and reads', () => {
    const { run } = debugging(SOURCE);
    expect(run('watch 0x21', 'continue')).toContain('[2:0x21] was written: 0x00 → 0x07\n   by 0x0004');
    expect(run('continue')).toContain('[2:0x21] was written: 0x07 → 0x08');
    expect(run('rwatch 2:0x21', 'continue')).toContain('Watchpoint 2: [2:0x21] was read: 0x08');
    expect(run('continue')).toContain('[0:0x21] was written');
  });

  test('know the bank of a variable, single bits, control registers and conditions', () => {
    const { run } = debugging(SOURCE);
    expect(run('watch count if count == 8', 'continue')).toContain('0x07 → 0x08');
    expect(run('watch done', 'continue')).toContain('0x01 → 0x09');
    expect(run('print count')).toBe('count = 0x08');
    expect(run('watch IOC6', 'continue')).toContain('DIRECTION6 was written: 0xFF → 0x08');
  });

  test('backwards stop before the instruction, and then at the start', () => {
    const { run } = debugging(SOURCE);
    expect(run('goto 120ms', 'watch count', 'reverse-continue')).toContain('=> INC count');
    expect(run('print count')).toBe('count = 0x07');
    expect(run('reverse-continue')).toContain('=> MOV INDIRECT,A');
    expect(run('reverse-continue')).toContain('start of the history');
  });

  test('who finds the writer without moving', () => {
    const { run, board } = debugging(SOURCE);
    expect(run('goto 120ms', 'who 0x18')).toMatch(/0x01 → 0x09 at 3.33 µs.*\n.*BS done/);
    expect(run('who 0x19')).toContain('has not been written');
    expect(run('set [0x19] = 5', 'continue 1ms', 'who 0x19')).toContain('by the debugger: 0x05 at 120 ms');
    expect(board.now).toBe(ticks('121ms'));
  });

  test('who names the hardware that wrote', () => {
    expect(debugging('CLR EE_CONTROL').run('goto 5ms', 'who 3:0x2C')).toContain(
      'by an EEPROM read: 0x00 → 0xFF at 1 ms',
    );
    const pulses = { type: 'pulses', pin: 'P92', durations: ['1ms', '1ms'] };
    const { run } = debugging(
      'CLR 0x10 | CLR 0x11 | CLR 0x12 | CLR 0x13 | MOV A,@0x38 | MOV RB,A | MOV A,@4 | IOW IOCA',
      [pulses],
    );
    expect(run('goto 3ms', 'who 0x11')).toContain('by pattern detection');
  });
});

describe('events', () => {
  test('a warning, a pin edge and a reset', () => {
    const { run } = debugging('CLRA | IOW IOC6 | BS P61 | BC P61 | MOV A,@0xF7 | IOW IOCE');
    expect(run('catch pin p6.1 falling', 'continue')).toMatch(/P61 fell\n.*BC P61/);
    expect(run('catch warning', 'continue')).toContain('[watchdog-reset]');
    expect(run('delete', 'catch reset', 'continue')).toContain('watchdog reset\n0x0000');
  });

  test('an edge that the user causes', () => {
    const { run } = debugging('MOV A,@0xD5 | IOW IOCE', [{ type: 'button', pin: 'P60' }]);
    expect(run('goto 1ms', 'catch pin P60', 'press button', 'continue')).toMatch(/P60 fell\n.* at 1 ms/);
    expect(run('continue 1ms')).not.toContain('Breakpoint');
  });

  test('a USB request, forwards and backwards', () => {
    const { run } = debugging(exampleBoard('keyboard'));
    const stop = run('catch usb set_address', 'continue');
    expect(stop).toMatch(/SET_ADDRESS \d+ \(00 05 /);
    expect(run('goto 400ms', 'reverse-continue')).toBe(stop);
  });

  test('a chip that sleeps for good ends an endless run', () => {
    const { run, debug } = debugging('SLEP');
    debug.patience = Number.MAX_SAFE_INTEGER;
    expect(run('continue')).toMatch(/endless-sleep[^]*Nothing more will happen/);
  });
});

test('inputs are replayed, until a new one takes their place', () => {
  const { run } = debugging(exampleBoard('keyboard'));
  run('goto 300ms', 'type ab', 'goto 600ms', 'press C', 'goto 700ms');
  expect(run('goto start', 'goto end', 'parts usb-host')).toContain('text="abc"');
  expect(run('goto 550ms', 'press D')).toContain('700 ms is forgotten');
  expect(run('goto 700ms', 'parts usb-host')).toContain('text="abd"');
});

test.each([
  ['[0x18]', '0xC3'],
  ['byte', '0xC3'],
  ['[byte]', '0xC3'],
  ['&byte + 1', '0x19'],
  ['[byte + 1]', '0x18'],
  ['[[0x19]]', '0xC3'],
  ['byte.7', '1'],
  ['[0x18].2', '0'],
  ['byte >> 4 == 12 && a == 18h', '0x01'],
  ["1 + 2 * 3 - 'A'", '-0x3A'],
  ['tcc_prescaler', '0x07'],
  ['STATUS', '0x18  T P'],
  ['time >= 1.5 ms', '0x00'],
  ['cycles', '3000'],
  ['the_end', '0x04'],
])('print %s is %s', (expression, value) => {
  const { run } = debugging('byte == 0x18 | MOV A,@0xC3 | MOV byte,A | MOV A,@byte | MOV 0x19,A');
  expect(run('goto 1ms', `print ${expression}`)).toBe(`${expression} = ${value}`);
});

test.each([
  ['print/d byte', 'byte = -61'],
  ['p /u byte', 'byte = 195'],
  ['p/d byte + 1', 'byte + 1 = 196'],
  ['p/t byte', 'byte = 0b11000011'],
  ['p/c 0x41', "0x41 = 'A'"],
  ['p/x cycles', 'cycles = 0x0BB8'],
  ['x byte', '0x18  0xC3'],
  ['x/2db byte', '0x18  -61  24'],
  ['x/9u 0x17', '0x17  0  195  24  0  0  0  0  0\n0x1F  0'],
  ['x/9 3:0x3F', '0xFF  0x00'],
  ['x/1i 1', '   0x0001  0058  MOV byte,A'],
  ['info registers a, r3', 'A           0x18\nR3  STATUS  0x18  T P'],
])('%s shows %s', (line, output) => {
  const { run } = debugging('byte == 0x18 | MOV A,@0xC3 | MOV byte,A | MOV A,@byte | MOV 0x19,A');
  expect(run('goto 1ms', line)).toBe(output);
});

test.each([
  ['print', 'write print [/FORMAT] EXPR'],
  ['print (1', "expected ')'"],
  ['print 1 / 0', 'division by zero'],
  ['print [0x100]', 'no register at 0x0100'],
  [`print ${'('.repeat(300)}`, 'deeper than 256'],
  ['break STATUS', 'is data'],
  ['break nowhere', "unknown name 'nowhere'"],
  ['set A = 256', 'does not fit'],
  ['catch usb', 'no usb-host'],
  ['delete 4', 'no breakpoint 4'],
  ['print $old', 'only the condition of a watchpoint'],
  ['break 0 if $new', 'only the condition of a watchpoint'],
  ['watch Z if $old == 2', 'holds only 0 to 1'],
  ['watch -never A', "unknown option '-never'"],
  ['print/q A', "unknown format 'q'"],
  ['x', 'write x'],
  ['x/0 0x10', "'0' is no count"],
  ['x A', 'A has no address'],
  ['log 0', 'write log CODE, TEXT'],
  ['log 0, {nothing}', "unknown name 'nothing'"],
  ['ignore 1', 'write ignore NUMBER COUNT'],
  ['condition 1 A', 'no breakpoint 1'],
  ['undisplay 1', 'no display 1'],
  ['info signals', "unknown topic 'signals'"],
  ['info registers R99', "unknown register 'R99'"],
])('%s is refused', (line, message) => {
  expect(() => debugging('NOP').run(line)).toThrow(message);
});

test('completion offers commands, and what each of them takes', () => {
  const { debug } = debugging(exampleBoard('keyboard'));
  expect(debug.complete('wat')).toEqual([['watch'], 'wat']);
  expect(debug.complete('b main_')).toEqual([['main_loop'], 'main_']);
  expect(debug.complete('print [tick_d')).toEqual([['tick_due'], 'tick_d']);
  expect(debug.complete('press caps')).toEqual([['CapsLock'], 'caps']);
});

test('set reaches each of the first sixteen registers, and R3 keeps T and P', () => {
  const { run } = debugging('NOP');
  for (let address = 0; address < 16; address++) expect(() => run(`set [${address}] = 1`)).not.toThrow();
  expect(run('set STATUS = 0', 'set Z = 1', 'print [3]')).toContain('0x1C');
});

test("act takes values as scenarios write them, and prints the device's answer without moving", () => {
  const { run, board } = debugging(exampleBoard('joystick'));
  run('act x set .5', 'continue 500ms');
  const answer = run("act usb-host request { setup: '80 06 00 01 00 00 02 00' }");
  expect(answer).toContain('GET_DESCRIPTOR device (80 06 00 01 00 00 02 00): 12 01\n');
  expect(run("act usb-host request { setup: '80 06 00 06 00 00 0a 00' }")).toContain('the device stalled');
  expect([board.read('x', 'position'), board.now]).toEqual([0.5, ticks('500ms')]);
});
