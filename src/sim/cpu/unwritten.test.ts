import { expect, it } from 'vitest';
import { Bench } from '../../../test/support/board.js';

const warningsOf = (source: string) => new Bench(source).wait('2ms').circuit.warnings.entries;

it.each([
  ['a bit test', 'JBS 0x20,3 | NOP', 0],
  ['a counting skip', 'DJZ 0x20 | NOP', 0],
  ['a flag that came from it', 'MOV 0x20,0x20 | NOP | JBS Z | NOP', 2],
  ['a carry rotated out of it', 'RLC 0x20 | JBC C | NOP', 1],
  ['a copy of it', 'MOV A,0x21 | MOV 0x20,A | CLRA | JBS 0x20,0 | NOP', 3],
  ['a port', 'MOV A,0x20 | MOV PORT5,A', 1],
  ['a control register', 'MOV A,0x20 | IOW DIRECTION5', 1],
  ['an address', 'INCA 0x20 | MOV RSR,A', 1],
  ['a table jump', 'MOV A,0x20 | AND A,@1 | TBL | NOP | NOP', 2],
  ['an indirect read', 'MOV A,@0x20 | MOV RSR,A | JBS INDIRECT,0 | NOP', 2],
  ['a bit beside the one that was set', 'BS 0x20,1 | JBS 0x20,2 | NOP', 1],
])('warns when %s depends on unwritten RAM', (_, source, pc) => {
  expect(warningsOf(source)).toMatchObject([
    { code: 'unwritten-ram', pc, message: expect.stringContaining('0x20 in bank 0') },
  ]);
});

it.each([
  ['copying', 'MOV A,0x20 | MOV 0x21,A'],
  ['counting', 'INC 0x20 | CLRA | JBS Z | NOP'],
  ['a bit that was set or cleared', 'BS 0x20,1 | BC 0x20,2 | JBS 0x20,1 | NOP | JBC 0x20,2 | NOP'],
  [
    'bits that were masked off',
    'MOV A,0x20 | AND A,@0 | MOV PORT5,A | MOV A,0x20 | OR A,@0xFF | MOV PORT5,A',
  ],
  ['a byte shifted in bit by bit', `${'BC C | RLC 0x20 | '.repeat(8)}MOV A,0x20 | MOV PORT5,A`],
  ['saving and restoring R3', 'INC 0x20 | SWAPA STATUS | MOV 0x21,A | SWAPA 0x21 | MOV STATUS,A'],
])('does not warn of %s', (_, source) => {
  expect(warningsOf(source)).toEqual([]);
});

it('tells banks apart', () => {
  expect(warningsOf('CLR 0x20 | BANK 2 | JBS 0x20,0 | NOP')[0].message).toContain('0x20 in bank 2');
});

it('starts at random from a seed, the same each time, and still counts that as unwritten', () => {
  const ram = (seed: number) =>
    [...new Bench('NOP', { board: { seed } }).cpu.ram.slice(16)].map((cell) => cell & 0xff);
  expect(ram(1)).toEqual(ram(1));
  expect(ram(1)).not.toEqual(ram(2));
  expect(new Set(ram(1)).size).toBeGreaterThan(80);
  expect(new Bench('JBS 0x10,0 | NOP', { board: { seed: 1 } }).wait('1ms').warnings).toEqual([
    'unwritten-ram',
  ]);
});
