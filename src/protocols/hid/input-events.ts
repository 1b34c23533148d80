import type { InputMap } from './input-map.js';
import { listedUsage, readField, reportBytes, type UsageValue } from './report.js';
import type { ReportField, ReportLayout } from './report-descriptor.js';
import { isVendorDefined, Page, ROLL_OVER, type Usage, usageOf } from './usages.js';

/** For each field of a report, the values that it last had. Missing ones are 0. */
export type FieldValues = number[][];

const HAT_SWITCH = usageOf(Page.desktop, 0x39);

/** What Linux makes of an input report, in its order. It brings `last` up to date. */
export function inputEvents(
  map: InputMap,
  layout: ReportLayout,
  data: readonly number[],
  last: FieldValues,
): UsageValue[] {
  if (data.length < reportBytes(layout)) return [];
  return layout.fields.flatMap((field, index) => {
    const values = readField(layout, field, data);
    const before = (last[index] ??= values.map(() => 0));
    const isRollOver = (value: number): boolean => listedUsage(field, field.usages, value) === ROLL_OVER;
    if (!field.variable && values.some(isRollOver)) return [];
    last[index] = values;
    return (field.variable ? variableEvents : arrayEvents)(field, map.get(field) ?? [], before, values);
  });
}

function variableEvents(
  { min, max, relative, nullable }: ReportField,
  usages: readonly (Usage | undefined)[],
  before: number[],
  values: number[],
): UsageValue[] {
  return values.flatMap((sent, index) => {
    const usage = usages[index];
    if (usage === undefined) return [];
    // A hat switch rests outside its range, and a vendor's bytes reach programs as they are.
    if (usage === HAT_SWITCH || isVendorDefined(usage)) return [{ usage, value: sent, relative }];
    const value = min < max ? Math.min(Math.max(sent, min), max) : sent;
    if (nullable && value !== sent) return [];
    return relative || value !== before[index] ? [{ usage, value, relative }] : [];
  });
}

function arrayEvents(
  field: ReportField,
  usages: readonly (Usage | undefined)[],
  before: number[],
  values: number[],
): UsageValue[] {
  const change = (entry: number, others: number[], value: number): UsageValue[] => {
    const usage = others.includes(entry) ? undefined : listedUsage(field, usages, entry);
    return usage === undefined ? [] : [{ usage, value, relative: field.relative }];
  };
  return values.flatMap((entry, index) => [...change(before[index], values, 0), ...change(entry, before, 1)]);
}
