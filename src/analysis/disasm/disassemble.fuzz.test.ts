import fc from 'fast-check';
import { expect, it } from 'vitest';
import { assembled } from '../../../test/support/assembly.js';
import { tangledImages } from '../../../test/support/fuzz.js';
import { disassemble } from './disassemble.js';

it('assembles back to the same words, for any image', () => {
  fc.assert(
    fc.property(tangledImages, (image) => {
      const { words } = assembled(disassemble({ image })).image;
      expect(words.findIndex((word, address) => word !== image.words[address])).toBe(-1);
    }),
  );
});
