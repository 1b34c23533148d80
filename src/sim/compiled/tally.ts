import {
  branchIf,
  type Code,
  compute,
  type Label,
  memory,
  update,
  type Value,
} from '../../base/wasm/code.js';
import { Covered } from '../cpu/cpu.js';
import type { StepIf } from './emit-hardware.js';
import { element, EXECUTED, Exit, LEFT, type Machine, OWED_AT, UNCOVERED_AT } from './frame.js';

/** The place in a run that is being written. Cycles and coverage are recorded for several instructions at once. */
export class Tally {
  /** The instructions just before `pc` whose coverage is not yet recorded. */
  uncovered = 0;
  /** All from here on has run just before, so it is covered already. */
  isRepeat = false;
  /** Instructions of one cycle that have run, but are not yet counted. */
  private owed = 0;

  constructor(
    private readonly around: { machine: Machine; exit: Label; leavesMarks: boolean },
    public pc: number,
  ) {}

  readonly stepIf: StepIf = (condition) => {
    const exit = this.pc | Exit.Step | (this.owed << OWED_AT) | (this.uncovered << UNCOVERED_AT);
    return branchIf(condition, this.around.exit, exit);
  };

  /** The cycles that are left at the start of the instruction. */
  get left(): Value {
    return compute(LEFT.get, '-', this.owed);
  }

  repeat(pc: number): void {
    this.pc = pc;
    this.isRepeat = true;
  }

  owe(instructions: number): void {
    this.owed += instructions;
  }

  /** Counts what is owed and this much more, on a path that leaves the run. */
  count(cycles: number, instructions: number): Code {
    const { owed } = this;
    if (owed + cycles === 0) return '';
    return update(LEFT, '-', owed + cycles) + update(EXECUTED, '+', owed + instructions);
  }

  cover(end = this.pc): Code {
    const { byteOffset } = this.around.machine.cpu.coverage;
    let code = '';
    if (this.isRepeat) this.uncovered = 0;
    while (this.uncovered > 0) {
      const size = this.uncovered >= 4 ? 4 : this.uncovered >= 2 ? 2 : 1;
      const marks = (Covered.ran * 0x01010101) >> (32 - 8 * size);
      code += memory(size, byteOffset + end - this.uncovered).set(marks);
      this.uncovered -= size;
    }
    return code;
  }

  /** Counts and covers, so that nothing is owed. */
  pay(cycles = 0, instructions = 0): Code {
    const code = [this.cover(), this.count(cycles, instructions)];
    this.owed = 0;
    return code;
  }

  /** Pays for the instruction itself too. */
  finish(cycles: number): Code {
    this.uncovered++;
    return [this.cover(this.pc + 1), this.pay(cycles, 1)];
  }

  /** For a footprint. A block marks only its start. */
  markExecuted(address: number, offset?: Value): Code {
    const { machine, leavesMarks } = this.around;
    return leavesMarks ? element(machine.cpu.marks.executed, address, offset).set(1) : '';
  }
}
