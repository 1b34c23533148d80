import { type InputError, inputError } from '../diagnostics/diagnostic.js';
import { hex } from '../diagnostics/hex.js';
import { ROM_WORDS } from '../isa/memory.js';
import { byteSum, wordsOf, writeBin } from './bin.js';
import { type Image, imageOfWords } from './image.js';
import { applyVendorOptions, cdsOptions, checkChip, CHIP_NAME, parseVendorOption } from './vendor-options.js';

// A .cds file holds: the count of words; the words; the big-endian offset of the check byte; the chip's name
// and the options as NUL-terminated texts; two more NULs; the check byte, which makes the sum of the bytes so
// far zero; the big-endian ROM checksum. An .aop file ends at the check byte.

const WORDS_START = 2;
const OFFSET_BYTES = 4;
const CHIP_PREFIX = 'MICRO:';
const LONGEST_TRAILER = 4096;

/** The number that ELAN's tools and programmers show. */
export function romChecksum({ words }: Image): number {
  return words.reduce((sum, word) => sum + word, 0) & 0xffff;
}

export function readCds(bytes: Uint8Array, file: string, format: 'cds' | 'aop' = 'cds'): Image {
  const place = { file };
  const cut = (needed: number): InputError =>
    inputError(
      'cut-image',
      `the file is cut short: it has ${bytes.length} of at least ${needed} bytes`,
      place,
    );
  if (latin1(bytes.subarray(0, 4)) === 'PK\x03\x04') {
    throw inputError('other-chip', `this is a ZIP archive, as ELAN's tools write for other chips`, place);
  }
  if (bytes.length < WORDS_START) throw cut(WORDS_START + 2 * ROM_WORDS);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = view.getUint16(0, true);
  const wordsEnd = WORDS_START + 2 * count;
  const textStart = wordsEnd + OFFSET_BYTES;
  const [chip] = latin1(bytes.subarray(textStart, textStart + LONGEST_TRAILER)).split('\0');
  const namesChip = chip.startsWith(CHIP_PREFIX) && textStart + chip.length < bytes.length;
  if (namesChip) checkChip(chip.slice(CHIP_PREFIX.length), 'image', place);
  if (count !== ROM_WORDS) {
    if (bytes.length !== wordsEnd)
      throw inputError('bad-image', `this is not an ELAN .${format} image`, place);
    throw inputError(
      'other-chip',
      `the image is for a chip with ${count} words, not the ${CHIP_NAME}`,
      place,
    );
  }
  const readWords = (): Image => imageOfWords(wordsOf(bytes.subarray(WORDS_START, wordsEnd), () => place));
  if (bytes.length === wordsEnd) return readWords();
  if (bytes.length < textStart) throw cut(bytes.length < wordsEnd ? wordsEnd : textStart);

  const checkAt = view.getUint32(wordsEnd);
  const damaged = inputError('bad-image', 'the file is damaged after its ROM words', place);
  if (checkAt < textStart || checkAt > textStart + LONGEST_TRAILER) throw damaged;
  const end = checkAt + (format === 'cds' ? 3 : 1);
  if (bytes.length < end) throw cut(end);
  if (byteSum(bytes.subarray(0, checkAt + 1)) !== 0) {
    throw inputError('bad-checksum', 'the checksum is wrong: the file is damaged', place);
  }
  if (!namesChip) throw damaged;
  const image = readWords();
  if (format === 'cds' && view.getUint16(checkAt + 1) !== romChecksum(image)) {
    const [stored, actual] = [view.getUint16(checkAt + 1), romChecksum(image)].map((sum) => hex(sum, 4));
    throw inputError(
      'bad-checksum',
      `the ROM checksum is ${stored}, but the words add up to ${actual}`,
      place,
    );
  }
  const entries = latin1(bytes.subarray(textStart, checkAt)).split('\0').slice(1).filter(Boolean);
  applyVendorOptions(
    image,
    entries.map((entry) => ({ ...parseVendorOption(entry), place })),
    format,
  );
  return image;
}

export function writeCds(image: Image): Uint8Array {
  const entries = [
    CHIP_PREFIX + CHIP_NAME,
    ...cdsOptions(image).map(({ name, value }) => `${name}:${value}`),
  ];
  const text = Array.from(`${entries.join('\0')}\0\0\0`, (character) => character.charCodeAt(0));
  const wordsEnd = WORDS_START + 2 * ROM_WORDS;
  const checkAt = wordsEnd + OFFSET_BYTES + text.length;
  const bytes = new Uint8Array(checkAt + 3);
  const view = new DataView(bytes.buffer);
  view.setUint16(0, ROM_WORDS, true);
  bytes.set(writeBin(image), WORDS_START);
  view.setUint32(wordsEnd, checkAt);
  bytes.set(text, wordsEnd + OFFSET_BYTES);
  bytes[checkAt] = -byteSum(bytes);
  view.setUint16(checkAt + 1, romChecksum(image));
  return bytes;
}

function latin1(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes);
}
