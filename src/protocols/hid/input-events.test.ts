import { expect, test } from 'vitest';
import { hexToBytes } from '../../base/hex.js';
import { type FieldValues, inputEvents } from './input-events.js';
import { declaredControls, mapInputs } from './input-map.js';
import { layoutOf } from './report.js';
import { parseReportDescriptor } from './report-descriptor.js';
import { usageName } from './usages.js';

const KEYBOARD = '05 01 09 06';
const VENDOR = '06 00 ff 09 01';
const TWO_KEYS = '05 07 19 00 29 65 15 00 25 65 75 08 95 02 81 00';
const X = '05 01 09 30 15 0a 25 14 75 08 95 01';

const parse = (application: string, items: string) =>
  parseReportDescriptor(hexToBytes(`${application} a1 01 ${items} c0`)!);

function eventsOf(application: string, items: string, reports: string[]) {
  const descriptor = parse(application, items);
  const map = mapInputs(descriptor);
  const last: FieldValues = [];
  return reports.map((report) => {
    const data = hexToBytes(report)!;
    return inputEvents(map, layoutOf(descriptor, 'input', data)!, data, last)
      .map(({ usage, value }) => `${usageName(usage)}=${value}`)
      .join(' ');
  });
}

test.each<[string, string, Record<string, string>]>([
  ['a list gives only its changes', TWO_KEYS, { '04 00': 'A=1', '05 04': 'B=1', '05 00': 'A=0' }],
  ['roll-over leaves a list as it was', TWO_KEYS, { '04 00': 'A=1', '01 05': '', '00 00': 'A=0' }],
  ['error codes are no keys', TWO_KEYS, { '02 03': '' }],
  ['a short report is dropped, and a long one cut', TWO_KEYS, { '04': '', '04 00 05': 'A=1' }],
  ['a value is held within its range', `${X} 81 02`, { '05': 'x=10', ff: 'x=20' }],
  ['with a null state, one outside it is passed over', `${X} 81 42`, { '0f': 'x=15', ff: '' }],
  ['a hat switch at rest is not', '05 01 09 39 15 00 25 07 75 08 95 01 81 42', { '08': 'hat=8' }],
  ['a wide value has its low 32 bits', '05 01 09 30 75 28 95 01 81 02', { '01 00 00 00 ff': 'x=1' }],
  [
    'a button that fills up a field counts once',
    '05 09 19 01 29 02 25 01 75 01 95 08 81 02',
    { '02': 'button2=1', fe: '' },
  ],
  ['one report id puts an id before every input report', `${X} 81 02 85 01 ${X} 81 02`, { '00 0b': 'x=11' }],
])('%s', (_, items, events) => {
  expect(eventsOf(KEYBOARD, items, Object.keys(events))).toEqual(Object.values(events));
});

test("outside an input device only a vendor's usages count, whatever their range", () => {
  const items = `${TWO_KEYS} 06 00 ff 09 02 25 01 95 01 81 02`;
  expect(eventsOf(VENDOR, items, ['04 00 07'])).toEqual(['ff00:0002=7']);
});

test('the declared controls are those that a report can reach', () => {
  const items = `${TWO_KEYS} 05 09 19 01 29 08 25 01 75 01 95 02 81 02 05 0c 09 e9 09 ea 09 e2 15 01 25 02 75 06 95 01 81 00`;
  expect(declaredControls(mapInputs(parse(KEYBOARD, items))).map(({ usage }) => usageName(usage))).toEqual([
    'button1',
    'button2',
    'volume-up',
    'volume-down',
  ]);
});
