import { inputError, type Place } from '../../base/diagnostic.js';
import { hex } from '../../base/hex.js';
import { BLANK_WORD, WORD_MASK } from '../../isa/core.js';
import type { Device } from '../../isa/device.js';
import { type Image, imageOfWords } from './image.js';

/** What programmers that know nothing of 13-bit words fill unused space with. */
const ERASED = 0xffff;

/** Little-endian 16-bit words from address 0. It may be shorter than the ROM. */
export function readBin(bytes: Uint8Array, file: string, device: Device): Image {
  if (bytes.length === 0) throw inputError('bad-image', 'the file is empty', { file });
  if (bytes.length > 2 * device.romWords) {
    const message = `the file has ${bytes.length} bytes, but the ROM takes only ${2 * device.romWords}`;
    throw inputError('bad-image', message, { file });
  }
  if (bytes.length % 2 !== 0) {
    throw inputError('cut-image', `the file is cut in the middle of a word: it has ${bytes.length} bytes`, {
      file,
    });
  }
  return imageOfWords(
    device,
    wordsOf(bytes, () => ({ file })),
  );
}

export function writeBin({ words }: Image): Uint8Array {
  const bytes = new Uint8Array(2 * words.length);
  const view = new DataView(bytes.buffer);
  words.forEach((word, address) => view.setUint16(2 * address, word, true));
  return bytes;
}

export function wordsOf(bytes: Uint8Array, placeOf: (address: number) => Place): Uint16Array {
  return Uint16Array.from({ length: bytes.length / 2 }, (_, address) => {
    const word = bytes[2 * address] | (bytes[2 * address + 1] << 8);
    if (word === ERASED) return BLANK_WORD;
    if (word <= WORD_MASK) return word;
    const message = `the word at ${hex(address, 4)} is ${hex(word, 4)}, which has more than 13 bits`;
    throw inputError('bad-image', message, placeOf(address), 'is it for another chip, or high byte first?');
  });
}

/** The low byte of the sum, which both ELAN's files and Intel HEX check. */
export function byteSum(bytes: Iterable<number>): number {
  let sum = 0;
  for (const byte of bytes) sum += byte;
  return sum & 0xff;
}
