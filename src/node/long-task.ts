import { once } from 'node:events';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { setImmediate } from 'node:timers/promises';

const BREATHE_MILLISECONDS = 50;
const QUIET_MILLISECONDS = 1000;
const CLEAR_LINE = '\r\x1b[K';

/** Works through the steps, with a line of progress on a terminal. Gives false if Ctrl-C cut it short. */
export async function runLongTask(
  steps: Iterable<unknown>,
  progress?: (wallSeconds: number) => string,
): Promise<boolean> {
  const started = performance.now();
  let breathed = started;
  let interrupted = false;
  let shown = false;
  const interrupt = (): void => void (interrupted = true);
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  try {
    for (const iterator = steps[Symbol.iterator](); !interrupted && !iterator.next().done;) {
      if (performance.now() - breathed < BREATHE_MILLISECONDS) continue;
      await setImmediate();
      if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain').catch(() => {});
      breathed = performance.now();
      if (!progress || !process.stderr.isTTY || breathed - started < QUIET_MILLISECONDS) continue;
      process.stderr.write(CLEAR_LINE + progress((breathed - started) / 1000));
      shown = true;
    }
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    if (shown) process.stderr.write(CLEAR_LINE);
  }
  return !interrupted;
}
