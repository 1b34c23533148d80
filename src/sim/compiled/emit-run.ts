import {
  block,
  branch,
  branchIf,
  type Code,
  compute,
  Label,
  loop,
  memory,
  not,
  select,
  update,
  type Value,
  when,
} from '../../base/wasm/code.js';
import { BYTE, inPage, PAGE_SHIFT, pageOf, POWER, TIMEOUT } from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import type { WiredShifter } from '../circuit/net-watchers.js';
import { Covered, NO_SAVED_A } from '../cpu/cpu.js';
import { isInterruptRequested, whenHeard } from './emit-hardware.js';
import { OperationEmitter } from './emit-operation.js';
import { clockByBit } from './emit-shift-register.js';
import { isStackEmpty, isStackFull, popAddress, pushAddress } from './emit-stack.js';
import { computedJump, lookUp, type TableSite } from './emit-tables.js';
import { A, element, EXECUTED, Exit, LEFT, type Machine, PC, QUIET, R, RUNS, Slot } from './frame.js';
import { asDelayLoop, SEEN, skipDelay } from './idle-loops.js';
import { cellsOfLoop, Kind, leavesRun, type Outline, staysInRam } from './outline.js';
import { Tally } from './tally.js';

/** Instructions that run one after another, once a check at their start has let them. */
export interface Block {
  start: number;
  end: number;
  /** Before `start` if it stands for earlier instructions too. */
  from: number;
}

export interface Surroundings {
  machine: Machine;
  outline: Outline;
  shifters: WiredShifter[];
  /** Whether the code keeps the CPU's `marks`. */
  leavesMarks: boolean;
  /** All so far. */
  blocks: Block[];
  /** The function's runs, by address. */
  entries: Map<number, Label>;
  exit: Label;
  /** Goes on at `PC`. */
  dispatch: Label;
  /** For a write to a port to which someone listens, and whether any run goes there. */
  heard: Label;
  writesPorts: boolean;
}

/** Writes the code from a leader to the next, or to the end of the short loop that it begins. Every path ends in a branch. */
export class RunEmitter {
  private readonly machine: Machine;
  private readonly outline: Outline;
  private readonly operations: OperationEmitter;
  private readonly again = new Label();
  /** The later turns of a loop that has been written twice, and whether it is. */
  private readonly steady = new Label();
  private goesSteady = false;
  private readonly tally: Tally;

  constructor(
    private readonly around: Surroundings,
    private readonly start: number,
  ) {
    this.machine = around.machine;
    this.outline = around.outline;
    this.tally = new Tally(around, start);
    this.operations = new OperationEmitter(around.machine, around.leavesMarks, this.tally.stepIf);
  }

  emit(): Code {
    const { start, outline } = this;
    const last = outline.loopEnds.get(start);
    if (last === undefined) return this.emitPath(start);
    const cells = cellsOfLoop(this.machine.cpu.program, outline, start, last);
    const load = this.operations.keepInVariables(cells);
    const firstTurn = this.emitPath(last);
    if (!this.goesSteady) return [load, loop(this.again, firstTurn)];
    // The first turn has recorded what every turn does alike, and has found the page right.
    this.tally.repeat(start);
    return [load, block(this.steady, firstTurn), loop(this.again, this.emitPath(last))];
  }

  /** It passes any leader up to `through`. */
  private emitPath(through: number): Code {
    const { kinds, isLeader } = this.outline;
    const { blocks } = this.around;
    const { program } = this.machine.cpu;
    const code: Code[] = [];
    for (
      let before = Kind.Skip;
      ;
      this.tally.pc += before === Kind.Guard ? 2 : program[this.tally.pc].words
    ) {
      const { pc } = this.tally;
      const kind = kinds[pc];
      if (kind === Kind.Step || (isLeader[pc] && pc > through))
        return [code, this.tally.pay(), this.goTo(pc)];
      // A skip over a jump is one branch.
      if (pc === this.start || isLeader[pc] || (before === Kind.Skip && kind !== Kind.Jump))
        code.push(this.beginBlock());
      blocks[blocks.length - 1].end = pc + (kind === Kind.Guard ? 2 : 1);
      code.push(this.emitInstruction(kind));
      if (leavesRun(kind)) return code;
      before = kind;
    }
  }

  private beginBlock(): Code {
    const { pc } = this.tally;
    this.around.blocks.push({ start: pc, end: pc, from: pc });
    return [
      this.tally.pay(),
      this.tally.stepIf(this.machine.isBarred(pc, LEFT.get)),
      this.tally.markExecuted(pc),
    ];
  }

