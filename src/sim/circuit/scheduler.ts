import { NEVER, widenForTime } from '../../base/time.js';
import type { Store } from './store.js';

/** Calls its owner back at an exact time. It has one deadline at most. */
export interface EventTimer {
  /** `NEVER` while it is not set. */
  readonly deadline: number;
  /** Replaces the deadline. A time in the past means now. */
  at(time: number): void;
  after(ticks: number): void;
  cancel(): void;
}

interface Alarm {
  name: string;
  /** Alarms that fall on the same tick go off in the order of their making. */
  rank: number;
  deadline: number;
  ring: () => void;
}

/** The clock and the event queue. Timers are made once, while wiring, so only their deadlines are state. */
export class Scheduler {
  now = 0;
  /** The earliest deadline. */
  next = NEVER;
  /** Called when `next` comes closer, so that the CPU does not run past it. */
  onEarlier: () => void = () => {};

  private readonly alarms: Alarm[] = [];
  /** The alarms that are set, earliest last. There are only ever a few. */
  private readonly queue: Alarm[] = [];

  constructor(store: Store) {
    widenForTime(this, 'now');
    const saved = store.keep('clock', { now: 0, deadlines: {} as Record<string, number> });
    store.saving.listen(() => {
      saved.now = this.now;
      saved.deadlines = Object.fromEntries(this.queue.map(({ name, deadline }) => [name, deadline]));
    });
    store.restored.listen(() => {
      this.now = saved.now;
      for (const alarm of this.alarms) this.move(alarm, saved.deadlines[alarm.name] ?? NEVER);
    });
  }

  timer(name: string, ring: () => void): EventTimer {
    if (this.alarms.some((alarm) => alarm.name === name)) throw new Error(`two timers are named ${name}`);
    const alarm: Alarm = { name, rank: this.alarms.length, deadline: NEVER, ring };
    this.alarms.push(alarm);
    return new AlarmTimer(this, alarm);
  }

  /** Moves time to `next` and rings that alarm. */
  ringNext(): void {
    const alarm = this.queue[this.queue.length - 1];
    this.now = alarm.deadline;
    this.move(alarm, NEVER);
    alarm.ring();
  }

  move(alarm: Alarm, deadline: number): void {
    const { queue } = this;
    if (alarm.deadline !== NEVER) {
      let index = queue.length - 1;
      while (queue[index] !== alarm) index--;
      for (; index < queue.length - 1; index++) queue[index] = queue[index + 1];
      queue.pop();
    }
    alarm.deadline = deadline;
    if (deadline !== NEVER) {
      let index = queue.length;
      for (; index > 0 && ringsBefore(queue[index - 1], alarm); index--) queue[index] = queue[index - 1];
      queue[index] = alarm;
    }
    const earlier = deadline < this.next;
    this.next = queue.length > 0 ? queue[queue.length - 1].deadline : NEVER;
    if (earlier) this.onEarlier();
  }
}

function ringsBefore(a: Alarm, b: Alarm): boolean {
  return a.deadline < b.deadline || (a.deadline === b.deadline && a.rank < b.rank);
}

class AlarmTimer implements EventTimer {
  constructor(
    private readonly scheduler: Scheduler,
    private readonly alarm: Alarm,
  ) {}

  get deadline(): number {
    return this.alarm.deadline;
  }

  at(time: number): void {
    this.scheduler.move(this.alarm, Math.max(Math.ceil(time), this.scheduler.now));
  }

  after(ticks: number): void {
    this.at(this.scheduler.now + ticks);
  }

  cancel(): void {
    this.scheduler.move(this.alarm, NEVER);
  }
}
