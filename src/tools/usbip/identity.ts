import { complete } from '../../base/task.js';
import { MILLISECOND } from '../../base/time.js';
import { Driver, HOST_PATIENCE } from '../../board/driver.js';
import { configurationOf } from '../../parts/usb-host/device-model.js';
import { parseDevice } from '../../protocols/usb/descriptors.js';
import type { Identity } from './protocol.js';
import type { HostedBoard } from './server.js';

/** Lets a new board's own host ask the firmware who it is. Gives the reason in words if it does not say. */
export function identify({ board, host: { enumerator } }: HostedBoard): Identity | string {
  const { state } = enumerator;
  const isOver = (): boolean => state.progress === 'done' || state.progress === 'failed';
  complete(new Driver(board).runUntil(isOver, HOST_PATIENCE, 10 * MILLISECOND));
  const device = parseDevice(state.descriptors.device).value;
  if (!device) return enumerator.obstacle ?? 'it gave no device descriptor';
  return { device, configuration: configurationOf(state.descriptors) };
}
