import { DEFAULT_DEVICE } from '../devices/catalog.js';
import { phasesAt } from '../parts/encoder.js';
import { upgradePs2Hosts } from '../parts/ps2-host/migration.js';
import { upgradeSerialEeproms } from '../parts/serial-eeprom-migration.js';
import { usbHostToVersion2 } from '../parts/usb-host/migration.js';
import type { SavedState } from '../sim/circuit/store.js';
import type { Board } from './board.js';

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
export const MIGRATIONS: ((snapshot: Migrated, board: Board) => void)[] = [toVersion2];

function toVersion2(snapshot: Migrated, { config }: Board): void {
  const { chip, parts, state } = snapshot;
  // Unless the board file named another, version 1 ran as the default variant whatever the project named.
  if (!config.chip && chip.model === DEFAULT_DEVICE.defaultModel) delete chip.model;
  for (const pullUp of ['P76', 'P77'].map((pin) => state[`pull-up ${pin}`]))
    if (pullUp?.ohms === 1500) Object.assign(pullUp, { volts: 5, ohms: 2200 });
  state.rounding = { ticks: 0 };
  addEncoderContacts(snapshot);
  upgradePs2Hosts(snapshot);
  upgradeSerialEeproms(snapshot);
  for (const [name, settings] of Object.entries(parts))
    if (settings.type === 'usb-host') usbHostToVersion2(name, settings, state);
}

/** An encoder of version 1 had one speed, no detents and no bounce. */
function addEncoderContacts({ parts, state }: Migrated): void {
  for (const [name, settings] of Object.entries(parts)) {
    const key = `part ${JSON.stringify(name)}`;
    const shaft = state[`${key} shaft`];
    if (settings.type !== 'encoder' || !shaft) continue;
    Object.assign(settings, { detent: 1, bounce: 0 });
    shaft.interval = settings.step;
    const pressed = phasesAt(Number(shaft.position)).flatMap((level, phase) => (level === 1 ? phase : []));
    state[`${key} contacts`] = { seed: 1, pressed, pending: [] };
  }
}
