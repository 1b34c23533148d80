import { signExtend } from './items.js';
import type { ReportDescriptor, ReportField, ReportKind, ReportLayout } from './report-descriptor.js';
import { Page, type Usage, usageIdOf, usagePageOf } from './usages.js';

export interface UsageValue {
  usage: Usage;
  value: number;
  relative: boolean;
}

/** On the wire, with its id. */
export function reportBytes({ numbered, bits }: ReportLayout): number {
  return Math.ceil(bits / 8) + Number(numbered);
}

export function layoutOf(
  { reports }: ReportDescriptor,
  kind: ReportKind,
  data: readonly number[],
): ReportLayout | undefined {
  return reports.find((report) => report.kind === kind && (!report.numbered || report.id === data[0]));
}

export function hasLeds({ kind, fields }: ReportLayout): boolean {
  return kind === 'output' && fields.some(({ usages }) => usagePageOf(usages[0]) === Page.led);
}

/** As in Linux, each is a signed 32-bit number made of at most its 32 low bits. Missing bytes count as zero. */
export function readField({ numbered }: ReportLayout, field: ReportField, data: readonly number[]): number[] {
  const size = Math.min(field.size, 32);
  return Array.from({ length: field.count }, (_, index) => {
    const raw = readBits(data, (numbered ? 8 : 0) + field.offset + index * field.size, size);
    return field.min < 0 ? signExtend(raw, size) : raw | 0;
  });
}

/** What a value of an array stands for in `usages`, if anything. */
export function listedUsage(
  { min, max }: ReportField,
  usages: readonly (Usage | undefined)[],
  value: number,
): Usage | undefined {
  return value >= min && value <= max ? usages[value - min] : undefined;
}

/** What was sent: every variable with its value, and every active usage of an array with the value 1. */
export function decodeReport(layout: ReportLayout, data: readonly number[]): UsageValue[] {
  return layout.fields.flatMap((field) =>
    readField(layout, field, data).flatMap((value, index): UsageValue[] => {
      if (field.variable) return [{ usage: field.usages[index], value, relative: field.relative }];
      const usage = listedUsage(field, field.usages, value) ?? 0;
      return usageIdOf(usage) === 0 ? [] : [{ usage, value: 1, relative: false }];
    }),
  );
}

/** A report with the lowest bit of each of these variables set: enough for LEDs. */
export function encodeSwitches(layout: ReportLayout, on: readonly Usage[]): number[] {
  const body = Array<number>(Math.ceil(layout.bits / 8)).fill(0);
  for (const field of layout.fields.filter(({ variable, size }) => variable && size > 0)) {
    for (let index = 0; index < field.count; index++) {
      const bit = field.offset + index * field.size;
      if (on.includes(field.usages[index])) body[bit >> 3] |= 1 << (bit & 7);
    }
  }
  return layout.numbered ? [layout.id, ...body] : body;
}

export function blankReport(layout: ReportLayout): number[] {
  return encodeSwitches(layout, []);
}

function readBits(bytes: readonly number[], offset: number, size: number): number {
  let value = 0;
  for (let bit = offset + size - 1; bit >= offset; bit--)
    value = 2 * value + (((bytes[bit >> 3] ?? 0) >> (bit & 7)) & 1);
  return value;
}
