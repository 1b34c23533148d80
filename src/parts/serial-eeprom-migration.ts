import type { SavedState } from '../sim/circuit/store.js';
import { COMMAND_OVER, WRITE_TIME } from './serial-eeprom.js';

/** From version 1 to 2: a write that was waiting for select to fall starts now. */
export function upgradeSerialEeproms({ parts, state }: { parts: SavedState; state: SavedState }): void {
  for (const [name, { type }] of Object.entries(parts)) {
    if (type !== '93c46') continue;
    const key = `part ${JSON.stringify(name)}`;
    const memory = state[`${key} memory`];
    if (!memory.change || memory.busy) continue;
    Object.assign(memory, { busy: true, showsStatus: true, shift: COMMAND_OVER });
    const { now, deadlines } = state.clock as { now: number; deadlines: Record<string, number> };
    deadlines[`${key} write`] = now + WRITE_TIME;
  }
}
