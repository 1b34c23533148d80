import fc from 'fast-check';
import { expect, test } from 'vitest';
import { damaged } from '../../../test/support/fuzz.js';
import { DESCRIPTORS } from '../../../test/support/usb-firmware.js';
import { hexToBytes } from '../../base/hex.js';
import { Tag } from '../hid/items.js';
import { decodeReport, encodeSwitches, reportBytes } from '../hid/report.js';
import { parseReportDescriptor } from '../hid/report-descriptor.js';
import { parseConfiguration, parseDevice, parseString, splitDescriptors } from './descriptors.js';

const near = (hex: string) =>
  fc
    .oneof(damaged(Uint8Array.from(hexToBytes(hex)!)), fc.uint8Array({ maxLength: 80 }))
    .map((bytes) => [...bytes]);

/** Well-formed items with extreme values. */
const items = fc
  .array(
    fc.tuple(
      fc.constantFrom(...Object.values(Tag)),
      fc.nat(3),
      fc.constantFrom(0, 1, 2, 8, 0x7f, 0x80, 0xff),
    ),
    { maxLength: 40, size: 'max' },
  )
  .map((list) =>
    list.flatMap(([tag, size, byte]) => [tag | size, ...Array(size === 3 ? 4 : size).fill(byte)]),
  );

test.each([
  ['device', parseDevice, DESCRIPTORS.device],
  ['configuration', parseConfiguration, DESCRIPTORS.configuration],
  ['string', parseString, DESCRIPTORS.product],
])('any bytes as a %s descriptor give a value without holes, or a problem', (_, parse, sound) => {
  fc.assert(
    fc.property(near(sound), (bytes) => {
      const { value, problems } = parse(bytes);
      if (value === undefined) expect(problems).not.toEqual([]);
      else
        JSON.stringify(
          value,
          (__, member) => (expect(member === undefined || Number.isNaN(member)).toBe(false), member),
        );
    }),
  );
});

test('splitting a configuration loses nothing without saying so', () => {
  fc.assert(
    fc.property(near(DESCRIPTORS.configuration), (bytes) => {
      const { descriptors, problem } = splitDescriptors(bytes);
      expect(descriptors.flat()).toEqual(problem ? bytes.slice(0, descriptors.flat().length) : bytes);
    }),
  );
});

test('any report descriptor gives layouts that hold their fields and can decode any report', () => {
  fc.assert(
    fc.property(fc.oneof(near(DESCRIPTORS.report), items), fc.array(fc.nat(255)), (bytes, data) => {
      for (const layout of parseReportDescriptor(bytes).reports) {
        for (const { offset, size, count } of layout.fields)
          expect(offset + size * count).toBeLessThanOrEqual(layout.bits);
        expect(
          decodeReport(layout, data).every(
            ({ usage, value }) => Number.isInteger(usage) && Number.isInteger(value),
          ),
        ).toBe(true);
        expect(encodeSwitches(layout, [])).toHaveLength(reportBytes(layout));
      }
    }),
  );
});
