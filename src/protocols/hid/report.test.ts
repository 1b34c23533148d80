import { expect, test } from 'vitest';
import { DESCRIPTORS } from '../../../test/support/usb-firmware.js';
import { hexToBytes } from '../../base/hex.js';
import { decodeReport, encodeSwitches, layoutOf, reportBytes } from './report.js';
import { parseReportDescriptor } from './report-descriptor.js';
import { Page, usageName, usageOf } from './usages.js';

/** HID 1.11, appendix B.2. */
const MOUSE = `05 01 09 02 a1 01 09 01 a1 00 05 09 19 01 29 03 15 00 25 01 95 03 75 01 81 02 95 01 75 05 81 01
  05 01 09 30 09 31 15 81 25 7f 75 08 95 02 81 06 c0 c0`;

const parse = (hex: string) => parseReportDescriptor(hexToBytes(hex)!);

function decode(descriptor: string, report: string) {
  const data = hexToBytes(report)!;
  return decodeReport(layoutOf(parse(descriptor), 'input', data)!, data)
    .filter(({ value }) => value !== 0)
    .map(({ usage, value, relative }) => `${usageName(usage)}${relative ? '+' : ''}=${value}`);
}

test('the boot keyboard has eight bytes in and one out', () => {
  const { reports, applications, problems } = parse(DESCRIPTORS.report);
  expect(problems).toEqual([]);
  expect(applications.map(usageName)).toEqual(['keyboard']);
  expect(reports.map((report) => [report.kind, reportBytes(report)])).toEqual([
    ['input', 8],
    ['output', 1],
  ]);
  expect(decode(DESCRIPTORS.report, '22 ff 04 00 39 65 66 00')).toEqual([
    'LeftShift=1',
    'RightShift=1',
    'A=1',
    'CapsLock=1',
    'Menu=1',
  ]);
  expect(encodeSwitches(reports[1], [usageOf(Page.led, 2), usageOf(Page.led, 3)])).toEqual([0b110]);
});

test('the boot mouse has buttons and signed relative axes', () => {
  expect(decode(MOUSE, 'fd 05 fb')).toEqual(['button1=1', 'button3=1', 'x+=5', 'y+=-5']);
});

test('report ids choose the layout, and fields may straddle bytes', () => {
  const descriptor =
    '05 01 09 04 a1 01 85 01 09 30 09 31 16 01 f8 26 ff 07 75 0c 95 02 81 02 85 02 09 32 95 01 81 02 c0';
  expect(decode(descriptor, '01 23 f1 ff')).toEqual(['x=291', 'y=-1']);
  expect(decode(descriptor, '02 07 00')).toEqual(['z=7']);
  expect(layoutOf(parse(descriptor), 'input', [3])).toBeUndefined();
});

test('push and pop, a usage with its own page, a long item, and a last usage that covers the rest', () => {
  const descriptor =
    '05 01 25 7f 75 08 95 01 a4 05 09 95 02 09 01 81 02 b4 fe 02 f0 aa bb 09 30 81 02 0b e9 00 0c 00 81 02';
  expect(decode(descriptor, '01 02 03 04')).toEqual(['button1=1', 'button1=2', 'x=3', 'volume-up=4']);
});

test.each([
  ['a1 01', 'a collection never ends'],
  ['c0', 'at offset 0, a collection ends that never began'],
  ['05 01 26 ff', 'the item at offset 2 is cut short'],
  ['b4', 'at offset 0, a pop has no push'],
  ['19 05 29 01', 'at offset 2, a usage maximum is below its minimum'],
  ['d0', 'at offset 0, there is no such main item'],
  ['75 ff 96 ff ff 81 02', 'at offset 5, a report grows impossibly long'],
])('%s: %s', (descriptor, problem) => {
  expect(parse(descriptor).problems).toEqual([problem]);
});
