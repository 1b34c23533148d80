import { hidInterfaces } from '../../parts/usb-host/device-model.js';
import { isIgnoredInput } from '../../protocols/hid/input-map.js';
import { describeProblem, readItems, Tag } from '../../protocols/hid/items.js';
import {
  CollectionType,
  type ReportDescriptor,
  type ReportField,
  type ReportLayout,
} from '../../protocols/hid/report-descriptor.js';
import { usageName } from '../../protocols/hid/usages.js';
import { DescriptorType, getDescriptor } from '../../protocols/usb/request.js';
import { type Complaints, complaintsAbout } from './descriptors.js';
import type { UsbTester } from './tester.js';

const DATA_ITEMS: number[] = [Tag.input, Tag.output, Tag.feature];
const WIDEN = 'a one-byte item is signed: write 0x26, 0xFF, 0x00 for a maximum of 255';

/** After HID 1.11 section 6.2.2. What gives no input on Linux is an error, and what it lets pass a warning. */
export function checkReportDescriptors(tester: UsbTester): void {
  const { descriptors, findings } = tester;
  for (const { number, report, reportLength, refusal: isUnasked } of hidInterfaces(descriptors, 'linux')) {
    const bytes = descriptors.reports[number];
    // If the host had no way to ask for it, that has a finding already.
    if (!bytes && !isUnasked) {
      const { outcome } = tester.askFromMark(getDescriptor(DescriptorType.report, 0, reportLength, number));
      const message = `the host could not read the report descriptor of interface ${number}, so Linux refuses the interface; asked again, ${outcome}`;
      tester.report(
        'usb-report-descriptor',
        message,
        'answer GET_DESCRIPTOR for type 0x22, with the interface in wIndex',
      );
    }
    if (!bytes) continue;
    const prefix = `in the report descriptor of interface ${number}, `;
    const { error, warn } = complaintsAbout(findings, 'usb-report-descriptor', bytes, prefix);
    const { refusal, flaws } = report;
    const mendItems =
      "check the items there, and that the HID descriptor's wDescriptorLength is the true length";
    // Whatever else is wrong may follow from the first fault.
    if (bytes.length < reportLength) {
      const hint = "make the HID descriptor's wDescriptorLength the true length";
      (refusal ? error : warn)(0, `only ${bytes.length} of the declared ${reportLength} bytes come`, hint);
    } else if (refusal) {
      const hint = refusal.text.includes('down to') ? WIDEN : mendItems;
      error(refusal.offset, `${describeProblem(refusal)}, so Linux refuses the interface`, hint);
    } else if (isIgnoredInput(report)) {
      const hint = 'begin with a Usage Page and a Usage such as keyboard, mouse or joystick, then 0xA1, 0x01';
      error(
        0,
        'no collection has the usage of an input device, so Linux ignores its keys and controls',
        hint,
      );
    } else {
      if (flaws.length > 0) warn(flaws[0].offset, describeProblem(flaws[0]), mendItems);
      checkItems(bytes, warn);
      checkLayouts(report, warn);
      for (const layout of report.reports) for (const field of layout.fields) checkRange(layout, field, warn);
    }
  }
}

function checkItems(bytes: number[], warn: Complaints['warn']): void {
  const seen = new Set<number>();
  let depth = 0;
  let minimum = 0;
  for (const { offset, tag, unsigned, signed } of readItems(bytes).items) {
    seen.add(tag);
    if (tag === Tag.collection && depth++ === 0 && unsigned !== CollectionType.application)
      warn(offset, 'a collection at the top is no application collection', 'open it with 0xA1, 0x01');
    if (tag === Tag.endCollection) depth--;
    if (tag === Tag.logicalMinimum) minimum = signed;
    if (tag === Tag.logicalMaximum && signed < 0 && minimum >= 0)
      warn(offset, `Logical Maximum reads as ${signed} on some hosts, though Linux takes ${unsigned}`, WIDEN);
    if (!DATA_ITEMS.includes(tag)) continue;
    if (depth === 0)
      warn(offset, 'a field lies outside every collection', 'move it before the last End Collection');
    if (!seen.has(Tag.reportSize) || !seen.has(Tag.reportCount))
      warn(offset, 'a field has no size or no count', 'put Report Size and Report Count before it');
  }
}

function checkLayouts({ reports, applications }: ReportDescriptor, warn: Complaints['warn']): void {
  if (applications.includes(0))
    warn(0, 'a collection at the top has no usage', 'put a Usage Page and a Usage before it');
  if (new Set(reports.map(({ id }) => id === 0)).size > 1)
    warn(0, 'some reports have an id and some have none', 'put a Report ID before the first field');
  for (const { kind, id, bits } of reports) {
    const name = id === 0 ? `the ${kind} report` : `${kind} report ${id}`;
    const pad = `add ${8 - (bits % 8)} constant bits; Windows refuses the device without them`;
    if (bits % 8 !== 0) warn(0, `${name} has ${bits} bits, which is no whole number of bytes`, pad);
  }
}

function checkRange(
  { kind }: ReportLayout,
  { size, variable, min, max, usages }: ReportField,
  warn: Complaints['warn'],
): void {
  const name = `the ${kind} field that starts with ${usageName(usages[0])}`;
  const hint = 'put a Logical Minimum and Maximum before it; without them it takes those of the field before';
  const values = 2 ** size;
  const fits = min < 0 ? min >= -values / 2 && max < values / 2 : max < values;
  const listed = new Set(usages).size;
  if (size === 0) return;
  if (min === 0 && max === 0) warn(0, `${name} has no range`, hint);
  else if (!fits)
    warn(0, `${name} runs from ${min} to ${max}, which does not fit its ${size}-bit values`, hint);
  else if (!variable && listed > max - min + 1)
    warn(
      0,
      `${name} lists ${listed} usages, but its range of ${min} to ${max} hides all from ${usageName(usages[max - min + 1])} on`,
      hint,
    );
}
