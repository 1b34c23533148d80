import type { Task } from '../base/task.js';
import { MILLISECOND, NEVER, SECOND } from '../base/time.js';
import type { Board } from './board.js';
import { Driver, HOST_PATIENCE, LONGEST_SLICE } from './driver.js';

export interface RunPlan {
  /** In ticks. */
  duration?: number;
  cycles?: number;
  /** Typed on the key matrix once the host is ready. */
  text?: string;
}

const DEFAULT_DURATION = SECOND;

/** For firmware to start when there is no host to wait for, and for the last key to reach the host. */
const GRACE = 100 * MILLISECOND;

/** Under a cycle limit, a chip that sleeps this long is taken to sleep for good. */
const LONGEST_SLEEP = 60 * SECOND;

/** Runs a board as `em78 run` does. */
export function* runPlan(board: Board, { duration, cycles = NEVER, text }: RunPlan): Task {
  const { cpu } = board.chip;
  const driver = new Driver(board);
  const isOpenEnded = duration === undefined && cycles === NEVER;
  const end = duration ?? (isOpenEnded && text === undefined ? DEFAULT_DURATION : NEVER);
  Object.assign(driver.limits, { time: end, cycles });
  let lastAwake = { time: board.now, cycles: cpu.clock.cycles };
  driver.advanced.listen(() => {
    if (cpu.clock.cycles > lastAwake.cycles) lastAwake = { time: board.now, cycles: cpu.clock.cycles };
  });
  const sleepsForGood = (): boolean =>
    end === NEVER &&
    !board.chip.power.executes &&
    (board.isStill || board.now - lastAwake.time >= LONGEST_SLEEP);

  let isUntyped = false;
  if (text !== undefined) {
    const [{ host, usbHost }, typing] = [board.hostBoard, board.typingInput(text)];
    // A suspended host will never be ready unless a key wakes it.
    const isReady = (): boolean => usbHost?.isSuspended === true || (host?.ready ?? board.now >= GRACE);
    yield* driver.runUntil(
      () => isReady() || (!!host && sleepsForGood()),
      isOpenEnded ? HOST_PATIENCE : NEVER,
    );
    isUntyped = !isReady();
    if (!isUntyped) {
      driver.act(typing);
      yield* driver.runUntil(() => !board.read(typing.part, 'busy'), NEVER, LONGEST_SLICE);
      yield* driver.runFor(GRACE);
    }
  }
  if (!isOpenEnded || text === undefined) yield* driver.runUntil(sleepsForGood, NEVER, LONGEST_SLICE);
  board.finishInstruction();

  for (const each of board.boards) warnOfHost(each, isUntyped && each === board.hostBoard);
}

/** A host is more patient than a typical run is long, so the end of the run must speak for it. */
export function warnOfHost({ usbHost, circuit: { warnings }, now }: Board, isUntyped = false): void {
  const obstacle = usbHost?.enumerator.obstacle;
  if (warnings.entries.some(({ code }) => code === 'usb-enumeration-failed')) return;
  if (obstacle && now >= DEFAULT_DURATION) warnings.warn('usb-enumeration-failed', obstacle, 'end');
  else if (isUntyped)
    warnings.warn('not-typed', `nothing was typed: ${obstacle ?? 'the run ended too soon'}`, 'end');
}
