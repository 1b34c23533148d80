import { MILLISECOND, SECOND } from '../../src/circuit/time.js';
import type { Task } from '../../src/debug/player.js';
import type { Session, Stop } from '../../src/debug/session.js';
import { Fingers } from './fingers.js';

/** The share of real time to run at; Infinity is flat out. */
export type Speed = number;

/** In milliseconds of wall time: how long messages from the page may have to wait, and the rest between turns. */
const TURN = 12;
const REST = 4;
/** A run that is further behind than this gives up catching up. */
const LONGEST_LAG = 200;

/** Gives a session its share of wall time: to run at a chosen speed, or to work through one task. */
export class Runner {
  readonly fingers: Fingers;
  isRunning = false;
  speed: Speed = 1;
  private job: { task: Task; finish(error?: unknown): void } | undefined;
  /** The wall time that the run has caught up with. */
  private caughtUp = 0;
  private isScheduled = false;
  /** Unlike a timeout of zero, a message to oneself comes without delay. */
  private readonly channel = new MessageChannel();

  constructor(
    private readonly session: Session,
    private readonly onStop: (stop: Stop) => void,
  ) {
    this.fingers = new Fingers(session);
    this.channel.port1.onmessage = () => this.turn();
  }

  get isBusy(): boolean {
    return this.job !== undefined;
  }

  run(): void {
    this.pause();
    this.isRunning = true;
    this.caughtUp = performance.now();
    this.schedule(0);
  }

  /** Also gives up a task. */
  pause(): void {
    this.isRunning = false;
    this.job?.task.return();
    this.finishJob();
  }

  /** Takes the place of a run or an earlier task. A quick one is over when this returns. */
  perform(task: Task): Promise<void> {
    this.pause();
    return new Promise((resolve, reject) => {
      this.job = { task, finish: (error) => (error === undefined ? resolve() : reject(error)) };
      this.work(performance.now() + TURN);
      if (this.job) this.schedule(0);
    });
  }

  dispose(): void {
    this.pause();
    this.channel.port1.close();
  }

  private finishJob(error?: unknown): void {
    this.job?.finish(error);
    this.job = undefined;
  }

  private schedule(delay: number): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    if (delay === 0) this.channel.port2.postMessage(undefined);
    else setTimeout(() => this.turn(), delay);
  }

  private turn(): void {
    this.isScheduled = false;
    const deadline = performance.now() + TURN;
    if (this.job) this.work(deadline);
    else if (this.isRunning) this.advance(deadline);
    if (this.job || this.isRunning) this.schedule(performance.now() >= deadline ? 0 : REST);
  }

  private work(deadline: number): void {
    try {
      while (this.job && performance.now() < deadline) if (this.job.task.next().done) this.finishJob();
    } catch (error) {
      this.finishJob(error);
    }
  }

  private advance(deadline: number): void {
    const { session, fingers } = this;
    const { board, player } = session;
    const wall = performance.now();
    // With nothing to simulate, flat out would only make the clock race.
    const speed = player.isStill ? Math.min(this.speed, 1) : this.speed;
    const from = Math.max(this.caughtUp, wall - LONGEST_LAG);
    const start = board.now;
    const goal = start + Math.floor(Math.min(Math.max(wall - from, 0.01) * speed * MILLISECOND, 60 * SECOND));
    while (this.isRunning && board.now < goal && performance.now() < deadline) {
      const { value: stop } = session.resume(Math.min(goal, fingers.next)).next();
      fingers.moveIfDue();
      if (!stop || stop.reason === 'time') continue;
      this.isRunning = false;
      this.onStop(stop);
    }
    this.caughtUp = speed === Infinity ? wall : from + (board.now - start) / (speed * MILLISECOND);
  }
}
