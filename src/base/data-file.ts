import * as z from 'zod';
import { parseInAnyCase, valueAt } from './any-case.js';
import { type Diagnostic, InputError, type Place } from './diagnostic.js';
import { closestIssue, wordsFor } from './field-errors.js';
import { lookAlikeHint } from './look-alikes.js';
import { didYouMean } from './suggest.js';

export type Path = readonly PropertyKey[];

/** Plain data that knows where each of its values was written. */
export interface DataFile {
  data: unknown;
  warnings?: Diagnostic[];
  placeOf(path: Path, part?: 'key' | 'value'): Place | undefined;
}

/** For data that a program made. */
export function plainData(data: unknown): DataFile {
  return { data, placeOf: () => undefined };
}

/** One value of a file, as a file of its own. */
export function within(file: DataFile, ...path: PropertyKey[]): DataFile {
  return { data: valueAt(file.data, path), placeOf: (rest, part) => file.placeOf([...path, ...rest], part) };
}

/** The path of the file that it was written in, with `/` between its parts. */
export function fileOf(source: DataFile): string {
  return source.placeOf([])?.file.replaceAll('\\', '/') ?? '.';
}

export function errorAt(
  file: DataFile,
  path: Path,
  code: string,
  message: string,
  hint?: string,
): InputError {
  return new InputError([{ severity: 'error', code, message, place: file.placeOf(path), hint }]);
}

export function warningAt(
  file: DataFile,
  path: Path,
  code: string,
  message: string,
  hint?: string,
): Diagnostic {
  return { severity: 'warning', code, message, place: file.placeOf(path), hint };
}

/** The `version` field of a format that is at its first version. */
export const firstVersion = z
  .literal(1, 'this em78 reads version 1 of the format; a later version needs a later em78')
  .optional()
  .describe('The version of this format');

/** Gives the checked data, or throws an InputError that points at the fault. */
export function validate<Schema extends z.ZodType>(schema: Schema, file: DataFile): z.output<Schema> {
  const result = parseInAnyCase(schema, file.data);
  if (result.success) return result.data;
  const { issues } = result.error;
  // A misspelt field is also a missing one, and a later version explains all other faults.
  const first =
    issues.find(({ path }) => path[0] === 'version') ??
    issues.find(({ code }) => code === 'unrecognized_keys') ??
    issues[0];
  const issue = closestIssue(first);
  const fault = explain(issue, schema, file);
  throw new InputError([{ ...fault, hint: fault.hint ?? lookAlikeHint(textAround(issue.path, file)) }]);
}

/** Where a full-width colon or comma may have swallowed a field: its name, its value, or its neighbours if it has none. */
function textAround(path: Path, { data }: DataFile): string {
  const value = valueAt(data, path);
  const values = value === undefined ? Object.values(valueAt(data, path.slice(0, -1)) ?? {}) : [value];
  return [path.at(-1), ...values].filter((each) => typeof each === 'string').join(' ');
}

function explain(issue: z.core.$ZodIssue, schema: z.ZodType, file: DataFile): Diagnostic {
  const { path } = issue;
  const fault = { severity: 'error', code: 'bad-field', place: file.placeOf(path) } as const;
  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    const known = fieldNames(schema, path);
    const hint =
      didYouMean(key, known) ?? (known.length > 0 ? `the fields are ${known.join(', ')}` : undefined);
    return {
      ...fault,
      code: 'unknown-field',
      message: `unknown field '${key}'`,
      place: file.placeOf([...path, key], 'key'),
      hint,
    };
  }
  const field = path.findLast((key) => typeof key === 'string');
  const value = valueAt(file.data, path);
  if (value === undefined && field)
    return { ...fault, code: 'missing-field', message: `the field '${field}' is missing` };
  const wantsNumber =
    issue.code === 'invalid_value'
      ? issue.values.includes(Number(value))
      : issue.code === 'invalid_type' && /number|int/.test(issue.expected);
  if (wantsNumber && typeof value === 'string' && /^-?[\d.]+$/.test(value)) {
    return { ...fault, message: `${field}: expected a number, not text`, hint: 'write it without quotes' };
  }
  const message = field ? `${field}: ${wordsFor(issue)}` : wordsFor(issue);
  const hint =
    issue.code === 'invalid_value' && typeof value === 'string'
      ? didYouMean(value, issue.values.map(String))
      : undefined;
  return { ...fault, message, hint };
}

/** The fields that an object at this path may have. */
function fieldNames(schema: z.core.$ZodType, path: Path): string[] {
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => fieldNames(option, path));
  if (schema instanceof z.ZodPipe) return fieldNames(schema.in, path);
  if (schema instanceof z.ZodArray) return fieldNames(schema.element, path.slice(1));
  if (schema instanceof z.ZodObject) {
    return path.length === 0
      ? Object.keys(schema.shape)
      : fieldNames(schema.shape[String(path[0])], path.slice(1));
  }
  const { innerType } = schema._zod.def as { innerType?: z.core.$ZodType };
  return innerType ? fieldNames(innerType, path) : [];
}
