import type { SavedState } from '../sim/circuit/store.js';

/** What a migration may change, in place. A part's settings include its `type`. */
export interface Migrated {
  parts: Record<string, Record<string, unknown>>;
  state: SavedState;
}

/**
 * Released snapshots must keep loading. Whoever adds, renames or reinterprets a piece of state, a field of one or a
 * timer appends a function here that turns the earlier state into the new one. That raises the version, so also store
 * a snapshot of the new version beside the earlier ones in the tests.
 */
export const MIGRATIONS: ((snapshot: Migrated) => void)[] = [];
