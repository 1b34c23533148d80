import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decode, imageOfWords } from '../../../test/support/device.js';
import { Board } from '../../board/board.js';
import { bareBoard } from '../../board/board-config.js';
import { analyseFlow } from './flow.js';
import { Rom } from './rom.js';
import { canBe, Tracked } from './value.js';

const LENGTH = 24;
const sum = (...parts: fc.Arbitrary<number>[]) =>
  fc.tuple(...parts).map((terms) => terms.reduce((a, b) => a + b));
const variable = fc.constantFrom(0x14, 0x15, 0x20);
const operation = fc.integer({ min: 1, max: 0x3f }).map((group) => group * 64);

/** Arithmetic, tests, banks, jumps and calls: all that the analysis claims to follow without a guess. */
const word = fc.oneof(
  { weight: 5, arbitrary: sum(operation, variable) },
  {
    weight: 3,
    arbitrary: sum(fc.constantFrom(0x1800, 0x1900, 0x1a00, 0x1b00, 0x1c00, 0x1d00, 0x1f00), fc.nat(0xfe)),
  },
  { weight: 3, arbitrary: fc.constantFrom(0x0c03, 0x0e03, 0x0c83, 0x0e83, 0x0803, 0x0a03, 0x0a83) },
  { weight: 2, arbitrary: sum(fc.constantFrom(0x1000, 0x1400, 0x1400), fc.nat(LENGTH)) },
  {
    weight: 2,
    arbitrary: fc.constantFrom(0x0001, 0x0012, 0x0080, 0x0400, 0x0403, 0x0044, 0x0544, 0x0b84, 0x0984),
  },
);

it('covers every state that the chip really reaches', () => {
  fc.assert(
    fc.property(fc.array(word, { minLength: LENGTH, maxLength: LENGTH }), fc.nat(), (words, seed) => {
      const image = imageOfWords([...words, 0x1401, 0x1401]);
      const { steps } = analyseFlow(new Rom({ image })).main;
      const board = new Board({ image }, { ...bareBoard(), seed }, 'interpreter');
      const { ram, state } = board.chip.cpu;
      board.loop.inspect((pc) => {
        const isCovered = steps.some(
          ({ address, state: { tracked, ram: cells } }) =>
            address === pc &&
            canBe(tracked[Tracked.A], state.a & 0xff) &&
            canBe(tracked[Tracked.Status], ram[3] & 0xff) &&
            canBe(tracked[Tracked.Rsr], ram[4] & 0xff) &&
            [...cells].every(([cell, value]) => canBe(value, ram[cell] & 0xff)),
        );
        if (!isCovered) expect.fail(`no step covers the state at ${pc}`);
        // What follows a fault of the stack, or a restart, is beyond the analysis.
        const mnemonic = decode(image.words[pc])?.instruction.mnemonic ?? '';
        const isRestart = image.words[pc] === 0x1400;
        return isRestart || (mnemonic.startsWith('RET') ? state.stackDepth === 0 : state.stackDepth === 8);
      });
      board.runUntil(1e6, 300);
    }),
  );
});
