import fc from 'fast-check';
import { expect, it } from 'vitest';
import { device, imageOfWords } from '../../../test/support/device.js';
import { damaged, unlessRefused } from '../../../test/support/fuzz.js';
import { IMAGE_READERS, IMAGE_WRITERS } from './formats.js';

const IMAGE = imageOfWords(Array.from({ length: 20 }, (_, address) => address * 401));

it.each([...IMAGE_READERS])('reads a damaged %s as 13-bit words, or refuses it', (extension, read) => {
  const original = IMAGE_WRITERS.get(extension === '.aop' ? '.cds' : extension)!.write(IMAGE);
  fc.assert(
    fc.property(damaged(original), (bytes) => {
      const { words } = unlessRefused(() => read(bytes, 'x', device)) ?? IMAGE;
      expect(words.length === 6144 && words.every((word) => word <= 0x1fff)).toBe(true);
    }),
  );
});
