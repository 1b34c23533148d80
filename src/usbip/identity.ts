import { MILLISECOND, SECOND } from '../circuit/time.js';
import { configurationOf } from '../parts/usb-host/device-model.js';
import { parseDevice } from '../usb/descriptors.js';
import type { Identity } from './protocol.js';
import type { HostedBoard } from './server.js';

/** Longer than a host's patience with one request. */
const PATIENCE = 6 * SECOND;

/** Lets a new board's own host ask the firmware who it is. Gives the reason in words if it does not say. */
export function identify({ board, host: { enumerator } }: HostedBoard): Identity | string {
  const { state } = enumerator;
  while (state.progress !== 'done' && state.progress !== 'failed' && board.now < PATIENCE)
    board.runFor(10 * MILLISECOND);
  const device = parseDevice(state.descriptors.device).value;
  if (!device) return enumerator.obstacle ?? 'it gave no device descriptor';
  return { device, configuration: configurationOf(state.descriptors) };
}
