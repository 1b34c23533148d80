import type * as z from 'zod';

/** Of a union's alternatives, the one that the value was evidently meant to be. */
export function closestIssue(issue: z.core.$ZodIssue): z.core.$ZodIssue {
  if (issue.code !== 'invalid_union') return issue;
  const meant = issue.errors.filter(([first]) => first.path.length > 0 || first.code !== 'invalid_type');
  const inner = meant.at(-1)?.find(({ code }) => code === 'unrecognized_keys') ?? meant.at(-1)?.[0];
  return inner ? closestIssue({ ...inner, path: [...issue.path, ...inner.path] }) : issue;
}

const KINDS: Record<string, string> = {
  object: 'fields, written `name: value`',
  record: 'fields, written `name: value`',
  array: 'a list',
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
};

/** Zod's own wording is for programmers. */
export function wordsFor(issue: z.core.$ZodIssue): string {
  if (issue.code === 'custom' || !/^(Invalid|Too )/.test(issue.message)) return issue.message;
  const unit =
    'origin' in issue ? ({ array: ' entries', string: ' characters' }[issue.origin as string] ?? '') : '';
  switch (issue.code) {
    case 'invalid_type':
      return `expected ${KINDS[issue.expected] ?? issue.expected}`;
    case 'invalid_value':
      return `expected one of ${issue.values.map(String).join(', ')}`;
    case 'too_big':
      return `expected at most ${issue.maximum}${unit}`;
    case 'too_small':
      if (unit && issue.minimum === 1) return 'this must not be empty';
      return `expected at least ${issue.minimum}${unit}`;
    case 'invalid_key':
      return wordsFor(issue.issues[0]);
    default:
      return 'this value does not fit here';
  }
}
