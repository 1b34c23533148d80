import { NEVER } from '../base/time.js';
import type { Chip } from './chip.js';
import type { Scheduler } from './circuit/scheduler.js';
import { step } from './cpu/step.js';
import type { Engine } from './engine.js';

/** Is asked before each instruction, with its address. True stops the run there, before the instruction. */
export type Inspector = (pc: number) => boolean;

/**
 * Takes turns between the CPU and the event queue. At a time t, every event up to t has happened and every
 * instruction that starts before t has executed, so it makes no difference how a run is cut into slices.
 */
export class RunLoop {
  private inspectors: Inspector[] = [];
  private until = 0;

  constructor(
    private readonly chip: Chip,
    private readonly scheduler: Scheduler,
    private readonly engine: Engine,
  ) {}

  /** Ends sooner at the first instruction boundary at or past `cycleLimit`, and after `stop`. */
  runUntil(time: number, cycleLimit = NEVER): void {
    const { scheduler } = this;
    const { cpu, power } = this.chip;
    const clock = cpu.clock.state;
    this.until = Math.max(time, scheduler.now);
    for (;;) {
      if (clock.cycles >= cycleLimit) this.until = Math.min(this.until, Math.max(clock.time, scheduler.now));
      const horizon = Math.min(scheduler.next, this.until);
      if (clock.time < horizon && power.executes) this.burst(horizon, cycleLimit);
      else if (scheduler.next <= this.until) scheduler.ringNext();
      else break;
    }
    scheduler.now = this.until;
  }

  /** While there is any, instructions run one by one, whatever the engine. Gives a function that removes it. */
  inspect(inspector: Inspector): () => void {
    this.inspectors = [...this.inspectors, inspector];
    return () => void (this.inspectors = this.inspectors.filter((other) => other !== inspector));
  }

  /** For listeners: ends the run at this moment, once the current instruction or event is done. */
  stop(): void {
    const { clock } = this.chip.cpu;
    this.until = Math.min(this.until, clock.inBurst ? clock.time + 1 : this.scheduler.now);
    clock.endBurst();
  }

  private burst(horizon: number, cycleLimit: number): void {
    const { cpu, tcc } = this.chip;
    const { clock } = cpu;
    clock.beginBurst(horizon, Math.min(cycleLimit, tcc?.overflowCycle ?? NEVER));
    if (cpu.interruptDue) cpu.enterInterrupt();
    if (this.inspectors.length > 0) this.stepInspected();
    else if (clock.left > 0) this.engine.run();
    clock.finishBurst();
    if (tcc && clock.state.cycles >= tcc.overflowCycle) tcc.overflow();
  }

  private stepInspected(): void {
    const { cpu } = this.chip;
    const { clock } = cpu;
    while (clock.left > 0) {
      clock.sync();
      let stops = false;
      for (const inspector of this.inspectors) if (inspector(cpu.state.pc)) stops = true;
      if (stops) {
        this.until = clock.time;
        return;
      }
      step(cpu);
    }
  }
}
