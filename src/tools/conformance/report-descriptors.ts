import { readItems, type ReportDescriptor, Tag } from '../../protocols/hid/report-descriptor.js';
import { type Complaints, complaintsAbout } from './descriptors.js';
import type { UsbTester } from './tester.js';

const APPLICATION = 1;
const DATA_ITEMS: number[] = [Tag.input, Tag.output, Tag.feature];

/** After HID 1.11 section 6.2.2, and what hosts are known to refuse. */
export function checkReportDescriptors({ interfaces, descriptors, findings }: UsbTester): void {
  for (const { number, report, reportLength } of interfaces) {
    const bytes = descriptors.reports[number];
    const prefix = `in the report descriptor of interface ${number}, `;
    const { error } = complaintsAbout(findings, 'usb-report-descriptor', bytes, prefix);
    const [problem] = report.problems;
    if (bytes.length < reportLength) {
      const hint = "make the HID descriptor's wDescriptorLength the true length";
      error(0, `only ${bytes.length} of the declared ${reportLength} bytes come`, hint);
    } else if (problem) {
      // Whatever else is wrong may follow from the first fault.
      const hint =
        "check the items there, and that the HID descriptor's wDescriptorLength is the true length";
      error(Number(/offset (\d+)/.exec(problem)?.[1] ?? bytes.length - 1), problem, hint);
    } else {
      checkItems(bytes, error);
      checkLayouts(report, error);
    }
  }
}

function checkItems(bytes: number[], error: Complaints['error']): void {
  const seen = new Set<number>();
  let depth = 0;
  for (const { offset, tag, unsigned } of readItems(bytes).items) {
    seen.add(tag);
    if (tag === Tag.reportId && (unsigned === 0 || unsigned > 255))
      error(offset, `a report has the id ${unsigned}`, 'ids run from 1 to 255');
    if (tag === Tag.collection && depth++ === 0 && unsigned !== APPLICATION)
      error(offset, 'a collection at the top is no application collection', 'open it with 0xA1, 0x01');
    if (tag === Tag.endCollection) depth--;
    if (!DATA_ITEMS.includes(tag)) continue;
    if (depth === 0)
      error(offset, 'a field lies outside every collection', 'move it before the last End Collection');
    if (!seen.has(Tag.reportSize) || !seen.has(Tag.reportCount))
      error(offset, 'a field has no size or no count', 'put Report Size and Report Count before it');
  }
}

function checkLayouts({ reports, applications }: ReportDescriptor, error: Complaints['error']): void {
  if (applications.includes(0))
    error(0, 'a collection at the top has no usage', 'put a Usage Page and a Usage before it');
  if (new Set(reports.map(({ id }) => id === 0)).size > 1)
    error(0, 'some reports have an id and some have none', 'put a Report ID before the first field');
  for (const { kind, id, bits, fields } of reports) {
    const name = id === 0 ? `the ${kind} report` : `${kind} report ${id}`;
    const pad = `add ${8 - (bits % 8)} constant bits; Windows refuses the device without them`;
    if (bits % 8 !== 0) error(0, `${name} has ${bits} bits, which is no whole number of bytes`, pad);
    const widen = 'a one-byte item is signed: write 0x26, 0xFF, 0x00 for a maximum of 255';
    for (const { min, max } of fields)
      if (min > max) error(0, `a field of ${name} runs from ${min} down to ${max}`, widen);
  }
}
