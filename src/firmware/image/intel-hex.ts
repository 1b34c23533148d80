import { inputError, type Place } from '../../base/diagnostic.js';
import { bytesToHex, hex, hexToBytes } from '../../base/hex.js';
import { decodeText } from '../../base/text.js';
import type { Device } from '../../isa/device.js';
import { byteSum, wordsOf, writeBin } from './bin.js';
import { type Image, imageOfWords, isUsed } from './image.js';

enum RecordType {
  Data,
  End,
  SegmentBase,
  SegmentStart,
  LinearBase,
  LinearStart,
}

const RECORD_WORDS = 8;
/** The count, the address, the type and the checksum. */
const FRAME_BYTES = 5;

/** Holds the bytes of a `.bin`, so each word is at twice its address. */
export function readIntelHex(content: Uint8Array, file: string, device: Device): Image {
  const memory = new Memory(device);
  let base = 0;
  let hasEnded = false;
  let line = 0;
  for (const lineText of decodeText(content, file).split('\n')) {
    line++;
    if (lineText.trim() === '') continue;
    const place = { file, line, lineText };
    // Some tools write remarks, which do not start with a colon, before or after the records.
    if (/^\s*(;|#|\/\/)/.test(lineText)) continue;
    if (hasEnded) throw inputError('bad-image', 'there is more after the end record', place);
    const { type, address, data } = parseRecord(lineText.trim(), place);
    if (type === RecordType.Data) memory.store(base + address, data, place);
    else if (type === RecordType.End) hasEnded = true;
    else if (type === RecordType.SegmentBase || type === RecordType.LinearBase) {
      if (data.length !== 2) throw inputError('bad-image', 'an extended address must have 2 bytes', place);
      base = (data[0] * 256 + data[1]) * (type === RecordType.LinearBase ? 0x10000 : 0x10);
    } else if (type > RecordType.LinearStart)
      throw inputError('bad-image', `unknown record type ${hex(type)}`, place);
  }
  if (!hasEnded) throw inputError('cut-image', 'the file is cut short: it has no end record', { file });
  return memory.toImage(file);
}

/** Leaves out blank ROM. */
export function writeIntelHex(image: Image): Uint8Array {
  const bytes = writeBin(image);
  let text = '';
  for (let start = 0; start < image.words.length;) {
    let end = start + 1;
    if (isUsed(image, start)) {
      while (end % RECORD_WORDS !== 0 && isUsed(image, end)) end++;
      text += formatRecord(RecordType.Data, 2 * start, bytes.subarray(2 * start, 2 * end));
    }
    start = end;
  }
  return new TextEncoder().encode(text + formatRecord(RecordType.End, 0, new Uint8Array()));
}

function formatRecord(type: RecordType, address: number, data: Uint8Array): string {
  const bytes = [data.length, address >> 8, address & 0xff, type, ...data];
  return `:${bytesToHex([...bytes, -byteSum(bytes) & 0xff]).toUpperCase()}\n`;
}

function parseRecord(text: string, place: Place): { type: RecordType; address: number; data: number[] } {
  if (!text.startsWith(':')) throw inputError('bad-image', "an Intel HEX record must start with ':'", place);
  if (/[^\s\da-f]/i.test(text.slice(1)))
    throw inputError('bad-image', 'the record has more than hex digits', place);
  const bytes = hexToBytes(text.slice(1)) ?? [];
  if (bytes.length !== FRAME_BYTES + (bytes[0] ?? 0)) {
    throw inputError('cut-image', "the record's length is not what its first byte says", place);
  }
  if (byteSum(bytes) !== 0) {
    const expected = hex(-byteSum(bytes.slice(0, -1)) & 0xff);
    throw inputError('bad-checksum', `the record's checksum is wrong: it should be ${expected}`, place);
  }
  return { type: bytes[3], address: bytes[1] * 256 + bytes[2], data: bytes.slice(4, -1) };
}

class Memory {
  private readonly bytes: Uint8Array;
  /** The record that gave each byte. */
  private readonly places: (Place | undefined)[] = [];

  constructor(private readonly device: Device) {
    this.bytes = new Uint8Array(2 * device.romWords).fill(0xff);
  }

  store(start: number, data: number[], place: Place): void {
    data.forEach((byte, index) => {
      const at = start + index;
      const word = (): string => hex(Math.floor(at / 2), 4);
      if (at >= this.bytes.length) {
        const end = hex(this.device.romWords - 1, 4);
        throw inputError('bad-image', `word ${word()} is past the ROM's end at ${end}`, place);
      }
      const earlier = this.places[at];
      if (earlier && this.bytes[at] !== byte) {
        throw inputError('bad-image', `line ${earlier.line} gave word ${word()} another value`, place);
      }
      this.bytes[at] = byte;
      this.places[at] = place;
    });
  }

  toImage(file: string): Image {
    for (let address = 0; address < this.device.romWords; address++) {
      const [low, high] = this.places.slice(2 * address, 2 * address + 2);
      if (!low === !high) continue;
      throw inputError('bad-image', `word ${hex(address, 4)} has only one of its two bytes`, low ?? high);
    }
    return imageOfWords(
      this.device,
      wordsOf(this.bytes, (address) => this.places[2 * address + 1] ?? { file }),
    );
  }
}
