import { inputError } from '../base/diagnostic.js';
import { DURATION_HINT, parseDuration, SECOND } from '../base/time.js';

/** Text such as `250ms`, or a number of seconds. */
export type Duration = string | number;

/** @internal */
export function ticksOf(duration: Duration): number {
  const ticks = typeof duration === 'number' ? Math.round(duration * SECOND) : parseDuration(duration);
  if (ticks !== undefined && Number.isSafeInteger(ticks) && ticks >= 0) return ticks;
  throw inputError('bad-duration', `'${duration}' is no duration`, undefined, DURATION_HINT);
}
