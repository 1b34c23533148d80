import { GlobalItems } from './global-items.js';
import { type Item, type ItemProblem, ItemType, readItems, Tag, TYPE_BITS } from './items.js';
import { LocalItems } from './local-items.js';
import type { Usage } from './usages.js';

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
  /** At least `count`: the last one that was declared fills up the list. */
  usages: Usage[];
}

export interface ReportLayout {
  kind: ReportKind;
  /** 0 if the device uses no ids. */
  id: number;
  /** Whether its first byte is its id. */
  numbered: boolean;
  /** The usage of the application collection in which it begins, or 0. */
  application: Usage;
  bits: number;
  /** Padding is left out. */
  fields: ReportField[];
}

export interface Collection {
  type: number;
  usage: Usage;
}

export interface ReportDescriptor {
  reports: ReportLayout[];
  /** The usages of the top-level collections, such as keyboard or mouse. */
  applications: Usage[];
  /** At any depth. */
  collections: Collection[];
  /** Why Linux refuses it. The rest then holds what came before that place. */
  refusal?: ItemProblem;
  /** What is against HID, but passes on Linux. */
  flaws: ItemProblem[];
}

export const CollectionType = { physical: 0, application: 1 } as const;

const KINDS: Record<number, ReportKind> = {
  [Tag.input]: 'input',
  [Tag.output]: 'output',
  [Tag.feature]: 'feature',
};
const Flag = { constant: 1, variable: 2, relative: 4, nullable: 0x40 } as const;
/** Linux's limits for one report. */
const MOST_BYTES = 16383;
const MOST_FIELDS = 256;

/** Reads HID 1.11, section 6.2.2, as Linux does. It never throws. */
export function parseReportDescriptor(bytes: readonly number[]): ReportDescriptor {
  const parser = new Parser();
  const refusal = parser.read(bytes);
  const { descriptor } = parser;
  // One input report with an id makes Linux look for an id in all of them.
  const inputs = descriptor.reports.filter(({ kind }) => kind === 'input');
  if (inputs.some(({ numbered }) => numbered)) for (const report of inputs) report.numbered = true;
  return refusal ? { ...descriptor, refusal } : descriptor;
}

/** Its methods give the cause if Linux refuses what they take. */
class Parser {
  readonly descriptor: ReportDescriptor = { reports: [], applications: [], collections: [], flaws: [] };
  private readonly globals = new GlobalItems();
  private locals = new LocalItems();
  private readonly open: Collection[] = [];
  /** Constant fields with usages count too. */
  private readonly fieldCounts = new Map<ReportLayout, number>();

  read(bytes: readonly number[]): ItemProblem | undefined {
    const { items, problem } = readItems(bytes);
    for (const item of items) {
      const text = this.take(item);
      if (text) return { offset: item.offset, text };
    }
    if (problem) return problem;
    const offset = bytes.length - 1;
    if (offset < 0) return { offset: 0, text: 'there is no item' };
    if (this.open.length > 0) return { offset, text: 'a collection never ends' };
    return this.locals.isInDelimiter ? { offset, text: 'a delimiter never closes' } : undefined;
  }

  private take(item: Item): string | undefined {
    const { page } = this.globals.current;
    const type = item.tag & TYPE_BITS;
    if (type === ItemType.global) return this.globals.take(item);
    if (type === ItemType.local) return this.locals.take(item, page, (text) => this.tolerate(item, text));
    if (type === ItemType.reserved) return this.tolerate(item, 'an item is of the reserved type');

    const usages = this.locals.usages(page);
    this.locals = new LocalItems();
    if (item.tag in KINDS) return this.addField(item, usages);
    if (item.tag === Tag.endCollection)
      return this.open.pop() ? undefined : 'a collection ends that never began';
    if (item.tag !== Tag.collection) return this.tolerate(item, 'there is no such main item');
    const collection = { type: item.unsigned & 0xff, usage: usages[0] ?? 0 };
    if (this.open.push(collection) === 1) this.descriptor.applications.push(collection.usage);
    this.descriptor.collections.push(collection);
    return undefined;
  }

  private tolerate({ offset }: Item, text: string): undefined {
    this.descriptor.flaws.push({ offset, text });
  }

  private addField(item: Item, usages: Usage[]): string | undefined {
    const { current, rangeFault } = this.globals;
    const { size, count, min, max } = current;
    if (rangeFault) return rangeFault;
    const report = this.report(KINDS[item.tag], current.id);
    const offset = report.bits;
    if (offset + size * count > 8 * MOST_BYTES) return `a report grows beyond ${MOST_BYTES} bytes`;
    report.bits += size * count;
    if (usages.length === 0) return undefined;

    const earlier = this.fieldCounts.get(report) ?? 0;
    if (earlier === MOST_FIELDS)
      return this.tolerate(item, `Linux reads only ${MOST_FIELDS} fields of a report`);
    this.fieldCounts.set(report, earlier + 1);
    const has = (flag: number): boolean => (item.unsigned & flag) !== 0;
    if (has(Flag.constant) || count === 0) return undefined;
    while (usages.length < count) usages.push(usages[usages.length - 1]);
    const [variable, relative, nullable] = [Flag.variable, Flag.relative, Flag.nullable].map(has);
    report.fields.push({ offset, size, count, variable, relative, nullable, min, max, usages });
    return undefined;
  }

  private report(kind: ReportKind, id: number): ReportLayout {
    const { reports } = this.descriptor;
    let report = reports.find((other) => other.kind === kind && other.id === id);
    const application = this.open.findLast(({ type }) => type === CollectionType.application)?.usage ?? 0;
    if (!report) reports.push((report = { kind, id, numbered: id !== 0, application, bits: 0, fields: [] }));
    return report;
  }
}
