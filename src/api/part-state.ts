import { inputError } from '../base/diagnostic.js';
import { copy, isTypedArray } from '../sim/circuit/store.js';

type Container = Record<string, unknown>;
type Field = [key: string, value: unknown];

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

/** An array or object of the initial state, with what it held then. */
interface Home {
  container: Container;
  first: unknown;
  inner: Map<string, Home>;
}

/**
 * Containers whose place a part has given to something else. They may be constants, so they are never refilled.
 * Boards share this as they share the constants, and a snapshot has no room to say it.
 */
const displaced = new WeakSet<object>();

/** Restores a part's state into the arrays and objects that it began with, to which the part may hold references. */
export class StateKeeper {
  private readonly root: Home;

  constructor(state: object) {
    this.root = homeOf(state as Container, copy(state));
  }

  /** To be called at each save. */
  noteDisplaced(home = this.root, current: unknown = home.container): void {
    if (current !== home.container) displaced.add(home.container);
    for (const [key, inner] of home.inner) this.noteDisplaced(inner, fieldOf(current, key) ?? null);
  }

  restore(saved: object): void {
    const { root } = this;
    const filled = new Map<unknown, unknown>([[root.container, saved]]);
    const fill = (
      target: Container,
      home: Home | undefined,
      current: unknown,
      value: object,
      isOwn: boolean,
    ): Container => {
      const fields = Object.entries(value).map(([key, item]): Field => {
        const [inner, now] = [home?.inner.get(key), fieldOf(current, key)];
        return [key, restored(inner, now, item, isOwn, home === root)];
      });
      setFields(target, fields);
      return target;
    };
    const restored = (
      home: Home | undefined,
      current: unknown,
      value: unknown,
      mayRefill: boolean,
      isOutermost: boolean,
    ): unknown => {
      if (!home || !isContainer(value)) return copy(value);
      const { container } = home;
      const isOwn = mayRefill && canRefill(home, current, value);
      if (isOwn && filled.has(container) && isSame(filled.get(container), value)) return container;
      const isFree = isOwn && !filled.has(container);
      if (isFree) filled.set(container, value);
      if (!isTypedArray(container))
        return fill(
          isFree ? container : ((Array.isArray(value) ? [] : {}) as Container),
          home,
          current,
          value,
          isFree,
        );
      if (!Array.isArray(value) || value.some((item) => typeof item !== 'number')) return copy(value);
      const typed = (container.constructor as Uint8ArrayConstructor).from(value);
      if (!isSame(typed, value)) return copy(value);
      // A typed array that is a field of the state itself stays, as it does in every other state.
      const stays =
        isOutermost && isTypedArray(current) && current.length === value.length && !filled.has(current);
      const target = isFree ? container : stays ? current : typed;
      filled.set(target, value);
      target.set(value);
      return target;
    };
    fill(root.container, root, root.container, saved, true);
  }
}

function homeOf(container: Container, first: unknown): Home {
  const inner = new Map<string, Home>();
  if (!isTypedArray(container)) {
    for (const [key, item] of Object.entries(container))
      if (isContainer(item)) inner.set(key, homeOf(item, fieldOf(first, key)));
  }
  return { container, first, inner };
}

function canRefill({ container, first }: Home, current: unknown, value: Container): boolean {
  if (displaced.has(container)) return false;
  // What was put aside and has never changed looks like a constant.
  if (current !== container && isSame(container, first) && !isSame(first, value)) return false;
  if (isTypedArray(container)) return Array.isArray(value) && container.length === value.length;
  if (Object.isFrozen(container) || Array.isArray(container) !== Array.isArray(value)) return false;
  if (Object.isExtensible(container)) return true;
  if (Array.isArray(container) && container.length !== value.length) return false;
  return Object.keys(value).every((key) => Object.hasOwn(container, key));
}

function setFields(target: Container, fields: Field[]): void {
  const saved = new Set(fields.map(([key]) => key));
  const isOpen = Object.isExtensible(target);
  if (Array.isArray(target) && isOpen) target.length = fields.length;
  for (const key of Object.keys(target)) {
    // A closed object could never get the field back.
    if (!saved.has(key) && !(isOpen && Reflect.deleteProperty(target, key)))
      Reflect.set(target, key, undefined);
  }
  for (const [key, value] of fields) {
    const field = Object.getOwnPropertyDescriptor(target, key);
    // Fields go back in their saved order, which a loop over them would show.
    if (isOpen && !Array.isArray(target)) Reflect.deleteProperty(target, key);
    Reflect.defineProperty(target, key, field ?? { writable: true, enumerable: true, configurable: true });
    Reflect.set(target, key, value);
  }
}

function isContainer(value: unknown): value is Container {
  return typeof value === 'object' && value !== null;
}

function fieldOf(value: unknown, key: string): unknown {
  return isContainer(value) ? value[key] : undefined;
}

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(copy(a)) === JSON.stringify(copy(b));
}
