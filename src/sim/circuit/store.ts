import { Signal } from '../../base/signal.js';

/** A copy of everything that decides the future, by the name of its owner. It survives JSON. */
export type SavedState = Record<string, Record<string, unknown>>;

export type Restore = (state: object, saved: object) => void;

/**
 * Knows every piece of state, so that none can be missing from a snapshot. State is an object of JSON values
 * and typed arrays. Restoring keeps that object and its typed arrays, and replaces everything else in it.
 */
export class Store {
  /** Before a save or a restore, for owners that have put off a change of state. */
  readonly settling = new Signal();
  /** For owners that work on another form of their state, or keep something derived from it. */
  readonly saving = new Signal();
  readonly restored = new Signal();
  private readonly states = new Map<string, Record<string, unknown>>();
  private readonly ownWays = new Map<string, Restore>();

  /** `restore` takes the place of the usual way, and must not keep anything of what it is given. */
  keep<T extends object>(name: string, state: T, restore?: Restore): T {
    if (this.states.has(name)) throw new Error(`two states are named ${name}`);
    this.states.set(name, state as Record<string, unknown>);
    if (restore) this.ownWays.set(name, restore);
    return state;
  }

  save(): SavedState {
    this.settling.emit();
    this.saving.emit();
    const saved: SavedState = {};
    for (const [name, state] of this.states) saved[name] = copy(state);
    return saved;
  }

  /** `prefix` is what the names have in `saved`. */
  restore(saved: SavedState, prefix = ''): void {
    this.settling.emit();
    for (const [name, state] of this.states)
      (this.ownWays.get(name) ?? restoreFields)(state, saved[prefix + name]);
    this.restored.emit();
  }
}

function restoreFields(state: Record<string, unknown>, saved: Record<string, unknown>): void {
  for (const key of Object.keys(state)) if (!(key in saved)) Reflect.deleteProperty(state, key);
  for (const [key, value] of Object.entries(saved)) {
    const current = state[key];
    if (isTypedArray(current)) current.set(value as number[]);
    else state[key] = copy(value);
  }
}

export function isTypedArray(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value);
}

/** Unlike structuredClone, this shares strings, and turns typed arrays into plain ones. */
export function copy<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (isTypedArray(value)) return [...value] as T;
  if (Array.isArray(value)) return value.map(copy) as T;
  const result = { ...value };
  for (const key in result) result[key] = copy(result[key]);
  return result;
}
