import { inputError } from '../base/diagnostic.js';
import { copy, isTypedArray } from '../sim/circuit/store.js';

type Container = Record<string, unknown>;

const MAX_DEPTH = 256;

/**
 * Throws an InputError if a snapshot could not bring all of a user's state back. Gives the paths of its typed arrays:
 * JSON holds those as lists, so they come back only at the `typedPaths` where the first state had them.
 */
export function checkState(state: object, part: string, typedPaths?: ReadonlySet<string>): Set<string> {
  const found = new Set<string>();
  const above = new Set<unknown>();
  const visit = (value: unknown, path: string): void => {
    const isNewTyped = isTypedArray(value) && typedPaths?.has(path) === false;
    const fault = above.has(value)
      ? 'a loop'
      : isNewTyped
        ? 'a typed array that was not there at first'
        : faultOf(value, above.size);
    if (fault) {
      const message = `'${part}' keeps ${fault} in ${path}, which a snapshot cannot hold`;
      const hint = 'use finite numbers, text, booleans, null, and arrays and plain objects of them';
      throw inputError('bad-state', message, undefined, hint);
    }
    if (typeof value !== 'object' || value === null) return;
    if (isTypedArray(value)) found.add(path);
    above.add(value);
    if (Array.isArray(value) || isTypedArray(value)) {
      for (const [index, item] of value.entries()) visit(item, `${path}[${index}]`);
    } else {
      // A field that is undefined comes back as a missing one, which reads the same.
      for (const [key, item] of Object.entries(value)) if (item !== undefined) visit(item, `${path}.${key}`);
    }
    above.delete(value);
  };
  visit(state, 'state');
  return found;
}

function faultOf(value: unknown, depth: number): string | undefined {
  if (value === undefined || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
  if (typeof value !== 'object')
    return ['function', 'symbol', 'bigint'].includes(typeof value) ? `a ${typeof value}` : undefined;
  if (value === null) return undefined;
  if (depth > MAX_DEPTH) return `more than ${MAX_DEPTH} levels`;
  if (Array.isArray(value) || (isTypedArray(value) && !(value instanceof DataView))) return undefined;
  // The outermost object is never replaced, so it keeps its class.
  const prototype: unknown = Object.getPrototypeOf(value);
  const isPlain = depth === 0 || prototype === null || Object.getPrototypeOf(prototype) === null;
  const isObject = Object.prototype.toString.call(value) === '[object Object]';
  return isPlain && isObject ? undefined : `an object of the class ${value.constructor?.name}`;
}

/** Makes the state equal to what was saved, but keeps its arrays and objects, to which the part may hold references. */
export function restoreInPlace(state: object, saved: object): void {
  const refilled = new Set<unknown>();
  const restored = (current: unknown, value: unknown): unknown => {
    // What is frozen, or stands in two places, cannot take both values.
    const isFree = typeof current === 'object' && current !== null && !refilled.has(current);
    if (!isFree || typeof value !== 'object' || value === null) return copy(value);
    if (isTypedArray(current) && Array.isArray(value)) {
      refilled.add(current);
      if (current.length !== value.length) return (current.constructor as Uint8ArrayConstructor).from(value);
      current.set(value);
      return current;
    }
    if (Object.isFrozen(current) || Array.isArray(current) !== Array.isArray(value)) return copy(value);
    refilled.add(current);
    const target = current as Container;
    // Fields go back in their saved order, which a loop over them would show.
    const before = new Map(Object.entries(target));
    for (const key of before.keys()) Reflect.deleteProperty(target, key);
    if (Array.isArray(current)) current.length = 0;
    for (const [key, item] of Object.entries(value)) target[key] = restored(before.get(key), item);
    return current;
  };
  restored(state, saved);
}
