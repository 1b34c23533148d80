import type { Circuit } from '../../circuit/circuit.js';
import { nextRandom } from '../../circuit/random.js';
import { Signal } from '../../circuit/signal.js';
import { hex } from '../../diagnostics/hex.js';
import type { Image } from '../../image/image.js';
import { ARITHMETIC_FLAGS, POWER, TIMEOUT } from '../../isa/flags.js';
import {
  ADDRESS_SPACE,
  BANK_BYTES,
  BANKED_RAM,
  CELLS,
  COMMON_RAM,
  INTERRUPT_VECTOR,
  RESET_VECTOR,
  STACK_DEPTH,
} from '../../isa/memory.js';
import { maskOf } from '../../isa/registers.js';
import type { IoRegister, IoRegisters } from '../io-registers.js';
import {
  BANK_SHIFT,
  BYTE,
  INDIRECT,
  NO_SAVED_A,
  PCL,
  POINTER_BITS,
  RSR,
  STATUS,
  UNWRITTEN,
} from '../../isa/core-registers.js';
import { CycleClock } from './cycle-clock.js';
import { decodeProgram, type Op } from './program.js';

const INTERRUPT_ENTRY_CYCLES = 2;
const INT_ON = maskOf('INT_ON');

/** The registers and memory of the processor, and the one path to each of them. The engines drive it. */
export class Cpu {
  /** The register file by cell. Of the first sixteen only R3 and R4 live here. */
  readonly ram = new Uint16Array(CELLS);
  readonly stack = new Uint16Array(STACK_DEPTH);
  readonly state = {
    pc: RESET_VECTOR,
    a: 0,
    ram: this.ram,
    stack: this.stack,
    /** The slot of the next push. */
    stackTop: 0,
    stackDepth: 0,
    interruptsOn: false,
    savedA: NO_SAVED_A,
    /** The stack slot that the latest interrupt took, so that a debugger can tell it from a call's. */
    interruptSlot: 0,
    /** The last unwritten cell that was read, to name it in a warning. */
    unwrittenSource: 0,
    /** WDTC is frequent, so it only notes the time here. The watchdog looks when its timer rings. */
    watchdogCleared: 0,
  };
  readonly program: readonly Op[];
  readonly clock: CycleClock;

  readonly sleeping = new Signal();
  /** With the address that the handler will return to. */
  readonly interrupted = new Signal<number>();
  /** After a peripheral has stored a byte in RAM. */
  readonly storedByHardware = new Signal<{ cell: number; before: number; by: string }>();
  /** Writes to cells from here up are plain stores. Pattern detection takes over the first four. */
  plainWritesFrom = COMMON_RAM;
  writeBorrowed: (cell: number, value: number) => void = () => {};
  /**
   * Goes up whenever something happens that would not happen alike if repeated: a hardware write, a warning, a read
   * that depends on the time or changes something. A loop that leaves it alone may be skipped.
   */
  effects = 0;
  /** By address, as `Covered` bits: all that has ever run. It is history, so a snapshot leaves it alone. */
  readonly coverage = new Uint8Array(ADDRESS_SPACE);

  private readonly flags: IoRegister;
  private readonly masks: IoRegister;

  constructor(
    readonly circuit: Circuit,
    readonly io: IoRegisters,
    image: Image,
  ) {
    circuit.store.keep('cpu', this.state);
    this.program = decodeProgram(image);
    this.clock = new CycleClock(circuit);
    this.flags = io.named('RF');
    this.masks = io.named('IOCF');
    const cont = io.named('CONT');
    cont.protect(INT_ON);
    cont.peek = () => cont.value | (this.state.interruptsOn ? INT_ON : 0);
    circuit.warnings.programCounter = () => this.state.pc;
    circuit.warnings.raised.listen(() => this.noteEffect());
  }

  /** With a seed, whatever is undefined at power-on starts at random instead of zero. */
  powerOn(random?: { seed: number }): void {
    const garbage = (): number => (random ? Math.floor(nextRandom(random) * 256) : 0);
    for (let cell = COMMON_RAM; cell < CELLS; cell++) this.ram[cell] = UNWRITTEN | garbage();
    this.state.a = garbage();
    this.restart(TIMEOUT | POWER);
    this.ram[STATUS] = TIMEOUT | POWER | (garbage() & ARITHMETIC_FLAGS);
    this.ram[RSR] = garbage() & POINTER_BITS;
  }

