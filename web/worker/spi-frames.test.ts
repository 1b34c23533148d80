import { expect, test } from 'vitest';
import { complete } from '../../src/base/task.js';
import { MILLISECOND } from '../../src/base/time.js';
import { DebugSession } from '../../src/tools/debug/session.js';
import { Bench } from '../../test/support/board.js';
import { layoutOf } from './layout.js';
import { SPI_MARGIN, Tiles } from './tiles.js';
import { timelineData } from './timeline.js';

const WIRES = { miso: 'P60', clock: 'P62', mosi: 'P63', select: 'P64' };
const [LOW, HIGH] = ['BC PORT6,4', 'BS PORT6,4'];
const REGISTERS = { type: 'spi-registers', fixed: { 5: 0xa7 } };

const clocked = (bits: string) =>
  [...bits.replaceAll(' ', '')].map((bit) => `B${bit === '1' ? 'S' : 'C'} PORT6,3 | BS PORT6,2 | BC PORT6,2`);
/** About 131 ms. */
const PAUSE = 'CLR 0x10 | CLR 0x11 | slow: WDTC | NOP | NOP | DJZ 0x10 | JMP slow | DJZ 0x11 | JMP slow';

function marksOf(part: object, steps: string[], fromMs = 0) {
  const source = ['CLR PORT6 | MOV A,@1 | IOW DIRECTION6', ...steps, 'end: WDTC | JMP end'].join(' | ');
  const parts = [
    { ...part, ...WIRES },
    { type: 'resistor', pin: 'P60', to: 'low' },
  ];
  const session = new DebugSession(new Bench(source, { parts }));
  const [from, to] = [fromMs * MILLISECOND, 300 * MILLISECOND];
  complete(session.goTo(to));
  const replay = new Tiles(new Bench(source, { parts }), session.player.recording);
  const { tiles } = replay.covering(from, to, Infinity, SPI_MARGIN);
  const buses = { bus: layoutOf(session.board).parts[0].spi! };
  return timelineData(tiles, true, { from, to, width: to, pins: [], buses }).frames.bus;
}

test('frames have both directions; clocks for others and selections without a clock are left out', () => {
  const other = [HIGH, ...clocked('1010'), LOW, HIGH];
  const read = [LOW, ...clocked('1000 0101 0000 0000'), HIGH];
  const long = [LOW, ...clocked(`0001 0000 ${'1111 1111 '.repeat(5)} 101`), HIGH];
  expect(marksOf(REGISTERS, [...other, ...read, ...long])).toMatchObject([
    { label: '85 00 → 00 a7' },
    { label: '10 ff×5 0b101 → 00×6 0b000', detail: expect.stringContaining('MOSI 10 ff ff ff ff ff 0b101') },
  ]);
});

test('a Microwire frame is selected by a high level, and ends with its data', () => {
  const memory = { type: '93c46', width: 8, contents: [0, 0, 0, 0xc5] };
  const [{ label }] = marksOf(memory, [HIGH, ...clocked('1 10 0000011 0000 0000'), LOW]);
  expect(label).toBe('0b11 03 00 → 0b00 00 c5');
});

test('a slow frame is whole across tiles, and is not guessed at without its start or its end', () => {
  const slow = [HIGH, LOW, ...clocked('1000'), PAUSE, ...clocked('0101 0000 0000')];
  expect(marksOf(REGISTERS, [...slow, HIGH])).toMatchObject([{ label: '85 00 → 00 a7' }]);
  expect(marksOf(REGISTERS, slow)).toMatchObject([{ label: '85 00 … → 00 a7 …' }]);
  expect(marksOf(REGISTERS, [...slow, HIGH], 110)).toMatchObject([{ label: '…' }]);
});
