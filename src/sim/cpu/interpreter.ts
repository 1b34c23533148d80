import type { Cpu } from './cpu.js';
import { packOp } from './packed-op.js';
import { step } from './step.js';
import { createTightLoop } from './tight-loop.js';
import { Trap, type Traps } from './traps.js';

/** The engine that generates no code. */
export class Interpreter {
  /** By address, for the tight loop. An instruction gets here once `step` has run it and recorded that. */
  private readonly codes: Int32Array;
  private readonly runTightLoop: () => void;
  private traps: Traps | undefined;

  constructor(private readonly cpu: Cpu) {
    this.codes = new Int32Array(cpu.program.length + 2);
    this.runTightLoop = createTightLoop(cpu, this.codes);
  }

  run(traps: Traps): void {
    const { cpu, codes } = this;
    const { state, clock, program } = cpu;
    if (traps !== this.traps) codes.fill(0);
    this.traps = traps;
    for (;;) {
      this.runTightLoop();
      if (clock.left <= 0 || traps.byAddress[state.pc] !== Trap.None) return;
      if (codes[state.pc] === 0) codes[state.pc] = packOp(program[state.pc], cpu);
      step(cpu);
    }
  }
}
