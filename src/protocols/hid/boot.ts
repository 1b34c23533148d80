import {
  CollectionType,
  type ReportDescriptor,
  type ReportField,
  type ReportLayout,
} from './report-descriptor.js';
import { Page, type Usage, usageOf } from './usages.js';

export const Boot = { keyboard: 1, mouse: 2 } as const;
export const Protocol = { boot: 0, report: 1 } as const;

/** 0 for an interface that is no boot device. */
export function bootKindOf({ subclass, protocol }: { subclass: number; protocol: number }): number {
  return subclass === 1 ? protocol : 0;
}

function usages(page: number, first: number, last: number): Usage[] {
  return Array.from({ length: last - first + 1 }, (_, index) => usageOf(page, first + index));
}

function switches(list: Usage[]): ReportField {
  const flags = { variable: true, relative: false, nullable: false };
  return { offset: 0, size: 1, count: list.length, ...flags, min: 0, max: 1, usages: list };
}

function device(id: number, reports: Pick<ReportLayout, 'kind' | 'bits' | 'fields'>[]): ReportDescriptor {
  const application = usageOf(Page.desktop, id);
  return {
    reports: reports.map((report) => ({ ...report, id: 0, numbered: false, application })),
    applications: [application],
    collections: [{ type: CollectionType.application, usage: application }],
    flaws: [],
  };
}

const KEYS = {
  ...switches(usages(Page.keyboard, 0, 0x65)),
  offset: 16,
  size: 8,
  count: 6,
  variable: false,
  max: 0x65,
};
const MOTION = {
  ...switches(usages(Page.desktop, 0x30, 0x31)),
  offset: 8,
  size: 8,
  relative: true,
  min: -128,
  max: 127,
};

/** The fixed layouts of HID 1.11, appendix B, by boot kind. */
export const BOOT_LAYOUTS: Partial<Record<number, ReportDescriptor>> = {
  [Boot.keyboard]: device(0x06, [
    { kind: 'input', bits: 64, fields: [switches(usages(Page.keyboard, 0xe0, 0xe7)), KEYS] },
    { kind: 'output', bits: 8, fields: [switches(usages(Page.led, 1, 5))] },
  ]),
  [Boot.mouse]: device(0x02, [
    { kind: 'input', bits: 24, fields: [switches(usages(Page.button, 1, 3)), MOTION] },
  ]),
};
