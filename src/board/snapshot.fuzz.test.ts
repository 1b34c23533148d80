import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exampleBoard, ticks } from '../../test/support/board.js';
import { damaged, unlessRefused } from '../../test/support/fuzz.js';
import { loadSnapshot, saveSnapshot } from './snapshot.js';

test('a damaged snapshot is refused, unless the damage changed nothing', () => {
  const board = exampleBoard('keyboard');
  board.runFor(ticks('150ms'));
  const text = saveSnapshot(board);
  const texts = damaged(new TextEncoder().encode(text)).map((bytes) => new TextDecoder().decode(bytes));
  const outer = fc.jsonValue().map((content) => JSON.stringify({ ...JSON.parse(text), content }));
  fc.assert(
    fc.property(fc.oneof({ arbitrary: texts, weight: 8 }, outer, fc.json()), (snapshot) => {
      unlessRefused(() => loadSnapshot(board, snapshot));
      expect(saveSnapshot(board)).toBe(text);
    }),
  );
});
