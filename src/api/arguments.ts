import { DURATION_HINT, parseDuration, SECOND } from '../circuit/time.js';
import { inputError } from '../diagnostics/diagnostic.js';
import { parsePin, type Pin } from '../isa/pins.js';

/** Text such as `250ms`, or a number of seconds. */
export type Duration = string | number;

/** @internal */
export function ticksOf(duration: Duration): number {
  const ticks = typeof duration === 'number' ? Math.round(duration * SECOND) : parseDuration(duration);
  if (ticks !== undefined && Number.isSafeInteger(ticks) && ticks >= 0) return ticks;
  throw inputError('bad-duration', `'${duration}' is no duration`, undefined, DURATION_HINT);
}

/** @internal */
export function pinOf(name: string): Pin {
  const pin = parsePin(name);
  if (pin === undefined) throw inputError('unknown-pin', `'${name}' is no pin`);
  return pin;
}
