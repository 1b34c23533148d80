import { describe, expect, it } from 'vitest';
import { assembled } from '../../test/support/assembly.js';
import { ticks } from '../../test/support/board.js';
import { plainData } from '../base/data-file.js';
import { complete } from '../base/task.js';
import { Board } from '../board/board.js';
import { bareBoard } from '../board/board-config.js';
import { parseExpression } from '../board/expression.js';
import { buildFirmware, createBoard } from '../index.js';
import { runScenario } from '../tools/scenario/run-scenario.js';
import { parseScenarioFile } from '../tools/scenario/scenario-file.js';

const SOURCE = `pointer == 0x14
count == 0x20
LIMIT == 6
R6 == 6
flag == pointer.0
BK0 == 6
Z == 5
buffer == 0x28
MASK == 0x3F
  MOV A,@buffer + 0x80
  MOV 4,A
  MOV A,@9
  MOV 0,A
  MOV A,@MASK
  AND 4,A
  CLR 4
  MOV A,@77
  MOV pointer,A
  BS 4,6
  MOV A,@0xFF
  MOV count,A
  JMP $`;

function running() {
  const board = new Board(assembled(SOURCE));
  board.runFor(ticks('1ms'));
  return board;
}

function passes(name: string, wanted: unknown) {
  const steps = [{ wait: '1ms' }, { expect: { value: { [name]: wanted }, for: '1us' } }];
  const [scenario] = parseScenarioFile(plainData({ scenarios: [{ name: 'it', steps }] })).scenarios;
  return complete(runScenario(scenario, assembled(SOURCE), bareBoard())).failure === undefined;
}

const evaluated = (text: string) => parseExpression(assembled(SOURCE), text).value(running());

it.each([
  ['pointer', 77],
  ['$pointer', 0],
  ['count', 255],
  ['LIMIT', 6],
  ['R6', 0],
  ['flag', 1],
  ['[count]', 255],
  ['[0:count]', 0],
  ['BK0', 1],
  ['Z', 5],
  ['buffer', 9],
  ['MASK', 0x3f],
])('%s is %d in the debugger, in a scenario and in the library', (name, value) => {
  expect(evaluated(name)).toBe(value);
  expect([passes(name, value), passes(name, value ^ 1)]).toEqual([true, false]);
  const board = createBoard(buildFirmware('main.asm', { files: { 'main.asm': SOURCE } }));
  board.run('1ms');
  expect(board.value(name)).toBe(value);
});

it('a bare number is an address, with its bank in bits 7–6', () => {
  expect([passes('0x20', 0), passes('0x60', 255), passes('20', 77)]).toEqual([true, true, true]);
  expect(() => passes('count + 1', 0)).toThrow('is no register, variable or RAM address');
});

it('a variable whose uses disagree on its bank stays in one bank during an expectation', () => {
  const source = 'both == 0x20\nCLR both\nBS 4,6\nMOV A,@1\nMOV both,A\nloop: BC 4,6\nNOP\nBS 4,6\nJMP loop';
  const holds = (both: number) => {
    const steps = [{ wait: '1ms' }, { expect: { value: { both }, within: '1ms' } }];
    const [scenario] = parseScenarioFile(plainData({ scenarios: [{ name: 'it', steps }] })).scenarios;
    return complete(runScenario(scenario, assembled(source), bareBoard())).failure === undefined;
  };
  expect([0, 1].filter(holds)).toHaveLength(1);
});

describe('a byte', () => {
  it.each([
    [-1, true],
    [-2, false],
    [{ min: -3, max: 3 }, true],
    [{ min: -1, max: 200 }, true],
    [{ max: -1 }, true],
    [{ max: 3 }, false],
    [{ min: 1, max: 256 }, true],
  ])('of 0xFF against %j passes: %s', (wanted, result) => {
    expect(passes('count', wanted)).toBe(result);
  });

  it.each([256, -129, 1.5, { min: 256 }, { max: 300 }])('cannot be expected to be %j', (wanted) => {
    expect(() => passes('count', wanted)).toThrow('holds only -128 to 255');
  });

  it('is signed beside a negative number, and where it is asked if it is below zero', () => {
    const truths = [
      'count == -1',
      '-1 == count',
      'count > -2',
      'count < 0',
      'count == 255',
      'count > 0',
      'count + 1 == 256',
    ];
    expect(truths.filter((text) => !evaluated(text))).toEqual([]);
    expect(['count != -1', 'pointer < -1', 'count >= 0'].filter(evaluated)).toEqual([]);
  });

  it.each(['count == 256', '-129 < count', 'flag == 2', 'P60 == -1'])('is not compared as in %s', (text) => {
    expect(() => evaluated(text)).toThrow('with what holds only');
  });
});

it.each([
  ['a bank that is set after the pointer', 'MOV A,@it | MOV 4,A | BS 4,6 | MOV A,@7 | MOV 0,A', 7],
  ['an array', 'CLRA | ADD A,@it + 0x40 | MOV 4,A | MOV A,@7 | MOV 0,A', 7],
  ['the start of a loop over RAM', 'MOV A,@it | MOV 4,A | CLR 0 | BS 4,6 | MOV A,@7 | MOV it,A', 7],
  ['a stride', 'MOV A,4 | ADD A,@it | MOV 4,A', 0x20],
  ['an array whose bank is added', 'MOV A,@it | OR A,@0x40 | MOV 4,A | MOV A,@7 | MOV 0,A', 7],
  ['one of two that may be the address', 'OTHER == 0x10 | MOV A,@it + OTHER | MOV 4,A', 0x20],
  ['an array after its bank', 'BANK1 == 0x40 | MOV A,@BANK1 + it | MOV 4,A | MOV A,@7 | MOV 0,A', 7],
  ['an array before its index', 'CLR 0x10 | MOV A,@it | ADD A,0x10 | MOV 4,A | MOV A,@7 | MOV 0,A', 7],
  ['an offset', 'MOV A,@0x10 | ADD A,@it | MOV 4,A', 0x20],
  ['a factor', 'MOV A,@it * 1 + 1 | MOV 4,A', 0x20],
  [
    'a length beside a pointer',
    'POINT MACRO @p,@n | MOV A,@n | MOV 0x10,A | MOV A,@p | MOV 4,A | ENDM | POINT @0x20,@it',
    0x20,
  ],
])('reads the name of %s', (_, code, value) => {
  const source = `it == 0x20 | ${code} | CLR 4 | JMP $`.replaceAll(' | ', '\n');
  const board = createBoard(buildFirmware('main.asm', { files: { 'main.asm': source } }));
  board.run('1ms');
  expect(board.value('it')).toBe(value);
});
