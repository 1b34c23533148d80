import fc from 'fast-check';
import MemoryMap from 'nrf-intel-hex';
import { describe, expect, it } from 'vitest';
import { blankImage, device, imageOfWords } from '../../../test/support/device.js';
import { type CodeOptions, parseOption } from '../../isa/options.js';
import { readBin, writeBin } from './bin.js';
import { readCds, writeCds } from './cds.js';
import { changedOptions } from './formats.js';
import { readIntelHex, writeIntelHex } from './intel-hex.js';

const IMAGE = imageOfWords([0x1402, 0x0013, 0x185a]);
const CDS_ENTRIES =
  'Frequency:1,OST 0:1,OST 1:0,/R.S.:0,/AD Hold:1,ADEN:1,EEpromEN:1,IC Type:0,RESERVED:1,Package 0:1,Package 1:1,' +
  'RESERVED:0,RESERVED:1,EP2 Enable:1,EP2 DIR:1,EP2 Maxsize 0:1,EP2 Maxsize 1:1,EP2 Maxsize 2:1';

/** ELAN's layout, built apart from the writer. */
function vendorFile({ entries = CDS_ENTRIES, chip = 'EM78M611E', count = 6144, hasSum = true } = {}) {
  const words = Uint16Array.from({ length: count }, (_, address) => IMAGE.words[address] ?? 0x1fff);
  const text = Buffer.from(`MICRO:${chip},${entries},,,`.replaceAll(',', '\0'));
  const file = Buffer.concat([
    Buffer.from(Uint16Array.of(count, ...words).buffer),
    Buffer.alloc(4),
    text,
    Buffer.alloc(3),
  ]);
  file.writeUInt32BE(file.length - 3, 2 + 2 * count);
  file[file.length - 3] = -file.reduce((sum, byte) => sum + byte, 0);
  file.writeUInt16BE(words.reduce((sum, word) => sum + word, 0) & 0xffff, file.length - 2);
  return hasSum ? file : file.subarray(0, -2);
}

const anyOptions = fc.record({
  frequency: fc.constantFrom(6, 12),
  startup: fc.constantFrom(0.5, 2, 8, 16),
  package: fc.constantFrom(40, 44),
  usbPullUp: fc.boolean(),
  adcHalt: fc.boolean(),
  ep2: fc.constantFrom('in', 'out', 'off'),
  ep2Size: fc.integer({ min: 1, max: 8 }),
  protect: fc.constant(false),
  userId: fc.constant(0),
}) as fc.Arbitrary<CodeOptions>;

describe('.cds and .aop', () => {
  it("writes ELAN's 12518 bytes", () => {
    expect(vendorFile()).toHaveLength(12518);
    expect(vendorFile().equals(writeCds(IMAGE))).toBe(true);
  });

  it('carries every option that it has room for', () => {
    fc.assert(
      fc.property(anyOptions, (options) => {
        expect(readCds(writeCds({ ...IMAGE, options }), 'x', device).options).toEqual(options);
        const settings = changedOptions({ ...IMAGE, options }).map((setting) =>
          parseOption(device.options, setting),
        );
        expect(Object.assign({ ...blankImage().options }, ...settings)).toEqual(options);
      }),
    );
  });

  it('keeps the entries of a file that it rewrites', () => {
    const entries = CDS_ENTRIES.replace('RESERVED:0', 'RESERVED:1').replace(
      'Enable:1,EP2 DIR:1',
      'Enable:0,EP2 DIR:0',
    );
    const image = readCds(vendorFile({ entries }), 'x', device);
    expect(vendorFile({ entries }).equals(writeCds(image))).toBe(true);
    image.options.frequency = 12;
    expect(Buffer.from(writeCds(image)).toString('latin1')).toMatch(/Frequency:0.*RESERVED:1\0RESERVED:1/s);
  });

  it('reads a file without a trailer, and an .aop', () => {
    expect(readCds(vendorFile().subarray(0, 12290), 'x', device).words).toEqual(IMAGE.words);
    const entries =
      '/PROTECT:0,FREQUENCY:0,OST_0:0,OST_1:1,ID_0:1,ID_8:1,PACKAGE_0:1,PACKAGE_1:0,/AD_HOLD:0,EP2_DIR:0';
    expect(readCds(vendorFile({ entries, hasSum: false }), 'x', device, 'aop').options).toEqual({
      ...{ protect: true, frequency: 12, startup: 8, userId: 257, package: 40 },
      ...{ usbPullUp: true, adcHalt: true, ep2: 'out', ep2Size: 8 },
    });
  });

  const flipped = (at: number) => vendorFile().map((byte, index) => (index === at ? byte ^ 1 : byte));

  it.each([
    [flipped(100), 'checksum is wrong'],
    [flipped(12517), 'the ROM checksum is'],
    [flipped(12290), 'damaged'],
    [vendorFile().subarray(0, 5000), 'cut short'],
    [vendorFile().subarray(0, 12303), 'cut short'],
    [vendorFile().subarray(0, 12517), 'cut short'],
    [new Uint8Array(), 'cut short'],
    [vendorFile({ chip: 'EM78P520N', count: 8192 }), 'for the EM78P520N'],
    [vendorFile({ chip: 'EM78M612' }), 'for the EM78M612'],
    [vendorFile({ count: 8192 }).subarray(0, 16386), '8192 words'],
    [Buffer.from('just some text'), 'not an ELAN .cds'],
  ])('refuses a bad file (%#)', (bytes, message) => {
    expect(() => readCds(bytes, 'x', device)).toThrow(message);
  });
});

