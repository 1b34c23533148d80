import {
  type ReportDescriptor,
  type ReportField,
  type ReportKind,
  type ReportLayout,
  signExtend,
  type Usage,
} from './report-descriptor.js';
import { Page, usagePageOf } from './usages.js';

export interface UsageValue {
  usage: Usage;
  value: number;
  relative: boolean;
}

/** On the wire, with its id. */
export function reportBytes({ id, bits }: ReportLayout): number {
  return Math.ceil(bits / 8) + (id === 0 ? 0 : 1);
}

export function layoutOf(
  { reports }: ReportDescriptor,
  kind: ReportKind,
  data: readonly number[],
): ReportLayout | undefined {
  return reports.find((report) => report.kind === kind && (report.id === 0 || report.id === data[0]));
}

export function hasLeds({ kind, fields }: ReportLayout): boolean {
  return kind === 'output' && fields.some(({ usages }) => usagePageOf(usages[0][0]) === Page.led);
}

/** Past the last usage there is none. */
function usageAt({ usages }: ReportField, index: number): Usage | undefined {
  for (const [first, last] of usages) {
    if (index <= last - first) return first + index;
    index -= last - first + 1;
  }
  return undefined;
}

/** In a variable field the last usage applies to all further values. */
function variableUsage(field: ReportField, index: number): Usage {
  return usageAt(field, index) ?? field.usages[field.usages.length - 1][1];
}

/** Every variable with its value, and every active usage of an array with the value 1. Missing bytes count as zero. */
export function decodeReport(layout: ReportLayout, data: readonly number[]): UsageValue[] {
  const body = layout.id === 0 ? data : data.slice(1);
  const values: UsageValue[] = [];
  for (const field of layout.fields) {
    for (let index = 0; index < field.count; index++) {
      const raw = readBits(body, field.offset + index * field.size, field.size);
      const value = field.min < 0 ? signExtend(raw, field.size) : raw;
      if (field.variable)
        values.push({ usage: variableUsage(field, index), value, relative: field.relative });
      else if (value >= field.min && value <= field.max) {
        const usage = usageAt(field, value - field.min);
        if (usage !== undefined && usage % 0x10000 !== 0) values.push({ usage, value: 1, relative: false });
      }
    }
  }
  return values;
}

/** A report with the lowest bit of each of these variables set: enough for LEDs. */
export function encodeSwitches(layout: ReportLayout, on: readonly Usage[]): number[] {
  const body = Array<number>(Math.ceil(layout.bits / 8)).fill(0);
  for (const field of layout.fields.filter(({ variable }) => variable)) {
    for (let index = 0; index < field.count; index++) {
      const bit = field.offset + index * field.size;
      if (on.includes(variableUsage(field, index))) body[bit >> 3] |= 1 << (bit & 7);
    }
  }
  return layout.id === 0 ? body : [layout.id, ...body];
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
