import type { FlowNode } from './graph.js';

/** The steps to visit, lowest address first, so that the paths into a place mostly meet before it is visited. */
export class Worklist {
  private readonly byAddress: (FlowNode[] | undefined)[];
  private lowest = 0;

  constructor(addressSpace: number) {
    this.byAddress = new Array<FlowNode[] | undefined>(addressSpace).fill(undefined);
  }

  add(step: FlowNode): void {
    if (step.isQueued) return;
    step.isQueued = true;
    (this.byAddress[step.address] ??= []).push(step);
    this.lowest = Math.min(this.lowest, step.address);
  }

  take(): FlowNode | undefined {
    for (; this.lowest < this.byAddress.length; this.lowest++) {
      const step = this.byAddress[this.lowest]?.pop();
      if (!step) continue;
      step.isQueued = false;
      return step;
    }
    return undefined;
  }
}
