import { inPage, pageOf } from '../../isa/core.js';
import type { Device } from '../../isa/device.js';
import { type Decoded, writesPcl } from '../../isa/instructions.js';
import { Operation } from '../../isa/semantics.js';
import { assumeSkip, execute } from './execute.js';
import type { FlowNode, Graph, Routine } from './graph.js';
import { computedTargets, followPage, selectPage } from './jumps.js';
import { type Effects, Registers } from './registers.js';
import type { Rom } from './rom.js';
import { afterCall, cloneState, forgetRam, joinStates, keyOf, type State } from './state.js';
import { Tracked } from './value.js';
import { Worklist } from './worklist.js';

/** How often control may pass from one step to another: several times what a full ROM takes. */
export const MAX_WORK = 250_000;
/** How often a loop's state may grow before it is widened. */
const PATIENCE = 2;

/** Follows every path from `entry` until nothing more is learnt. */
export function explore(rom: Rom, entry: number, state: State, effects: Effects): Graph {
  return new Explorer(rom, effects).run(entry, state);
}

function newRoutine(entry: number): Routine {
  return { entry, steps: new Map(), callers: new Map(), exits: new Map(), calls: [] };
}

class Explorer {
  private readonly steps: FlowNode[] = [];
  private readonly routines = new Map<number, Routine>();
  private readonly worklist: Worklist;
  private readonly device: Device;
  private work = 0;

  constructor(
    private readonly rom: Rom,
    private readonly effects: Effects,
  ) {
    this.device = rom.device;
    this.worklist = new Worklist(rom.device.addressSpace);
  }

  run(entry: number, state: State): Graph {
    const root = newRoutine(entry);
    this.reach(root, entry, state);
    let step: FlowNode | undefined;
    while ((step = this.worklist.take()) && this.work < MAX_WORK) this.visit(step);
    return { root, steps: this.steps, effects: this.effects, work: this.work, isWhole: !step };
  }

  private reach(routine: Routine, address: number, state: State, from?: FlowNode, parent = from): void {
    this.work++;
    address %= this.device.addressSpace;
    const mayLoop = from !== undefined && (address <= from.address || routine !== from.routine);
    if (mayLoop) state = this.afterInterrupts(state);
    const key = keyOf(this.device, state) * this.device.addressSpace + address;
    let step = routine.steps.get(key);
    if (!step) {
      step = { address, routine, state, parent, predecessors: new Set(), changes: 0, isQueued: false };
      routine.steps.set(key, step);
      this.steps.push(step);
      this.worklist.add(step);
    } else {
      const joined = joinStates(step.state, state, mayLoop && step.changes >= PATIENCE);
      if (joined !== step.state) {
        step.state = joined;
        step.changes++;
        this.worklist.add(step);
      }
    }
    if (from) step.predecessors.add(from);
  }

  /** What a test showed of a cell that the handler writes holds only until the next loop, call or return. */
  private afterInterrupts(before: State): State {
    const volatile = this.effects.volatileBits(before);
    if (!volatile) return before;
    const state = cloneState(before);
    forgetRam(state, (cell) => volatile[cell]);
    return state;
  }

  private visit(step: FlowNode): void {
    const { address, routine } = step;
    if (!this.rom.isPlaced(address)) return;
    const decoded = this.rom.decodeAt(address);
    if (!decoded) return this.reach(routine, address + 1, step.state, step);
    const state = cloneState(step.state);
    const result = execute(new Registers(this.device, state, address, this.effects), decoded);
    if (writesPcl(decoded)) {
      const { sure, guess } = computedTargets(
        this.rom,
        step,
        state,
        decoded,
        step.state.tracked[Tracked.A],
        result,
      );
      step.landing = sure[0] ?? guess;
      for (const target of sure) this.reach(routine, target, state, step);
      if (guess !== undefined) this.reach(routine, guess, { ...state, isCertain: false }, step);
    } else if (decoded.instruction.skips) {
      for (const isTaken of [false, true]) {
        const branch = new Registers(this.device, cloneState(state), address, this.effects);
        if (assumeSkip(branch, decoded, result, isTaken))
          this.reach(routine, address + (isTaken ? 2 : 1), branch.state, step);
      }
    } else {
      this.proceed(step, state, decoded);
    }
  }

  private proceed(step: FlowNode, state: State, { instruction, operand }: Decoded): void {
    switch (instruction.operation) {
      case Operation.Jump:
      case Operation.Call: {
        const meant = this.rom.named[step.address];
        step.landing = inPage(
          followPage(this.device, step, state, meant === undefined ? undefined : pageOf(meant)),
          operand,
        );
        if (instruction.operation === Operation.Call) return this.call(step, step.landing, state);
        return this.jump(step, step.landing, state);
      }
      case Operation.ReturnInterrupt:
        state.interruptsOn = true;
        return this.leave(step, state);
      case Operation.Return:
      case Operation.ReturnLiteral:
        return this.leave(step, state);
      default: {
        const isEni = instruction.operation === Operation.EnableInterrupts;
        this.reach(step.routine, step.address + 1, isEni ? this.afterInterrupts(state) : state, step);
      }
    }
  }

  /** A jump to the reset vector, or from the handler to where that leads, gives up the stack on purpose. */
  private jump(step: FlowNode, target: number, state: State): void {
    const { entry } = step.routine;
    const { reset, interrupt } = this.device.vectors;
    if (target === reset && entry !== reset) return;
    if (entry === interrupt && target === this.rom.start) return;
    this.reach(step.routine, target, state, step);
  }

  private call(step: FlowNode, entry: number, state: State): void {
    const key = keyOf(this.device, state) * this.device.addressSpace + entry;
    const routine = this.routines.get(key) ?? newRoutine(entry);
    this.routines.set(key, routine);
    if (!routine.callers.has(step)) step.routine.calls.push({ step, routine });
    const isAstray = step.problem?.kind === 'wrong-page' || !this.rom.isPlaced(entry);
    routine.callers.set(step, isAstray ? pageOf(step.address) : undefined);
    this.reach(routine, entry, { ...state, written: 0n }, step);
    if (!this.rom.isPlaced(entry)) this.resume(routine, step, step, state);
    for (const [exit, exitState] of routine.exits) this.resume(routine, step, exit, exitState);
  }

  private leave(exit: FlowNode, state: State): void {
    exit.routine.exits.set(exit, state);
    for (const caller of exit.routine.callers.keys()) this.resume(exit.routine, caller, exit, state);
  }

  private resume(routine: Routine, caller: FlowNode, exit: FlowNode, exitState: State): void {
    const state = afterCall(caller.state, exitState);
    const page = routine.callers.get(caller);
    if (page !== undefined) selectPage(this.device, state, page);
    this.reach(caller.routine, caller.address + 1, state, exit, caller);
  }
}
