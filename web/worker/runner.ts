import type { Task } from '../../src/base/task.js';
import { Pacer } from '../../src/board/pacer.js';
import type { DebugSession, Stop } from '../../src/tools/debug/session.js';
import { SwitchQueue } from './switch-queue.js';

/** The share of real time to run at; Infinity is flat out. */
export type Speed = number;

/** In milliseconds of wall time: how long messages from the page may have to wait, and the rest between turns. */
const TURN = 12;
const REST = 4;

/** Gives a session its share of wall time: to run at a chosen speed, or to work through one task. */
export class Runner {
  readonly switches: SwitchQueue;
  isRunning = false;
  speed: Speed = 1;
  private job: { task: Task; finish(error?: unknown): void } | undefined;
  private pacer: Pacer | undefined;
  private isScheduled = false;
  /** Unlike a timeout of zero, a message to oneself comes without delay. */
  private readonly channel = new MessageChannel();

  constructor(
    private readonly session: DebugSession,
    private readonly onStop: (stop: Stop) => void,
  ) {
    this.switches = new SwitchQueue(session);
    this.channel.port1.onmessage = () => this.turn();
  }

  get isBusy(): boolean {
    return this.job !== undefined;
  }

  run(): void {
    this.pause();
    this.isRunning = true;
    this.pacer = new Pacer(this.session.board, () => performance.now());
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
    else if (this.isRunning) this.advance();
    if (this.job || this.isRunning) this.schedule(performance.now() >= deadline ? 0 : REST);
  }

  private work(deadline: number): void {
    try {
      while (this.job && performance.now() < deadline) if (this.job.task.next().done) this.finishJob();
    } catch (error) {
      this.finishJob(error);
    }
  }

  private advance(): void {
    const { session, switches } = this;
    // With nothing to simulate, flat out would only make the clock race.
    const speed = session.player.isStill ? Math.min(this.speed, 1) : this.speed;
    this.pacer?.catchUp(speed, TURN, (goal) => {
      const { value: stop } = session.resume(Math.min(goal, switches.next)).next();
      switches.moveIfDue();
      if (!stop || stop.reason === 'time') return true;
      this.isRunning = false;
      this.onStop(stop);
      return false;
    });
  }
}
