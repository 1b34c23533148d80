import type { Cpu } from './cpu.js';
import { step } from './step.js';
import { createTightLoop, encodeForLoop } from './tight-loop.js';

/** The engine that generates no code. */
export class Interpreter {
  /** By address, for the tight loop. An instruction gets here once `step` has run it and recorded that. */
  private readonly codes: Int32Array;
  private readonly runTightLoop: (untilJump: boolean) => boolean;

  constructor(private readonly cpu: Cpu) {
    this.codes = new Int32Array(cpu.program.length);
    this.runTightLoop = createTightLoop(cpu, this.codes);
  }

  /** With `untilJump`, it also stops where compiled code might take over. */
  run(untilJump = false): void {
    const { cpu, codes } = this;
    const { state, clock, program } = cpu;
    while (!this.runTightLoop(untilJump) && clock.left > 0) {
      const op = program[state.pc];
      if (codes[state.pc] === 0) codes[state.pc] = encodeForLoop(op);
      step(cpu);
      if (untilJump && op.jumps) return;
    }
  }
}
