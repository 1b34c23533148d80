import { readItems, type ReportDescriptor, Tag } from '../../usb/report-descriptor.js';
import type { Probe } from './probe.js';

const APPLICATION = 1;
const DATA_ITEMS: number[] = [Tag.input, Tag.output, Tag.feature];

type Breach = [offset: number, problem: string, hint: string];

/** After HID 1.11 section 6.2.2, and what hosts are known to refuse. */
export function checkReportDescriptors({ interfaces, descriptors, verdicts }: Probe): void {
  for (const { number, report, reportLength } of interfaces) {
    const bytes = descriptors.reports[number];
    const accuse = ([offset, problem, hint]: Breach): void => {
      const message = `in the report descriptor of interface ${number}, ${problem}`;
      verdicts.accuse({
        code: 'usb-report-descriptor',
        message,
        hint,
        address: verdicts.locate(bytes, offset),
      });
    };
    if (bytes.length < reportLength)
      accuse([
        0,
        `only ${bytes.length} of the declared ${reportLength} bytes come`,
        "make the HID descriptor's wDescriptorLength the true length",
      ]);
    else if (report.problems.length > 0) {
      // Whatever else is wrong may follow from the first fault.
      const hint =
        "check the items there, and that the HID descriptor's wDescriptorLength is the true length";
      accuse([
        Number(/offset (\d+)/.exec(report.problems[0])?.[1] ?? bytes.length - 1),
        report.problems[0],
        hint,
      ]);
    } else [...itemBreaches(bytes), ...layoutBreaches(report)].forEach(accuse);
  }
}

function* itemBreaches(bytes: number[]): Generator<Breach> {
  const seen = new Set<number>();
  let depth = 0;
  for (const { offset, tag, unsigned } of readItems(bytes).items) {
    seen.add(tag);
    if (tag === Tag.reportId && (unsigned === 0 || unsigned > 255))
      yield [offset, `a report has the id ${unsigned}`, 'ids run from 1 to 255'];
    if (tag === Tag.collection && depth++ === 0 && unsigned !== APPLICATION)
      yield [offset, 'a collection at the top is no application collection', 'open it with 0xA1, 0x01'];
    if (tag === Tag.endCollection) depth--;
    if (!DATA_ITEMS.includes(tag)) continue;
    if (depth === 0)
      yield [offset, 'a field lies outside every collection', 'move it before the last End Collection'];
    if (!seen.has(Tag.reportSize) || !seen.has(Tag.reportCount))
      yield [offset, 'a field has no size or no count', 'put Report Size and Report Count before it'];
  }
}

function* layoutBreaches({ reports, applications }: ReportDescriptor): Generator<Breach> {
  if (applications.includes(0))
    yield [0, 'a collection at the top has no usage', 'put a Usage Page and a Usage before it'];
  if (new Set(reports.map(({ id }) => id === 0)).size > 1)
    yield [0, 'some reports have an id and some have none', 'put a Report ID before the first field'];
  for (const { kind, id, bits, fields } of reports) {
    const name = id === 0 ? `the ${kind} report` : `${kind} report ${id}`;
    if (bits % 8 !== 0)
      yield [
        0,
        `${name} has ${bits} bits, which is no whole number of bytes`,
        `add ${8 - (bits % 8)} constant bits; Windows refuses the device without them`,
      ];
    for (const { min, max } of fields.filter((field) => field.min > field.max))
      yield [
        0,
        `a field of ${name} runs from ${min} down to ${max}`,
        'a one-byte item is signed: write 0x26, 0xFF, 0x00 for a maximum of 255',
      ];
  }
}
