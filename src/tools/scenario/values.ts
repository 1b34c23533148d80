import * as z from 'zod';
import { didYouMean } from '../../base/suggest.js';
import { MAIN_BOARD } from '../../board/board-config.js';
import { byte, parsed } from '../../parts/fields.js';
import { USAGE_NAMES, usageName, usageOf } from '../../protocols/hid/usages.js';

/** An exact number, or limits. */
export interface Range {
  min: number;
  max: number;
}

export const range = z
  .union([z.number(), z.strictObject({ min: z.number().optional(), max: z.number().optional() })], {
    error: 'expected a number, or limits such as { min: 1, max: 3 }',
  })
  .transform((value): Range =>
    typeof value === 'number'
      ? { min: value, max: value }
      : { min: value.min ?? -Infinity, max: value.max ?? Infinity },
  )
  .refine(({ min, max }) => min > -Infinity || max < Infinity, 'give `min`, `max` or both')
  .refine(({ min, max }) => min <= max, '`min` is above `max`');

export function inRange(value: number, { min, max }: Range): boolean {
  return value >= min && value <= max;
}

export function describeRange({ min, max }: Range): string {
  if (min === max) return String(min);
  if (min === -Infinity) return `at most ${max}`;
  return max === Infinity ? `at least ${min}` : `${min} to ${max}`;
}

function quantity(units: Record<string, number>, example: string): z.ZodType<number, string> {
  const parse = (text: string): number | undefined => {
    const [, number, unit = ''] =
      /^(\d+\.?\d*)\s*(\S+)$/.exec(text.normalize('NFKC').trim().toLowerCase().replace('μ', 'u')) ?? [];
    return Object.hasOwn(units, unit) ? Number(number) * units[unit] : undefined;
  };
  return parsed(parse, (text) => `'${text}' needs a number and a unit, such as ${example}`);
}

export const microamps = quantity({ ua: 1, ma: 1000 }, '500uA');
export const percent = quantity({ '%': 1 }, '25%');

/** YAML 1.2 reads `on` and `off` as text, and people write true and false as well. */
export const onOff = z
  .union([z.boolean(), z.enum(['on', 'off'])])
  .transform((value) => value === true || value === 'on');

export const level = z.literal(['high', 'low', 1, 0]).transform((value) => value === 'high' || value === 1);

/** Unquoted digits would lose their leading zeros, so only text is taken. */
export const text = z.string({
  error: ({ input }) => (input === undefined ? undefined : 'expected text; put it in quotes'),
});

export const message = z.union([z.string().min(1), z.array(byte).min(1)], {
  error: 'expected text in quotes, or a list of bytes',
});

/** The host's own spelling of a key or control. Case matters only between the keys X, Y, Z and the axes x, y, z. */
export function hostName(name: string): string | undefined {
  const [, page, id] = /^([\da-f]{4}):([\da-f]{4})$/i.exec(name) ?? [];
  if (page) return usageName(usageOf(parseInt(page, 16), parseInt(id, 16)));
  if (/^button[1-9]\d*$/i.test(name)) return name.toLowerCase();
  const known = [...USAGE_NAMES.values()];
  return known.includes(name) ? name : known.find((each) => each.toLowerCase() === name.toLowerCase());
}

/** A misspelt name is never pressed, and so would meet a count of 0. */
export const pressable = z.string().superRefine((name, context) => {
  if (hostName(name) !== undefined) return;
  const known = [...USAGE_NAMES.values()];
  const hint = didYouMean(name, known) ?? "use the host's name for it, such as A, button1 or volume-up";
  context.addIssue({ code: 'custom', message: `no host has a key or control '${name}'; ${hint}` });
});

/** A value for the main board, or a table of them by board. */
export function byBoard<Schema extends z.ZodType>(
  schema: Schema,
): z.ZodType<Record<string, z.output<Schema>>> {
  return z.union([schema.transform((value) => ({ [MAIN_BOARD]: value })), byName(schema)], {
    error: (issue) => (issue.code === 'invalid_union' ? issue.errors[0][0].message : undefined),
  });
}

/** A table by name, with at least one entry. */
export function byName<Schema extends z.ZodType>(
  schema: Schema,
  key: z.ZodType<string, string> = z.string(),
): z.ZodType<Record<string, z.output<Schema>>> {
  return z
    .record(key, schema)
    .refine((table) => Object.keys(table).length > 0, 'expected at least one entry');
}
