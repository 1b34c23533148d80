import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Bench, ticks } from '../../test/support/board.js';
import { unlessRefused } from '../../test/support/fuzz.js';
import { complete } from '../base/task.js';
import { nameOfCommand } from '../tools/debug/console/command.js';
import { COMMAND_GROUPS, DebugConsole } from '../tools/debug/console/console.js';
import { DebugSession } from '../tools/debug/session.js';
import { parseExpression, parseTarget } from './expression.js';

const SOURCE = 'byte == 0x28 | flag == byte.1 | loop: INC byte | CALL leaf | JMP loop | leaf: RET';
const WORDS = [
  ...'( ) [ ] : . & @ + - * / % << >> == != < && || ~ ! = if'.split(' '),
  ..."0 1 7 0x3F 0xFF 256 4294967296 1b 2us 'x' byte flag byte.3 loop A PC R0 R2 RE Z IOCE ERA P50 time".split(
    ' ',
  ),
  ...'pin warning interrupt supply off set button __proto__ constructor main.asm:3'.split(' '),
];
const texts = fc
  .array(
    fc.oneof(
      { arbitrary: fc.constantFrom(...WORDS), weight: 12 },
      fc.string({ unit: 'binary', maxLength: 2 }),
    ),
    { maxLength: 7 },
  )
  .chain((words) => fc.constantFrom(words.join(' '), words.join('')));

test('any expression gives a whole number or a refusal, and changes nothing', () => {
  const board = new Bench(SOURCE).wait('1ms');
  const before = board.save();
  fc.assert(
    fc.property(texts, (text) => {
      const value = unlessRefused(() => parseExpression(board.firmware, text).value(board));
      expect(Number.isInteger(value ?? 0)).toBe(true);
      const target = unlessRefused(() => parseTarget(board.firmware, text)(board));
      expect(target?.mask ?? 1).toBeGreaterThan(0);
    }),
  );
  expect(board.save()).toEqual(before);
});

test('any commands are carried out or refused, and their history replays', () => {
  const names = Object.values(COMMAND_GROUPS).flat().map(nameOfCommand);
  const argument = fc.oneof(
    texts,
    fc.constantFrom('', ...WORDS),
    fc.constantFrom('A = 1', 'R2 = 9', 'IOCE = 0', 'supply off'),
  );
  const lines = fc.array(fc.tuple(fc.constantFrom(...names), argument), { maxLength: 8 });
  fc.assert(
    fc.property(lines, (commands) => {
      const session = new DebugSession(new Bench(SOURCE, { parts: [{ type: 'button', pin: 'P50' }] }));
      const debug = new DebugConsole(session, () => {});
      debug.patience = ticks('100us');
      for (const command of commands) {
        const task = debug.execute(command.join(' '));
        // As with Ctrl-C, for a count or a duration that happens to be huge.
        for (let turn = 0; turn < 5; turn++) unlessRefused(() => task.next());
        task.return();
      }
      const { board, player } = session;
      const [state, now] = [board.save(), board.now];
      player.restore(player.recording.checkpointBefore(0));
      complete(player.seek(now));
      expect(board.save()).toEqual(state);
    }),
  );
});
