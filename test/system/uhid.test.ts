import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { bytesToHex } from '../../src/base/hex.js';
import { type FieldValues, inputEvents } from '../../src/protocols/hid/input-events.js';
import { mapInputs } from '../../src/protocols/hid/input-map.js';
import { layoutOf } from '../../src/protocols/hid/report.js';
import { parseReportDescriptor, type ReportDescriptor } from '../../src/protocols/hid/report-descriptor.js';
import { Page, usageName, usageOf } from '../../src/protocols/hid/usages.js';
import { Guest } from './support/guest.js';
import { type HidCase, hidCases } from './support/hid-cases.js';

const CASES = hidCases(Number(process.env.EM78_FUZZ_SEED ?? 611));
const BATCH = 50;
/** uhid has a smaller buffer than USB. */
const LONGEST_UHID_REPORT = 4095;
const Event = { key: 1, relative: 2, absolute: 3, scanCode: 4 };

const run = (page: number, first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, index) => usageOf(page, first + index));

/** Linux has a key code for each of these that no other usage has. */
const SWITCHES = new Set([
  ...run(Page.keyboard, 0, 0x30),
  ...run(Page.keyboard, 0x33, 0x4b),
  ...run(Page.keyboard, 0x4d, 0x65),
  ...run(Page.keyboard, 0xe0, 0xe7),
  ...run(Page.button, 1, 8),
  ...run(Page.consumer, 0xb5, 0xb7),
]);
/** By Linux's code. */
const AXES = run(Page.desktop, 0x30, 0x35);

let guest: Guest;
const answers: string[] = [];

beforeAll(async () => {
  const lines = CASES.map(({ descriptor, reports }) =>
    [descriptor, ...reports].map((bytes) => bytesToHex(bytes)).join(';'),
  );
  guest = await Guest.boot([], {
    cases: `${lines.join('\n')}\n`,
    'uhid.pl': readFileSync(new URL('support/uhid.pl', import.meta.url), 'utf8'),
  });
  for (let first = 1; first <= lines.length; first += BATCH) {
    const output = await guest.run(`sed -n ${first},${first + BATCH - 1}p /cases | perl /uhid.pl`);
    answers.push(...output.trimEnd().split('\n'));
  }
  expect(answers).toHaveLength(CASES.length);
});

afterAll(() => guest?.stop());

function accepts({ refusal, reports }: ReportDescriptor) {
  return !refusal && reports.every(({ bits }) => bits <= 8 * LONGEST_UHID_REPORT);
}

/** Such as `A=1`, `x=5` and `x+=5`. The scan code that comes before a key is its usage. */
function linuxEvents(answer: string): string[] {
  const events = answer.split(' ').map((event) => event.split(',').map(Number));
  const usageOfKey = new Map<number, number>();
  return events.flatMap(([type, code, value], index) => {
    if (type === Event.key && events[index - 1]?.[0] === Event.scanCode)
      usageOfKey.set(code, events[index - 1][2]);
    const key = type === Event.key && value !== 2 ? usageOfKey.get(code) : undefined;
    if (key !== undefined) return SWITCHES.has(key) ? `${usageName(key)}=${value}` : [];
    const axis = type === Event.relative || type === Event.absolute ? AXES[code] : undefined;
    return axis === undefined ? [] : `${usageName(axis)}${type === Event.relative ? '+' : ''}=${value}`;
  });
}

/** In the same words, and like evdev without what changes nothing. */
function ownEvents({ descriptor: bytes, reports }: HidCase): string[][] {
  const descriptor = parseReportDescriptor(bytes);
  const map = mapInputs(descriptor);
  const last: Record<number, FieldValues> = {};
  const state = new Map<number, number>();
  const set = (usage: number, value: number) => {
    const changes = (state.get(usage) ?? 0) !== value;
    state.set(usage, value);
    return changes ? [`${usageName(usage)}=${value}`] : [];
  };
  return reports.map((data) => {
    const layout = layoutOf(descriptor, 'input', data);
    const events = layout ? inputEvents(map, layout, data, (last[layout.id] ??= [])) : [];
    return events.flatMap(({ usage, value, relative }) => {
      if (SWITCHES.has(usage)) return [...set(usage, value), ...(relative ? set(usage, 0) : [])];
      if (!AXES.includes(usage)) return [];
      if (relative) return value === 0 ? [] : `${usageName(usage)}+=${value}`;
      return set(usage, value);
    });
  });
}

/** evdev does not tell which key has a value above 1. */
function hasWideSwitch({ reports }: ReportDescriptor) {
  return reports
    .flatMap(({ kind, fields }) => (kind === 'input' ? fields : []))
    .some(
      ({ variable, size, min, max, usages }) =>
        variable &&
        (min < 0 || (size > 1 && max !== 1) || min > 1) &&
        usages.some((usage) => SWITCHES.has(usage)),
    );
}

test('Linux and em78 accept the same report descriptors', () => {
  const verdicts = CASES.map(({ descriptor }, index) => ({
    descriptor: bytesToHex(descriptor, ' '),
    linux: answers[index].split(';')[0],
    em78: accepts(parseReportDescriptor(descriptor)) ? 'bound' : 'refused',
  }));
  expect(verdicts.filter(({ linux, em78 }) => linux !== em78)).toEqual([]);
  const refused = verdicts.filter(({ linux }) => linux === 'refused').length;
  console.info(`${CASES.length} descriptors, of which Linux refuses ${refused}`);
  expect(Math.min(refused, CASES.length - refused)).toBeGreaterThan(100);
});

test('Linux and em78 make the same events of their reports, in the same order', () => {
  const results = CASES.flatMap((each, index) => {
    const [verdict, ...events] = answers[index].split(';');
    if (verdict !== 'bound' || hasWideSwitch(parseReportDescriptor(each.descriptor))) return [];
    const own = ownEvents(each);
    return each.reports.map((report, turn) => ({
      descriptor: bytesToHex(each.descriptor, ' '),
      report: bytesToHex(report, ' '),
      linux: linuxEvents(events[turn]),
      em78: own[turn],
    }));
  });
  expect(results.filter(({ linux, em78 }) => String(linux) !== String(em78))).toEqual([]);
  const events = results.flatMap(({ linux }) => linux).length;
  console.info(`${results.length} reports, of which Linux makes ${events} events`);
  expect(events).toBeGreaterThan(1000);
});
