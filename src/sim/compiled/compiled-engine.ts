import { instantiate } from '../../base/wasm/runtime.js';
import { ARITHMETIC_FLAGS, BYTE, CARRY, COMMON_RAM, DIGIT_CARRY, STATUS, ZERO } from '../../isa/core.js';
import { Operation } from '../../isa/semantics.js';
import { Covered, type Cpu } from '../cpu/cpu.js';
import { Footprint } from '../cpu/footprint.js';
import { Interpreter } from '../cpu/interpreter.js';
import type { Op } from '../cpu/program.js';
import { step } from '../cpu/step.js';
import { Trap, type Traps } from '../cpu/traps.js';
import type { Ports } from '../peripherals/ports.js';
import { ADDRESS_BITS, Machine, OWED_AT, QUIET, Slot, UNCOVERED_AT } from './frame.js';
import { type CallOuts, translate, type Translation } from './translate.js';

/** What the boards of one firmware share. */
interface Shared {
  /** Instructions so far without a translation. */
  stepped: number;
  /** By all else that a translation depends on. */
  translations: Map<string, Translation>;
}

/** A run of fewer instructions is over sooner without translating. */
const PATIENCE = 4000;
/** A limit that no burst passes. */
const CLOSED = 2 ** 31 - 1;

const sharedByProgram = new WeakMap<readonly Op[], Shared>();

/** Runs the ROM as WebAssembly, and has `step` execute whatever is rare or unusual. */
export class CompiledEngine {
  private readonly machine: Machine;
  private leavesMarks = false;
  private readonly shared: Shared;
  private code: { translation: Translation; main: (pc: number) => number } | undefined;
  /** Takes over where WebAssembly is missing or forbidden. */
  private interpreter: Interpreter | undefined;
  /** What the machine's tables were filled for. */
  private traps: Traps | undefined;
  private plainWritesFrom = 0;

  /** Tests take away the `patience`. */
  constructor(
    private readonly cpu: Cpu,
    ports: Ports,
    private readonly patience = PATIENCE,
  ) {
    this.machine = new Machine(cpu, ports);
    this.shared = sharedByProgram.get(cpu.program) ?? { stepped: 0, translations: new Map() };
    sharedByProgram.set(cpu.program, this.shared);
  }

  run(traps: Traps): void {
    if (!this.code) return this.runUntranslated(traps);
    const { cpu } = this;
    const { clock, state, ram, program } = cpu;
    const { quiet, functionAt, packed } = this.machine;
    const { main, translation } = this.code;
    quiet[QUIET] = 0;
    while (clock.left > 0) {
      if (traps !== this.traps || cpu.plainWritesFrom !== this.plainWritesFrom)
        this.close(translation, traps);
      if ((functionAt[state.pc] | packed[state.pc]) !== 0 && (state.a | ram[STATUS]) <= BYTE) {
        this.enter(main);
        if (clock.left <= 0) return;
      }
      if (traps.byAddress[state.pc] !== Trap.None) return;
      const { effects } = cpu;
      const { writesRegister } = program[state.pc];
      step(cpu);
      if (writesRegister || cpu.effects !== effects) quiet[QUIET] = 0;
    }
  }

  takeFootprint(): Footprint | undefined {
    const { marks } = this.cpu;
    const { executed } = marks;
    for (const { start, end } of this.code?.translation.blocks ?? [])
      if (executed[start]) executed.fill(1, start, end);
    const footprint = this.leavesMarks && !this.interpreter ? new Footprint(marks) : undefined;
    executed.fill(0);
    marks.written.fill(0);
    if (!this.leavesMarks) {
      this.leavesMarks = true;
      this.code = undefined;
    }
    return footprint;
  }

  private runUntranslated(traps: Traps): void {
    if (this.interpreter) return this.interpreter.run(traps);
    const { cpu, shared } = this;
    for (; shared.stepped < this.patience; shared.stepped++) {
      if (cpu.clock.left <= 0 || traps.byAddress[cpu.state.pc] !== Trap.None) return;
      step(cpu);
    }
    this.load();
    this.run(traps);
  }

  private load(): void {
    const { cpu, machine } = this;
    const { memory } = cpu.circuit.arena;
    const translation = memory && this.findTranslation();
    if (!translation?.module || !memory) return void (this.interpreter = new Interpreter(cpu));
    this.code = { translation, main: instantiate(translation.module, memory, this.callOuts(translation)) };
    this.traps = undefined;
    machine.functionAt.set(translation.functionAt);
  }