  /** A reset that keeps RAM, A and the arithmetic flags. */
  restart(timeoutAndPower: number): void {
    Object.assign(this.state, { pc: RESET_VECTOR, stackTop: 0, stackDepth: 0, interruptsOn: false });
    this.state.savedA = NO_SAVED_A;
    this.ram[STATUS] = (this.ram[STATUS] & (UNWRITTEN | ARITHMETIC_FLAGS)) | timeoutAndPower;
    this.ram[RSR] = 0;
  }

  setTimeoutAndPower(bits: number): void {
    this.ram[STATUS] = (this.ram[STATUS] & ~(TIMEOUT | POWER)) | bits;
  }

  clearWatchdog(): void {
    this.ram[STATUS] |= TIMEOUT | POWER;
    this.state.watchdogCleared = this.clock.time;
  }

  /** The cell that an instruction's register address reaches, through R0 and the bank. */
  locate(operand: number): number {
    const select = this.ram[RSR];
    const address = operand === INDIRECT ? select & POINTER_BITS : operand;
    return address < BANKED_RAM ? address : address + (select >> BANK_SHIFT) * BANK_BYTES;
  }

  peek(cell: number): number {
    if (cell === INDIRECT) return this.locate(INDIRECT) === INDIRECT ? 0 : this.peek(this.locate(INDIRECT));
    if (cell === PCL) return this.state.pc & BYTE;
    return isHardware(cell) ? this.io.at(cell).peek() : this.ram[cell] & BYTE;
  }

  /** For a located cell below RAM. */
  read(cell: number, testedBit: number): number {
    if (cell === PCL) return (this.state.pc + 1) & BYTE;
    if (!isHardware(cell)) return this.ram[cell];
    this.clock.sync();
    return this.io.at(cell).read(testedBit);
  }

  /** For a located cell below `plainWritesFrom`, but not R2: a write to that is a jump. */
  write(cell: number, value: number): void {
    if (cell === STATUS)
      this.ram[STATUS] = (value & ~(TIMEOUT | POWER)) | (this.ram[STATUS] & (TIMEOUT | POWER));
    else if (cell === RSR) this.ram[RSR] = value;
    else if (cell >= COMMON_RAM) this.writeBorrowed(cell, value);
    else if (cell !== INDIRECT) this.writeHardware(this.io.at(cell), value);
  }

  writeHardware(register: IoRegister, value: number): void {
    this.clock.sync();
    this.noteEffect();
    register.write(value);
  }

  storeByHardware(cell: number, value: number, by: string): void {
    const before = this.ram[cell] & BYTE;
    this.ram[cell] = value;
    this.storedByHardware.emit({ cell, before, by });
  }

  noteEffect(): void {
    this.effects = (this.effects + 1) & 0xfffffff;
  }

  push(address: number): void {
    const { state } = this;
    if (state.stackDepth < STACK_DEPTH) state.stackDepth++;
    else
      this.warn('stack-overflow', `a ninth return address overwrote ${hex(this.stack[state.stackTop], 4)}`);
    this.stack[state.stackTop] = address;
    state.stackTop = (state.stackTop + 1) & (STACK_DEPTH - 1);
  }

  pop(): number {
    const { state } = this;
    if (state.stackDepth > 0) state.stackDepth--;
    else this.warn('stack-underflow', 'a return found the stack empty');
    state.stackTop = (state.stackTop - 1) & (STACK_DEPTH - 1);
    return this.stack[state.stackTop];
  }

  get interruptDue(): boolean {
    return this.state.interruptsOn && (this.flags.value & this.masks.value) !== 0;
  }

  /** To call whenever an interrupt may have become due: engines do not look for themselves. */
  sampleInterrupts(): void {
    if (this.interruptDue) this.clock.endBurst();
  }

  enableInterrupts(): void {
    this.state.interruptsOn = true;
    this.sampleInterrupts();
  }

  enterInterrupt(): void {
    const { state } = this;
    const returnAddress = state.pc;
    state.interruptSlot = state.stackTop;
    this.push(returnAddress);
    state.interruptsOn = false;
    state.savedA = state.a;
    state.pc = INTERRUPT_VECTOR;
    this.interrupted.emit(returnAddress);
    this.clock.left -= INTERRUPT_ENTRY_CYCLES;
  }

  warn(...warning: Parameters<Circuit['warnings']['warn']>): void {
    this.clock.sync();
    this.circuit.warnings.warn(...warning);
  }
}

/** Whether a peripheral stands behind this cell. */
export function isHardware(cell: number): boolean {
  return cell < COMMON_RAM && (cell > RSR || cell === 1);
}

/** What coverage records of an instruction: that it ran and went on as usual, or that it skipped. */
export enum Covered {
  ran = 1,
  skipped = 2,
}
