import { ADDRESS_SPACE } from '../../isa/memory.js';
import type { Step } from './graph.js';

/** The steps to visit, lowest address first, so that the paths into a place mostly meet before it is visited. */
export class Worklist {
  private readonly byAddress = new Array<Step[] | undefined>(ADDRESS_SPACE).fill(undefined);
  private lowest = ADDRESS_SPACE;

  add(step: Step): void {
    if (step.isQueued) return;
    step.isQueued = true;
    (this.byAddress[step.address] ??= []).push(step);
    this.lowest = Math.min(this.lowest, step.address);
  }

  take(): Step | undefined {
    for (; this.lowest < ADDRESS_SPACE; this.lowest++) {
      const step = this.byAddress[this.lowest]?.pop();
      if (!step) continue;
      step.isQueued = false;
      return step;
    }
    return undefined;
  }
}