  private emitInstruction(kind: Exclude<Kind, Kind.Step>): Code {
    const { machine, operations, tally, around } = this;
    const { pc } = tally;
    const { program, coverage } = machine.cpu;
    const op = program[pc];
    const bank = (operations.bank = this.outline.banks[pc]);
    switch (kind) {
      case Kind.Plain: {
        const code = this.system(op.operation) ?? operations.execute(op, pc);
        tally.owe(1);
        tally.uncovered++;
        return code;
      }
      case Kind.PortWrite:
        around.writesPorts = true;
        return [
          operations.execute(op, pc),
          tally.finish(1),
          whenHeard({ op, bank }, machine, [
            PC.set(pc),
            clockByBit({ op, bank }, machine, around.shifters, around.heard),
          ]),
        ];
      case Kind.RegisterWrite: {
        const code = op.writesRegister ? operations.execute(op, pc) : machine.slot(Slot.Argument).set(A.get);
        return [code, tally.finish(1), branch(around.exit, pc | Exit.WriteRegister)];
      }
      case Kind.Skip: {
        const covered = element(coverage, pc);
        const length = 1 + op.skippedWords;
        const code = [operations.execute(op, pc), tally.cover()];
        const skip = [update(covered, '|', Covered.skipped), tally.count(length, 1), this.goTo(pc + length)];
        tally.owe(1);
        return [code, when(not(R.get), skip), tally.isRepeat ? '' : update(covered, '|', Covered.ran)];
      }
      case Kind.Guard: {
        const test = [operations.execute(op, pc), RUNS.set(R.get)];
        const code = [test, operations.executeGuarded(program[pc + 1], pc + 1), tally.cover()];
        const covered = select(RUNS.get, Covered.ran | (Covered.ran << 8), Covered.skipped);
        tally.owe(2);
        return [
          code,
          update(memory(2, coverage.byteOffset + pc), '|', covered),
          update(EXECUTED, '-', not(RUNS.get)),
        ];
      }
      case Kind.LookUp:
        return lookUp(this.tables, this.isInOtherPage(), this.next, () => this.call());
      case Kind.Call:
        return [tally.stepIf(isStackFull(machine)), tally.finish(op.cycles), this.call()];
      case Kind.Jump:
        return [tally.finish(op.cycles), tally.isRepeat ? '' : this.checkPage(), this.jump()];
      case Kind.Return: {
        const code = [
          tally.stepIf(isStackEmpty(machine)),
          op.operation === Operation.ReturnInterrupt ? this.endInterrupt() : '',
          popAddress(machine),
          op.writesA ? A.set(op.operand) : '',
        ];
        return [code, tally.finish(op.cycles), branch(around.dispatch)];
      }
      case Kind.ComputedJump:
        return [computedJump(this.tables), branch(around.dispatch)];
    }
  }

  private get tables(): TableSite {
    return {
      machine: this.machine,
      operations: this.operations,
      tally: this.tally,
      target: this.outline.targets[this.tally.pc],
    };
  }

  private goTo(address: number): Code {
    const { start, around } = this;
    const target = address & this.machine.cpu.pcMask;
    const label = around.entries.get(target);
    if (!label) return branch(around.exit, target);
    if (target > start) return branch(label);
    if (target === start && this.outline.loopEnds.has(start)) return branch(this.again);
    return [PC.set(target), branch(around.dispatch)];
  }

  private isInOtherPage(): Value {
    const { pageBits } = this.machine.cpu.device;
    const expected = (pageOf(this.outline.targets[this.tally.pc]) << PAGE_SHIFT) & pageBits;
    return compute(compute(this.machine.status.get, '&', pageBits), '!=', expected);
  }

  private checkPage(): Code {
    if (this.machine.cpu.device.pageBits === 0) return '';
    const address = inPage(0, this.outline.targets[this.tally.pc]);
    return branchIf(this.isInOtherPage(), this.around.exit, address | Exit.OtherPage);
  }

  private get next(): number {
    return this.tally.pc + this.machine.cpu.program[this.tally.pc].words;
  }

  private call(): Code {
    return [
      pushAddress(this.machine, this.next),
      this.checkPage(),
      this.goTo(this.outline.targets[this.tally.pc]),
    ];
  }

  private jump(): Code {
    const { machine, outline, operations } = this;
    const { pc } = this.tally;
    const { program } = machine.cpu;
    const { blocks, exit } = this.around;
    const target = outline.targets[pc];
    if (target > pc) return this.goTo(target);
    const delay = asDelayLoop(program, outline, pc);
    if (delay) {
      blocks[blocks.length - 1].from = Math.min(target, blocks[blocks.length - 1].from);
      const { counter } = delay;
      const skip = skipDelay(delay, operations.cell(counter), operations.markWrite(counter, BYTE));
      return [operations.locate(counter), skip, this.goTo(target)];
    }
    if (operations.hasChangedMemory) return this.maySteady(target) ? branch(this.steady) : this.goTo(target);
    const quiet = element(machine.quiet, QUIET);
    return [branchIf(quiet.get, exit, target | Exit.MaybeIdle), quiet.set(SEEN), this.goTo(target)];
  }

  /** At the end of a loop's first turn, if it works on RAM alone: decides to write it again with less to do. */
  private maySteady(target: number): boolean {
    const { tally, start, outline, machine } = this;
    if (tally.isRepeat || target !== start || outline.loopEnds.get(start) !== tally.pc) return false;
    return (this.goesSteady = machine.cpu.program.slice(start, tally.pc).every(staysInRam));
  }

  private endInterrupt(): Code {
    const { machine } = this;
    const saved = machine.slot(Slot.SavedA);
    return [
      this.tally.stepIf(compute(isInterruptRequested(machine), '|', compute(saved.get, '>', BYTE))),
      A.set(select(compute(saved.get, '==', NO_SAVED_A), A.get, saved.get)),
      saved.set(NO_SAVED_A),
      machine.slot(Slot.InterruptsOn).set(1),
    ];
  }

  /** For the plain instructions whose effect is no formula. */
  private system(operation: Operation): Code | undefined {
    const { machine } = this;
    const areOn = machine.slot(Slot.InterruptsOn);
    if (operation === Operation.DisableInterrupts) return areOn.set(0);
    if (operation === Operation.EnableInterrupts)
      return [this.tally.stepIf(isInterruptRequested(machine)), areOn.set(1)];
    if (operation !== Operation.ClearWatchdog) return undefined;
    const left = this.tally.left;
    return [update(machine.status, '|', TIMEOUT | POWER), machine.slot(Slot.LeftAtWdtc).set(left)];
  }
}
