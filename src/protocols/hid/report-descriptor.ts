/** A usage is its page in the upper 16 bits and its id in the lower. */
export type Usage = number;

export type ReportKind = 'input' | 'output' | 'feature';

/** One main item: `count` values of `size` bits. */
export interface ReportField {
  /** In bits, after the report id. */
  offset: number;
  size: number;
  count: number;
  /** False: each value is the index of a usage that is active, as in a keyboard's list of keys. */
  variable: boolean;
  relative: boolean;
  /** Whether a value outside the range means "none", as for a hat switch at rest. */
  nullable: boolean;
  min: number;
  max: number;
  usages: [first: Usage, last: Usage][];
}

export interface ReportLayout {
  kind: ReportKind;
  /** 0 if the device uses no ids. */
  id: number;
  bits: number;
  /** Padding is left out. */
  fields: ReportField[];
}

export interface ReportDescriptor {
  reports: ReportLayout[];
  /** The usages of the top-level collections, such as keyboard or mouse. */
  applications: Usage[];
  problems: string[];
}

export interface Item {
  offset: number;
  /** The prefix byte without its size bits. */
  tag: number;
  size: number;
  unsigned: number;
  signed: number;
}

export const Tag = {
  input: 0x80,
  output: 0x90,
  feature: 0xb0,
  collection: 0xa0,
  endCollection: 0xc0,
  usagePage: 0x04,
  logicalMinimum: 0x14,
  logicalMaximum: 0x24,
  physicalMinimum: 0x34,
  physicalMaximum: 0x44,
  unitExponent: 0x54,
  unit: 0x64,
  reportSize: 0x74,
  reportId: 0x84,
  reportCount: 0x94,
  push: 0xa4,
  pop: 0xb4,
  usage: 0x08,
  usageMinimum: 0x18,
  usageMaximum: 0x28,
} as const;

const LONG_ITEM = 0xfe;
const KINDS: Record<number, ReportKind> = {
  [Tag.input]: 'input',
  [Tag.output]: 'output',
  [Tag.feature]: 'feature',
};
const MAX_REPORT_BITS = 8 * 4096;

export function readItems(bytes: readonly number[]): { items: Item[]; problem?: string } {
  const items: Item[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const prefix = bytes[offset];
    const size = prefix === LONG_ITEM ? 2 + (bytes[offset + 1] ?? 0) : [0, 1, 2, 4][prefix & 3];
    if (offset + size >= bytes.length) return { items, problem: `the item at offset ${offset} is cut short` };
    if (prefix !== LONG_ITEM) {
      const unsigned = bytes
        .slice(offset + 1, offset + 1 + size)
        .reduceRight((sum, byte) => sum * 256 + byte, 0);
      items.push({ offset, tag: prefix & 0xfc, size, unsigned, signed: signExtend(unsigned, 8 * size) });
    }
    offset += 1 + size;
  }
  return { items };
}

export function signExtend(value: number, bits: number): number {
  return bits > 0 && value >= 2 ** (bits - 1) ? value - 2 ** bits : value;
}

/** Follows HID 1.11, section 6.2.2. It never throws: what is wrong goes into `problems`. */
export function parseReportDescriptor(bytes: readonly number[]): ReportDescriptor {
  const { items, problem } = readItems(bytes);
  const descriptor: ReportDescriptor = { reports: [], applications: [], problems: problem ? [problem] : [] };
  let globals = new Map<number, Item>();
  const pushed: (typeof globals)[] = [];
  let usages: ReportField['usages'] = [];
  let firstUsage = 0;
  let depth = 0;
  const complain = (item: Item, text: string): number =>
    descriptor.problems.push(`at offset ${item.offset}, ${text}`);

  for (const item of items) {
    const page = (globals.get(Tag.usagePage)?.unsigned ?? 0) & 0xffff;
    const usage = item.size === 4 ? item.unsigned : page * 0x10000 + item.unsigned;
    const isMain = (item.tag & 0x0c) === 0;
    if (item.tag === Tag.usage) usages.push([usage, usage]);
    else if (item.tag === Tag.usageMinimum) firstUsage = usage;
    else if (item.tag === Tag.usageMaximum) {
      if (usage >= firstUsage) usages.push([firstUsage, usage]);
      else complain(item, 'a usage maximum is below its minimum');
    } else if (item.tag === Tag.push) pushed.push(new Map(globals));
    else if (item.tag === Tag.pop) {
      if (pushed.length === 0) complain(item, 'a pop has no push');
      globals = pushed.pop() ?? globals;
    } else if (item.tag === Tag.collection) {
      if (depth++ === 0) descriptor.applications.push(usages[0]?.[0] ?? 0);
    } else if (item.tag === Tag.endCollection) {
      if (depth === 0) complain(item, 'a collection ends that never began');
      else depth--;
    } else if (item.tag in KINDS) {
      if (!addField(descriptor, item, globals, usages)) complain(item, 'a report grows impossibly long');
    } else if (isMain) complain(item, 'there is no such main item');
    else globals.set(item.tag, item);
    if (isMain) usages = [];
  }
  if (depth > 0) descriptor.problems.push('a collection never ends');
  return descriptor;
}

function addField(
  { reports }: ReportDescriptor,
  { tag, unsigned: flags }: Item,
  globals: Map<number, Item>,
  usages: ReportField['usages'],
): boolean {
  const [id, size, count] = [Tag.reportId, Tag.reportSize, Tag.reportCount].map(
    (key) => globals.get(key)?.unsigned ?? 0,
  );
  let report = reports.find((other) => other.kind === KINDS[tag] && other.id === id);
  if (!report) reports.push((report = { kind: KINDS[tag], id, bits: 0, fields: [] }));
  if (report.bits + size * count > MAX_REPORT_BITS) return false;

  const min = globals.get(Tag.logicalMinimum)?.signed ?? 0;
  // Hosts read the maximum as unsigned unless the minimum is negative, so that `25 FF` means 255.
  const max = globals.get(Tag.logicalMaximum)?.[min < 0 ? 'signed' : 'unsigned'] ?? 0;
  const isPadding = (flags & 1) !== 0 || usages.length === 0 || size === 0 || size > 32;
  if (!isPadding) {
    report.fields.push({
      offset: report.bits,
      size,
      count,
      variable: (flags & 2) !== 0,
      relative: (flags & 4) !== 0,
      nullable: (flags & 0x40) !== 0,
      min,
      max,
      usages,
    });
  }
  report.bits += size * count;
  return true;
}
