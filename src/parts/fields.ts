import * as z from 'zod';
import { hexToBytes } from '../base/hex.js';
import { DURATION_HINT, parseDuration } from '../base/time.js';
import { parsePin } from '../isa/pins.js';

/** Text that `parse` turns into a value, or refuses with undefined. */
export function parsed<T>(
  parse: (text: string) => T | undefined,
  complaint: (text: string) => string,
): z.ZodType<T, string> {
  return z
    .string({ error: ({ input }) => (input === undefined ? undefined : complaint(String(input))) })
    .transform((text, context) => {
      const value = parse(text);
      if (value === undefined) context.addIssue({ code: 'custom', message: complaint(text) });
      return value ?? z.NEVER;
    });
}

export const pin = parsed(parsePin, (text) => `'${text}' is no pin; write a port and a bit, such as P60`);

/** In ticks. */
export const duration = parsed(parseDuration, (text) => `'${text}' is no duration; ${DURATION_HINT}`);

export const positiveDuration = duration.refine((ticks) => ticks > 0, 'the duration must be above zero');

export const byte = z.int().min(0).max(255);

export const bytes = z.union(
  [parsed(hexToBytes, (text) => `'${text}' is not pairs of hex digits`), z.array(byte)],
  { error: "write bytes as hex in quotes, such as '01 ff', or as a list, such as [1, 0xFF]" },
);

/** Reads the texts `3.3`, `3.3V`, `3.3 v` and `500mV`, and leaves anything else as it is. */
function withoutVoltUnit(value: unknown): unknown {
  const match =
    typeof value === 'string' &&
    /^(-?(?:\d+(?:\.\d*)?|\.\d+))(?:\s*(m?)v)?$/i.exec(value.normalize('NFKC').trim());
  return match ? Number(match[1]) / (match[2] ? 1000 : 1) : value;
}

export const volts = z
  .preprocess(
    withoutVoltUnit,
    z
      .number('expected volts, such as 3.3, 3.3V or 500mV')
      .min(0, 'expected at least 0')
      .max(6, 'expected at most 6'),
  )
  .meta({ type: ['number', 'string'] });

export const ohms = z.number().min(0).max(1e9);

/** YAML reads a key named 1 as a number. */
export const words = z
  .union([z.string(), z.number(), z.array(z.union([z.string(), z.number()]))])
  .transform((value) =>
    [value]
      .flat()
      .flatMap((item) => String(item).split(/\s+/))
      .filter(Boolean),
  );
