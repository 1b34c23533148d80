import { expect, it } from 'vitest';
import { Bench, ticks } from '../../../test/support/board.js';

const FILL = 'BANK 3 | MOV A,@1 | MOV 0x2C,A | MOV 0x2D,A | MOV 0x2E,A | MOV A,@4 | MOV 0x2F,A';
/** After FILL, the command is given at cycle 9. */
const command = (code: number) => `MOV A,@${code} | MOV RA,A`;
const window = (bench: Bench) => [0x2c, 0x2d, 0x2e, 0x2f].map((address) => bench.ram(address, 3));

function holding(cells: number[], source: string) {
  const bench = new Bench(source);
  bench.eeprom.set(cells);
  return bench;
}
const cells = (bench: Bench) => [...bench.eeprom];
const BLANK = [255, 255, 255, 255];

it.each([
  ['read', 0, '1ms', [5, 6, 7, 8], [5, 6, 7, 8], [5, 6, 7, 8]],
  ['write', 1, '9ms', BLANK, [1, 1, 1, 4], [1, 1, 1, 4]],
  ['erase', 2, '128ms', [5, 6, 7, 8], BLANK, [1, 1, 1, 4]],
])('%s (%i) takes effect after %s, with EE_OK at 0 until then', (_, code, time, before, after, registers) => {
  const bench = holding(before, `${FILL} | ${command(code)}`);
  bench.runUntil(9 * 32 + ticks(time) - 1);
  expect([bench.register('RA') & 4, cells(bench), window(bench)]).toEqual([0, before, [1, 1, 1, 4]]);
  bench.runFor(1);
  expect([bench.register('RA') & 4, cells(bench), window(bench), bench.warnings]).toEqual([
    4,
    after,
    registers,
    [],
  ]);
});

it('holds FF when new', () => {
  expect(window(new Bench(command(0)).wait('2ms'))).toEqual(BLANK);
});

it('ignores a command during another, with a warning', () => {
  const bench = holding(BLANK, `${FILL} | ${command(1)} | ${command(2)}`).wait('200ms');
  expect([cells(bench), bench.warnings]).toEqual([[1, 1, 1, 4], ['eeprom-busy']]);
});

it('writes over cells that were not erased, with a warning', () => {
  const bench = holding([0, 255, 255, 255], `${FILL} | ${command(1)}`).wait('10ms');
  expect([cells(bench), bench.warnings]).toEqual([[1, 1, 1, 4], ['eeprom-not-erased']]);
});

it('is unchanged by a command that loses its power', () => {
  const bench = holding([5, 6, 7, 8], command(2)).wait('127ms');
  bench.act({ part: 'supply', action: 'off' });
  expect(cells(bench.wait('1 s'))).toEqual([5, 6, 7, 8]);
});

it('is missing from the EM78M611EA', () => {
  const bench = new Bench(`${FILL} | ${command(0)}`, { board: { chip: 'EM78M611EA' } }).wait('10ms');
  expect([window(bench), bench.warnings]).toEqual([[1, 1, 1, 4], ['missing-peripheral']]);
  expect(() => bench.eeprom).toThrow('the EM78M611EA has no EEPROM');
});
