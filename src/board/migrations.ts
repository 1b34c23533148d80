import { DEFAULT_DEVICE } from '../devices/catalog.js';
import { upgradePs2Hosts } from '../parts/ps2-host/migration.js';
import { upgradeSerialEeproms } from '../parts/serial-eeprom-migration.js';
import type { SavedState } from '../sim/circuit/store.js';

/** What a migration may change, in place. A part's settings include its `type`. */
export interface Migrated {
  chip: Record<string, unknown>;
  parts: Record<string, Record<string, unknown>>;
  state: SavedState;
}

/**
 * Released snapshots must keep loading. Whoever adds, renames or reinterprets a piece of state, a field of one or a
 * timer appends a function here that turns the earlier state into the new one. That raises the version, so also store
 * a snapshot of the new version beside the earlier ones in the tests.
 */
export const MIGRATIONS: ((snapshot: Migrated) => void)[] = [toVersion2];

function toVersion2(snapshot: Migrated): void {
  const { chip } = snapshot;
  // Version 1 ran as the default variant whatever the project named.
  if (chip.model === Object.keys(DEFAULT_DEVICE.models)[0]) delete chip.model;
  upgradePs2Hosts(snapshot);
  upgradeSerialEeproms(snapshot);
}
