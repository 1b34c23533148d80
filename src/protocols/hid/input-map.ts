import { CollectionType, type ReportDescriptor, type ReportField } from './report-descriptor.js';
import { isKey, isVendorDefined, Page, type Usage, usageIdOf, usagePageOf } from './usages.js';

/** For each input field, its usages, with a gap for each that gives no input. */
export type InputMap = ReadonlyMap<ReportField, readonly (Usage | undefined)[]>;

type UsageRange = [first: Usage, last: Usage];

/** Pointer to multi-axis controller, radio controls, system control, consumer control, and pen to whiteboard. */
const INPUT_APPLICATIONS: UsageRange[] = [
  [0x01_0000, 0x01_0008],
  [0x01_000c, 0x01_000c],
  [0x01_0080, 0x01_0080],
  [0x0c_0001, 0x0c_0001],
  [0x0d_0002, 0x0d_0006],
];
const AXES: UsageRange = [0x01_0030, 0x01_0035];
const SYSTEM_KEYS: UsageRange = [0x01_0081, 0x01_008f];
const SYSTEM_CONTROL = 0x01_0080;
/** The axes, the wheel and the hat. */
const POINTING: UsageRange = [0x01_0030, 0x01_0039];
/** Those below it are error codes. */
const FIRST_KEY_ID = 4;

function isIn(usage: Usage, [first, last]: UsageRange): boolean {
  return usage >= first && usage <= last;
}

/** Whether Linux makes an input device of it. */
export function isInputDevice({ collections }: ReportDescriptor): boolean {
  return collections.some(
    ({ type, usage }) =>
      (type === CollectionType.application || type === CollectionType.physical) &&
      INPUT_APPLICATIONS.some((range) => isIn(usage, range)),
  );
}

/** Whether it has keys, buttons, axes or media keys, all of which Linux ignores for want of an input device. */
export function isIgnoredInput(descriptor: ReportDescriptor): boolean {
  const pages: number[] = [Page.desktop, Page.keyboard, Page.button, Page.consumer];
  const fields = descriptor.reports.flatMap((report) => (report.kind === 'input' ? report.fields : []));
  return !isInputDevice(descriptor) && fields.some(({ usages }) => pages.includes(usagePageOf(usages[0])));
}

/** Of any other usage, Linux heeds only the first that an application declares. */
function mayRepeat(usage: Usage, { relative }: ReportField): boolean {
  return (
    isKey(usage) ||
    usagePageOf(usage) === Page.consumer ||
    isIn(usage, SYSTEM_KEYS) ||
    (isIn(usage, AXES) && !relative)
  );
}

/** The usages that Linux turns into input, and those of vendors, which programs read from the raw reports. */
export function mapInputs(descriptor: ReportDescriptor): InputMap {
  const map = new Map<ReportField, (Usage | undefined)[]>();
  const isInput = isInputDevice(descriptor);
  const taken = new Set<string>();
  for (const { application, fields } of descriptor.reports.filter(({ kind }) => kind === 'input')) {
    for (const field of fields) {
      const givesInput = (usage: Usage): boolean => {
        if (isVendorDefined(usage)) return field.variable || usageIdOf(usage) !== 0;
        if (!isInput || usagePageOf(usage) === 0 || usageIdOf(usage) < (isKey(usage) ? FIRST_KEY_ID : 1))
          return false;
        if (application === SYSTEM_CONTROL && isIn(usage, POINTING)) return false;
        if (mayRepeat(usage, field)) return true;
        const name = `${application} ${usage}`;
        const isFirst = !taken.has(name);
        taken.add(name);
        return isFirst;
      };
      map.set(
        field,
        field.usages.map((usage) => (givesInput(usage) ? usage : undefined)),
      );
    }
  }
  return map;
}

/** Each usage other than a key that a report can change, with its field. */
export function declaredControls(map: InputMap): { usage: Usage; field: ReportField }[] {
  return [...map].flatMap(([field, usages]) =>
    usages
      .slice(0, field.variable ? field.count : Math.max(0, field.max - field.min + 1))
      .flatMap((usage) => (usage === undefined || isKey(usage) ? [] : [{ usage, field }])),
  );
}