  private callOuts(translation: Translation): CallOuts {
    const { cpu } = this;
    const { clock, program, io } = cpu;
    const { watchers } = cpu.circuit.nets;
    const { frame, quiet } = this.machine;
    // A listener may look at the CPU, or throw and so leave it as it is here. Its instruction does not count yet.
    return {
      tell: (pc, pins, left) => {
        this.leave(pc, left, frame[Slot.Executed] - 1);
        clock.sync();
        watchers.tellChange(pins >> 8, pins & BYTE);
        return clock.left;
      },
      write: (pc, value, left) => {
        const { operation, operand } = program[pc];
        this.leave(pc, left, frame[Slot.Executed] - 1);
        quiet[QUIET] = 0;
        cpu.writeHardware(
          operation === Operation.WriteControl ? io.control(operand) : cpu.registerAt(operand),
          value,
        );
        if (this.traps && cpu.plainWritesFrom !== this.plainWritesFrom) this.close(translation, this.traps);
        return clock.left;
      },
      read: (pc, _, left) => {
        const { operand, testedBit } = program[pc];
        const { effects } = cpu;
        this.leave(pc, left, frame[Slot.Executed]);
        frame[Slot.Argument] = cpu.readHardware(cpu.registerAt(operand), testedBit);
        if (cpu.effects !== effects) quiet[QUIET] = 0;
        return clock.left;
      },
    };
  }

  private enter(main: (pc: number) => number): void {
    const { state, ram, clock, coverage } = this.cpu;
    const { frame } = this.machine;
    const status = ram[STATUS];
    frame[Slot.A] = state.a;
    frame[Slot.Carry] = status & CARRY;
    frame[Slot.DigitCarry] = (status & DIGIT_CARRY) >> 1;
    frame[Slot.Result] = ~status & ZERO;
    frame[Slot.StackTop] = state.stackTop;
    frame[Slot.StackDepth] = state.stackDepth;
    frame[Slot.InterruptsOn] = state.interruptsOn ? 1 : 0;
    frame[Slot.SavedA] = state.savedA;
    frame[Slot.Left] = clock.left;
    frame[Slot.Executed] = clock.executed;

    const exit = main(state.pc);
    const pc = exit & ADDRESS_BITS;
    const owed = (exit >> OWED_AT) & BYTE;
    for (let address = pc - (exit >> UNCOVERED_AT); address < pc; address++) coverage[address] = Covered.ran;
    this.leave(pc, frame[Slot.Left] - owed, frame[Slot.Executed] + owed);
  }

  private leave(pc: number, left: number, executed: number): void {
    const { state, ram, clock } = this.cpu;
    const { frame } = this.machine;
    const flags = frame[Slot.Carry] | (frame[Slot.DigitCarry] << 1) | (frame[Slot.Result] === 0 ? ZERO : 0);
    ram[STATUS] = (ram[STATUS] & ~ARITHMETIC_FLAGS) | flags;
    state.pc = pc;
    state.a = frame[Slot.A];
    state.stackTop = frame[Slot.StackTop];
    state.stackDepth = frame[Slot.StackDepth];
    state.interruptsOn = frame[Slot.InterruptsOn] !== 0;
    state.savedA = frame[Slot.SavedA];
    clock.left = left;
    clock.executed = executed;
    if (frame[Slot.LeftAtWdtc] === 0) return;
    state.watchdogCleared = clock.timeWith(frame[Slot.LeftAtWdtc]);
    frame[Slot.LeftAtWdtc] = 0;
  }

  /** Keeps translated code from passing a trap, and from storing to a cell that a peripheral has taken over. */
  private close({ limits, literals, packed, blocks }: Translation, traps: Traps): void {
    const { machine } = this;
    const { plainWritesFrom, program } = this.cpu;
    this.traps = traps;
    this.plainWritesFrom = plainWritesFrom;
    machine.limits.set(limits);
    machine.literals.set(literals);
    machine.packed.set(packed);
    machine.plainCells.fill(0).fill(1, plainWritesFrom);
    for (const cell of traps.cells) machine.plainCells[cell] = 0;
    for (const pc of traps.addresses) machine.literals[pc] = machine.packed[pc] = 0;
    if (traps.addresses.length === 0 && plainWritesFrom === COMMON_RAM) return;
    for (const { from, start, end } of blocks) {
      for (let pc = from; pc < end; pc++) {
        const { writesRegister, operand } = program[pc];
        const isTakenOver = writesRegister && operand >= COMMON_RAM && operand < plainWritesFrom;
        if (isTakenOver || traps.byAddress[pc] === Trap.Always) machine.limits[start] = CLOSED;
      }
    }
  }

  private findTranslation(): Translation {
    const { cpu, machine, leavesMarks } = this;
    const { translations } = this.shared;
    const { wiredShifters } = cpu.circuit.nets.watchers;
    const key = JSON.stringify([machine.frame.byteOffset, leavesMarks, cpu.io.traits, wiredShifters]);
    const translation = translations.get(key) ?? translate(machine, leavesMarks);
    translations.set(key, translation);
    return translation;
  }
}