describe('Intel HEX', () => {
  const read = (text: string) => [...readIntelHex(Buffer.from(text), 'x', device).words.subarray(0, 3)];
  const [DATA, END] = [':06000000021413005A185F', ':00000001FF'];

  it('agrees with another implementation, both ways', () => {
    const word = fc.oneof(fc.nat(0x1fff), fc.constant(0x1fff));
    fc.assert(
      fc.property(
        fc.array(word, { maxLength: 400 }),
        fc.integer({ min: 1, max: 255 }),
        (words, recordBytes) => {
          const image = imageOfWords(words);
          const bytes = writeBin(imageOfWords([]));
          for (const [at, block] of MemoryMap.fromHex(Buffer.from(writeIntelHex(image)).toString()))
            bytes.set(block, at);
          expect(Buffer.compare(bytes, writeBin(image))).toBe(0);
          const theirs = new MemoryMap([[0, bytes.slice(0, 800)]]).asHexString(recordBytes);
          expect(Buffer.compare(writeBin(readIntelHex(Buffer.from(theirs), 'x', device)), bytes)).toBe(0);
        },
      ),
    );
  });

  it.each([
    `${DATA}\n${END}`.toLowerCase(),
    `\r\n  ${DATA} \r\n\r\n${END}\r\n\x1a`,
    `; built today\n:020000040000FA\n:020000020000FC\n${DATA}\n${DATA}\n:0400000500000000F7\n${END}`,
  ])('reads %j', (text) => {
    expect(read(text)).toEqual([0x1402, 0x0013, 0x185a]);
  });

  it('follows a segment address', () => {
    expect(readIntelHex(Buffer.from(`:020000020100FB\n${DATA}\n${END}`), 'x', device).words[0x800]).toBe(
      0x1402,
    );
  });

  it.each([
    [DATA, 'no end record'],
    [`${DATA.slice(0, -1)}0\n${END}`, "x:1: the record's checksum is wrong: it should be 0x5F"],
    [DATA.slice(0, -3), 'length'],
    [`:020000040001F9\n${DATA}\n${END}`, "x:2: word 0x8000 is past the ROM's end"],
    [`${DATA}\n:020000000000FE\n${END}`, 'x:2: line 1 gave word 0x0000 another value'],
    [`:0100000001FE\n${END}`, 'only one of its two bytes'],
    [`:020000000020DE\n${END}`, 'more than 13 bits'],
    [`${END}\n${DATA}`, 'after the end record'],
    ['S00F', "start with ':'"],
  ])('refuses %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

describe('.bin', () => {
  it('is little-endian, may be short, and may be padded with 0xFF', () => {
    expect([...readBin(Uint8Array.of(2, 0x14, 0xff, 0xff), 'x', device).words.subarray(0, 3)]).toEqual([
      0x1402, 0x1fff, 0x1fff,
    ]);
  });

  it.each([
    [0, 'empty'],
    [3, 'middle of a word'],
    [12290, 'takes only 12288'],
  ])('refuses %i bytes', (length, message) => {
    expect(() => readBin(new Uint8Array(length), 'x', device)).toThrow(message);
  });
});

it.each([
  ['amid code', [0x1801, 0x1fff, 0x0050], [1, 1, 1]],
  ['after a skipped jump', [0x0e83, 0x1400, 0x1fff, 0x0012], [1, 1, 1, 1]],
  ['at the start of a routine', [0x1002, 0x1401, 0x1fff, 0x0012], [1, 1, 1, 1]],
  ['not in a gap after a jump', [0x1402, 0x1fff, 0x0012], [1, 0, 1]],
  ['not after the last word', [0x1801, 0x1fff], [1, 0]],
  ['not in a long gap', [0, 0x1fff, 0x1fff, 0x1fff, 0], [1, 0, 0, 0, 1]],
])('takes 0x1FFF for ADD A,@0xFF: %s', (_, words, placed) => {
  expect([...imageOfWords(words).placed.subarray(0, words.length)]).toEqual(placed);
});
