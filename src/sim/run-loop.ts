import { Signal } from '../base/signal.js';
import { NEVER } from '../base/time.js';
import type { Chip } from './chip.js';
import type { Scheduler } from './circuit/scheduler.js';
import { step } from './cpu/step.js';
import { type Interest, Trap, Traps } from './cpu/traps.js';
import type { Engine } from './engine.js';

/** Is asked before each instruction, with its address. True stops the run there, before the instruction. */
export type Inspector = (pc: number) => boolean;

export interface Inspection {
  before: Inspector;
  /** Follows an instruction of interest. True stops the run, as `stop` would have during that instruction. */
  after?(): boolean;
  /** Narrows it down to these instructions, those after them and the first after any event, with perhaps some more. */
  interest?: Interest;
}

/**
 * Takes turns between the CPU and the event queue. At a time t, every event up to t has happened and every
 * instruction that starts before t has executed, so it makes no difference how a run is cut into slices.
 */
export class RunLoop {
  /** During `catchUp`, where the run would have stopped. The chip is at that moment, and others may be past it. */
  readonly paused = new Signal();
  /** The last run was ended by `stop` or by an inspection. */
  wasStopped = false;
  private inspections: Inspection[] = [];
  /** Those that `traps` and `stepsAll` are for. */
  private prepared = this.inspections;
  private traps: Traps;
  private stepsAll = false;
  private until = NEVER;
  /** When an inspection last stopped the run before an instruction, and the time at which it may not. */
  private heldAt = -1;
  private passAt = -1;

  constructor(
    private readonly chip: Chip,
    private readonly scheduler: Scheduler,
    readonly engine: Engine,
  ) {
    this.traps = new Traps(chip.cpu.program, []);
  }

  get now(): number {
    return this.scheduler.now;
  }

  get isInspected(): boolean {
    return this.inspections.length > 0;
  }

  /** When the next instruction starts or the next event is due. */
  get nextActivity(): number {
    const { cpu, power } = this.chip;
    const { next, now } = this.scheduler;
    return power.executes ? Math.min(next, Math.max(cpu.clock.state.time, now)) : next;
  }

  hasReached(cycle: number): boolean {
    return this.chip.cpu.clock.state.cycles >= cycle;
  }

  /** Ends sooner at the first instruction boundary at or past `cycleLimit`, and after `stop`. */
  runUntil(time: number, cycleLimit = NEVER): void {
    const { scheduler } = this;
    const { cpu, power } = this.chip;
    const clock = cpu.clock.state;
    this.until = Math.max(time, scheduler.now);
    this.wasStopped = false;
    for (;;) {
      if (clock.cycles >= cycleLimit) this.until = Math.min(this.until, Math.max(clock.time, scheduler.now));
      const horizon = Math.min(scheduler.next, this.until);
      if (clock.time < horizon && power.executes) this.burst(horizon, cycleLimit);
      else if (scheduler.next <= this.until) scheduler.ringNext();
      else break;
    }
    scheduler.now = this.until;
  }

  /** Runs all the way to a time that another chip has reached. Gives true if it paused on the way. */
  catchUp(time: number): boolean {
    this.heldAt = -1;
    this.runUntil(time);
    if (!this.wasStopped) return false;
    do {
      this.paused.emit();
      this.passAt = this.heldAt;
      this.runUntil(time);
    } while (this.wasStopped);
    this.passAt = -1;
    return true;
  }

  /** Gives a function that removes it. Without an `interest`, instructions run one by one, whatever the engine. */
  inspect(inspection: Inspector | Inspection): () => void {
    const added = typeof inspection === 'function' ? { before: inspection } : inspection;
    this.inspections = [...this.inspections, added];
    // A listener may add it while an engine is running.
    this.chip.cpu.clock.endBurst();
    return () => void (this.inspections = this.inspections.filter((other) => other !== added));
  }

  /** For listeners: ends the run at this moment, once the current instruction or event is done. */
  stop(): void {
    const { clock } = this.chip.cpu;
    this.wasStopped = true;
    this.endBy(clock.inBurst ? clock.time + 1 : this.scheduler.now);
  }

  /** Shortens the run in progress. */
  endBy(time: number): void {
    this.until = Math.min(this.until, time);
    this.chip.cpu.clock.endBurst();
  }

  private burst(horizon: number, cycleLimit: number): void {
    const { cpu, tcc } = this.chip;
    const { clock } = cpu;
    clock.beginBurst(horizon, Math.min(cycleLimit, tcc?.overflowCycle ?? NEVER));
    try {
      if (cpu.interruptDue) cpu.enterInterrupt();
      if (this.inspections.length > 0 || this.prepared.length > 0) this.runInspected();
      else if (clock.left > 0) this.engine.run(this.traps);
    } finally {
      // The cycles before a listener threw have passed too.
      clock.finishBurst();
    }
    if (tcc && clock.state.cycles >= tcc.overflowCycle) tcc.overflow();
  }

  private runInspected(): void {
    const { cpu } = this.chip;
    const { clock, state } = cpu;
    while (clock.left > 0) {
      const { inspections } = this;
      if (inspections !== this.prepared) this.prepare();
      clock.sync();
      const start = clock.time;
      let stops = false;
      for (let index = 0; index < inspections.length; index++)
        if (inspections[index].before(state.pc)) stops = true;
      if (stops && start !== this.passAt) return this.holdAt((this.heldAt = start));
      stops = false;
      if (!this.stepsAll && this.traps.byAddress[state.pc] === Trap.None) {
        this.engine.run(this.traps);
        continue;
      }
      step(cpu);
      for (let index = 0; index < inspections.length; index++) if (inspections[index].after?.()) stops = true;
      if (stops) return this.holdAt(start + 1);
    }
  }

  private holdAt(time: number): void {
    this.until = Math.min(this.until, time);
    this.wasStopped = true;
  }

  /** Not as inspections come and go, since the same one mostly comes back. */
  private prepare(): void {
    const [before, now] = [this.prepared, this.inspections].map((all) =>
      all.flatMap(({ interest }) => interest ?? []),
    );
    this.prepared = this.inspections;
    this.stepsAll = now.length < this.inspections.length;
    if (now.length !== before.length || now.some((interest, index) => interest !== before[index]))
      this.traps = new Traps(this.chip.cpu.program, now);
  }
}
