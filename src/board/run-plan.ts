import { MILLISECOND, NEVER, SECOND } from '../circuit/time.js';
import { inputError } from '../diagnostics/diagnostic.js';
import type { Board } from './board.js';

export interface RunPlan {
  /** In ticks. */
  duration?: number;
  cycles?: number;
  /** Typed on the key matrix once the host is ready. */
  text?: string;
}

const DEFAULT_DURATION = SECOND;
const SLICE = 100 * MILLISECOND;
/** For firmware to start when there is no host to wait for, and for the last key to reach the host. */
const GRACE = 100 * MILLISECOND;
/** Longer than a host's patience with one request. */
export const HOST_PATIENCE = 6 * SECOND;
/** Under a cycle limit, a chip that sleeps this long is taken to sleep for good. */
const LONGEST_SLEEP = 60 * SECOND;

/** Runs a board as `em78 run` does. It yields now and then, so that the caller can show progress or give up. */
export function* runPlan(board: Board, { duration, cycles = NEVER, text }: RunPlan): Generator<void> {
  const { clock } = board.chip.cpu;
  const isOpenEnded = duration === undefined && cycles === NEVER;
  const end = duration ?? (isOpenEnded && text === undefined ? DEFAULT_DURATION : NEVER);
  const start = board.now;
  let lastAwake = start;

  function* runWhile(goOn: () => boolean, slice: number): Generator<void> {
    while (goOn() && board.now < end && clock.cycles < cycles) {
      const before = clock.cycles;
      board.runUntil(Math.min(board.now + slice, end), cycles);
      if (clock.cycles > before) lastAwake = board.now;
      yield;
    }
  }

  if (text !== undefined) {
    const { host, keyMatrix } = board;
    if (!keyMatrix) throw inputError('cannot-type', 'typing needs a board with a key-matrix');
    keyMatrix.typist.check(text);
    // A suspended host will never be ready unless a key wakes it.
    const isReady = (): boolean =>
      board.usbHost?.readings.suspended() === true || (host?.ready ?? board.now >= GRACE);
    yield* runWhile(
      () => !isReady() && (!isOpenEnded || board.now < start + HOST_PATIENCE) && mayWake(),
      MILLISECOND,
    );
    if (isReady()) {
      keyMatrix.typist.type(text);
      yield* runWhile(() => keyMatrix.typist.busy, SLICE);
      const settled = board.now + GRACE;
      yield* runWhile(() => board.now < settled, SLICE);
    }
  }
  if (!isOpenEnded || text === undefined) yield* runWhile(mayWake, SLICE);
  board.finishInstruction();
  warnIfNotEnumerated(board);

  function mayWake(): boolean {
    if (end !== NEVER || board.chip.power.executes) return true;
    return board.circuit.scheduler.next !== NEVER && board.now - lastAwake < LONGEST_SLEEP;
  }
}

/** A host is more patient than a typical run is long, so the end of the run must speak for it. */
function warnIfNotEnumerated({ usbHost, circuit, now }: Board): void {
  const obstacle = usbHost?.enumerator.obstacle;
  const told = circuit.warnings.entries.some(({ code }) => code === 'usb-enumeration-failed');
  if (obstacle && !told && now >= DEFAULT_DURATION)
    circuit.warnings.warn('usb-enumeration-failed', obstacle, 'end');
}
