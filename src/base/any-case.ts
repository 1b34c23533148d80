import * as z from 'zod';

type Respelling = [path: PropertyKey[], word: string];
type Container = Record<PropertyKey, unknown>;

/** As `safeParse`, but wherever the schema has a choice of words, such as `on` and `off`, their case is ignored. */
export function parseInAnyCase<Schema extends z.ZodType>(
  schema: Schema,
  data: unknown,
): z.ZodSafeParseResult<z.output<Schema>> {
  const result = z.safeParse(schema, data);
  const respellings = result.error?.issues.flatMap((issue) => respellingsFor(issue, [], data)) ?? [];
  return respellings.length === 0 ? result : z.safeParse(schema, respelt(data, respellings));
}

export function valueAt(data: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce((value, key) => (value as Container | undefined)?.[key], data);
}

function respellingsFor(issue: z.core.$ZodIssue, above: PropertyKey[], data: unknown): Respelling[] {
  const path = [...above, ...issue.path];
  if (issue.code === 'invalid_union')
    return issue.errors.flat().flatMap((inner) => respellingsFor(inner, path, data));
  const written = valueAt(data, path);
  if (issue.code !== 'invalid_value' || typeof written !== 'string') return [];
  const word = issue.values.find((each) => String(each).toLowerCase() === written.toLowerCase());
  return typeof word === 'string' ? [[path, word]] : [];
}

/** The data may be a caller's own, so whatever lies on a path is copied, once. */
function respelt(data: unknown, respellings: Respelling[]): unknown {
  const root: Container = { data };
  const copies = new Set<unknown>();
  for (const [path, word] of respellings) {
    let [parent, key]: [Container, PropertyKey] = [root, 'data'];
    for (const next of path) {
      const child = parent[key];
      if (!copies.has(child))
        copies.add((parent[key] = Array.isArray(child) ? [...child] : { ...(child as Container) }));
      [parent, key] = [parent[key] as Container, next];
    }
    parent[key] = word;
  }
  return root.data;
}
