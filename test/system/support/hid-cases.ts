import fc from 'fast-check';
import { hexToBytes } from '../../../src/base/hex.js';
import { Tag } from '../../../src/protocols/hid/items.js';
import { reportBytes } from '../../../src/protocols/hid/report.js';
import { parseReportDescriptor } from '../../../src/protocols/hid/report-descriptor.js';
import { Page, usageOf } from '../../../src/protocols/hid/usages.js';
import { damaged } from '../../support/fuzz.js';

export interface HidCase {
  descriptor: number[];
  reports: number[][];
}

type Items = number[][];

const LONGEST_REPORT = 64;
const REPORTS = 8;
const Flag = { array: 0, constant: 1, variable: 2, relative: 4, nullable: 0x40 };

function item(
  tag: number,
  value: number,
  size = value >= -128 && value < 256 ? 1 : Math.abs(value) < 0x8000 ? 2 : 4,
) {
  return [
    tag | Math.min(size, 3),
    ...Array.from({ length: size }, (_, index) => (value >> (8 * index)) & 0xff),
  ];
}

const one = fc.constantFrom;
const upTo = (max: number) => fc.integer({ min: 1, max });

/** Each way that HID has to name usages `first` to `last` of a page. */
const NAMINGS: ((page: number, first: number, last: number) => Items)[] = [
  (page, first, last) => [
    item(Tag.usagePage, page),
    item(Tag.usageMinimum, first),
    item(Tag.usageMaximum, last),
  ],
  (page, first, last) => [
    item(Tag.usageMinimum, first),
    item(Tag.usageMaximum, last),
    item(Tag.usagePage, page),
  ],
  (page, first, last) => [
    item(Tag.usageMinimum, usageOf(page, first), 4),
    item(Tag.usageMaximum, usageOf(page, last), 4),
  ],
  (page, first, last) => [
    ...[item(Tag.usagePage, page), item(Tag.usage, first), item(Tag.usagePage, Page.led)],
    ...[item(Tag.usage, last), item(Tag.usagePage, page)],
  ],
  (page, first, last) => [
    item(Tag.usagePage, page),
    ...[last, first].flatMap((id) => [item(Tag.delimiter, 1), item(Tag.usage, id), item(Tag.delimiter, 0)]),
  ],
];

const switches = fc.record({
  usages: one(
    [Page.keyboard, 0xe0, 0xe7],
    [Page.keyboard, 0, 9],
    [Page.button, 1, 3],
    [Page.button, 2, 8],
    [Page.consumer, 0xb5, 0xb7],
  ),
  range: one([0, 1]),
  size: one(1),
  count: upTo(10),
  flags: one(Flag.variable, Flag.variable, Flag.variable | Flag.relative, Flag.variable | Flag.constant),
});

const list = fc.record({
  usages: one(
    [Page.keyboard, 0, 0x65],
    [Page.keyboard, 0, 0xe7],
    [Page.keyboard, 4, 7],
    [Page.button, 1, 5],
    [Page.consumer, 0xb5, 0xb7],
  ),
  range: one([0, 0x65], [0, 255], [1, 4], [0, 3], [-2, 5]),
  size: one(8, 8, 3, 16),
  count: upTo(6),
  flags: one(Flag.array, Flag.array, Flag.array, Flag.relative, Flag.constant),
});

const axes = fc.record({
  usages: one([Page.desktop, 0x30, 0x31], [Page.desktop, 0x32, 0x35], [Page.desktop, 0x31, 0x31]),
  range: one(
    [-127, 127],
    [0, 255],
    [0, 100],
    [-5, 5],
    [10, 20],
    [-2047, 2047],
    [0, 0],
    [0, 0xffff],
    [0, 0x7fffffff],
  ),
  size: one(8, 8, 4, 12, 16, 32, 40),
  count: upTo(4),
  flags: one(0, Flag.relative, Flag.nullable).map((flags) => flags | Flag.variable),
});

const field = fc
  .tuple(
    fc.oneof(switches, list, axes),
    one(NAMINGS[0], ...NAMINGS),
    one(...Array<number>(8).fill(Tag.input), Tag.output, Tag.feature),
    fc.nat(4),
  )
  .map(([{ usages, range, size, count, flags }, naming, tag, extra]): Items => {
    const [page, first, last] = usages;
    const items = [
      ...naming(page, first, last),
      ...[item(Tag.logicalMinimum, range[0]), item(Tag.logicalMaximum, range[1])],
      ...[item(Tag.reportSize, size), item(Tag.reportCount, count), item(tag, flags)],
    ];
    if (extra === 0) return [[Tag.push], ...items, [Tag.pop]];
    return extra === 1 ? [...items, item(Tag.reportSize, 1), item(Tag.input, Flag.constant)] : items;
  });

const sound = fc
  .tuple(
    one(
      '05 01 09 06',
      '05 01 09 02',
      '05 01 09 04',
      '05 01 09 05',
      '05 0c 09 01',
      '09 06 05 01',
      '06 00 ff 09 01',
      '05 01 09 09',
    ),
    fc.array(field, { minLength: 1, maxLength: 4 }),
    one<number[]>([], [], [1, 1, 2, 2], [7, 255, 7], [0, 3]),
  )
  .map(([application, fields, ids]): Items => [
    hexToBytes(`${application} a1 01`)!,
    ...fields.flatMap((items, index) => (ids[index] ? [item(Tag.reportId, ids[index]), ...items] : items)),
    [Tag.endCollection],
  ]);

/** On both sides of each of Linux's rules. */
const ODD_ITEMS = [
  ...[
    'fe 01 10 00',
    'f0',
    'f9 00',
    'c5 01',
    'e4',
    'd0',
    '00',
    '0d 01',
    '69 01',
    'b8',
    'b4',
    'c0',
    'a1 00',
    'a1 00 c0',
  ],
  ...['a4 a4 a4 a4 b4 b4 b4 b4', 'a4 a4 a4 a4 a4', '85 00', '86 00 01', 'a4 86 ff 00 b4'],
  ...['a4 76 00 01 b4', 'a4 76 01 01 b4', 'a4 96 00 30 b4', 'a4 96 01 30 b4', '75 20 96 00 10 b1 01'],
  ...['15 05 25 04 b1 01', '15 ff 25 80 b1 01', '15 00 25 80 15 ff b1 01', '15 ff 25 ff 15 00 b1 01'],
  ...['a9 01', 'a9 00', 'a9 01 a9 01', '19 05 29 01 b1 01', '19 05 29 01 09 01', '09 01 19 05 29 04 09 01'],
  ...['19 00 2a ff 2f b1 01', '19 00 2a ff 2f 09 01', '19 00 2a ff ff b1 01', '75 00', '95 00'],
];

function withOddItem(hex: string) {
  return fc.tuple(sound, fc.nat()).map(([items, place]) => {
    const at = place % (items.length + 1);
    return [...items.slice(0, at), hexToBytes(hex)!, ...items.slice(at)].flat();
  });
}

/** Mostly small values, which lists and narrow ranges take. */
const reportByte = fc.oneof(one(0), fc.nat(8), fc.nat(8), fc.nat(255), one(0x80, 0xff, 0xe1));

/** Reports for a descriptor. Some are a byte too short or too long, or have an id that it lacks. */
function withReports(descriptor: number[]): fc.Arbitrary<HidCase> {
  const layouts = parseReportDescriptor(descriptor).reports.filter(
    (layout) => layout.kind === 'input' && reportBytes(layout) <= LONGEST_REPORT,
  );
  if (layouts.length === 0) return fc.constant({ descriptor, reports: [] });
  const report = fc
    .tuple(one(...layouts), one(0, 0, 0, 0, 0, 0, -1, 1), fc.nat(9))
    .chain(([layout, excess, chance]) => {
      const length = Math.max(1, reportBytes(layout) + excess);
      return fc
        .array(reportByte, { minLength: length, maxLength: length })
        .map((bytes) => (layout.numbered && chance > 0 ? [layout.id, ...bytes.slice(1)] : bytes));
    });
  return fc
    .array(report, { minLength: REPORTS, maxLength: REPORTS })
    .map((reports) => ({ descriptor, reports }));
}

/** Sound descriptors, those with an odd item, and those with damaged bytes. */
export function hidCases(seed: number): HidCase[] {
  const whole = sound.map((items) => items.flat());
  const broken = whole.chain((bytes) => damaged(Uint8Array.from(bytes))).map((bytes) => [...bytes]);
  const kinds: [fc.Arbitrary<number[]>, number][] = [
    [whole, 160],
    ...ODD_ITEMS.map((hex): [fc.Arbitrary<number[]>, number] => [withOddItem(hex), 3]),
    [broken, 120],
  ];
  return kinds.flatMap(([descriptors, numRuns], index) =>
    fc.sample(descriptors.chain(withReports), { seed: seed + index, numRuns, unbiased: true }),
  );
}
