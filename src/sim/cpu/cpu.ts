import { hex } from '../../base/hex.js';
import { nextRandom } from '../../base/random.js';
import { Signal } from '../../base/signal.js';
import { widenForTime } from '../../base/time.js';
import type { Image } from '../../firmware/image/image.js';
import {
  ARITHMETIC_FLAGS,
  BANK_BYTES,
  BANKED_RAM,
  BYTE,
  COMMON_RAM,
  INDIRECT,
  isHardware,
  PCL,
  POINTER_BITS,
  POWER,
  RSR,
  STATUS,
  TIMEOUT,
} from '../../isa/core.js';
import type { Device } from '../../isa/device.js';
import type { CodeOptions } from '../../isa/options.js';
import type { Circuit } from '../circuit/circuit.js';
import type { IoRegister, IoRegisters } from '../io-registers.js';
import { Banks } from './banks.js';
import { CycleClock } from './cycle-clock.js';
import { type Marks, writeMark } from './footprint.js';
import { InterruptSources } from './interrupt-sources.js';
import { decodeProgram, type Op } from './program.js';

/**
 * A, R3 and RAM hold their value in the low byte. The high byte marks the bits that come from RAM that firmware
 * never wrote, so an ordinary store clears the marks for free and one comparison tells whether there are any.
 */
export const UNWRITTEN = 0xff00;
export const NO_SAVED_A = -1;

/** The registers and memory of the processor, and the one path to each of them. The engines drive it. */
export class Cpu {
  readonly device: Device;
  readonly options: CodeOptions;
  readonly pcMask: number;
  readonly banks: Banks;
  /** The bits of R4 that firmware cannot write. */
  readonly rsrReadOnly: number;
  /** Whether JMP and CALL take their page from R3. Else they stay in their own. */
  readonly isPaged: boolean;
  /** Of JMP, CALL and the returns. */
  readonly jumpCycles: number;
  /** The bits of R3 above the flags that control a peripheral, where others have a page. */
  readonly statusControls: number;
  /** The register file by cell. Of the first sixteen only R3 and R4 live here. */
  readonly ram: Uint16Array;
  readonly stack: Uint16Array;
  readonly state = {
    pc: 0,
    a: 0,
    ram: new Uint16Array(),
    stack: new Uint16Array(),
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
  /** After a write that changed any of `statusControls`. */
  readonly statusControlsChanged = new Signal();
  /** With the address that the handler will return to. */
  readonly interrupted = new Signal<number>();
  /** After a peripheral has stored a byte in RAM. */
  readonly storedByHardware = new Signal<{ cell: number; before: number; by: string }>();
  /** Writes to cells from here up are plain stores. A peripheral may take over those below. */
  plainWritesFrom = COMMON_RAM;
  writeBorrowed: (cell: number, value: number) => void = () => {};
  /**
   * Goes up whenever something happens that would not happen alike if repeated: a hardware write, a warning, a read
   * of a volatile register. A loop that leaves it alone may be skipped.
   */
  effects = 0;
  /** By address, as `Covered` bits: all that has ever run. It is history, so a snapshot leaves it alone. */
  readonly coverage: Uint8Array;
  /** Only the compiled engine keeps them whole, and only on request. */
  readonly marks: Marks;

  readonly sources: InterruptSources;
  /** What else than A an interrupt has saved, on a chip that does, and its vector. */
  private readonly saved: { status: number; bank: number; vector: number } | undefined;

  constructor(
    readonly circuit: Circuit,
    readonly io: IoRegisters,
    image: Image,
  ) {
    const device = (this.device = image.device);
    const { areOn } = device.interrupts;
    this.options = image.options;
    this.pcMask = device.addressSpace - 1;
    this.rsrReadOnly = device.registerAt(RSR)?.readOnly ?? 0;
    this.isPaged = device.hasPageBits !== false;
    this.jumpCycles = device.forms.get('JMP')?.[0].cycles ?? 2;
    this.statusControls = this.isPaged ? 0 : BYTE & ~(TIMEOUT | POWER | ARITHMETIC_FLAGS);
    this.ram = this.state.ram = circuit.arena.allocate(Uint16Array, device.cells);
    this.stack = this.state.stack = circuit.arena.allocate(Uint16Array, device.stackDepth);
    this.coverage = circuit.arena.allocate(Uint8Array, device.addressSpace);
    this.marks = {
      executed: circuit.arena.allocate(Uint8Array, device.addressSpace),
      written: circuit.arena.allocate(Uint16Array, device.cells),
    };
    widenForTime(circuit.store.keep('cpu', this.state), 'watchdogCleared');
    this.program = decodeProgram(image);
    this.clock = new CycleClock(circuit);
    this.banks = new Banks(device, io, this.ram);
    this.sources = new InterruptSources(device, io);
    if (device.savedBits(STATUS) !== 0)
      this.saved = circuit.store.keep('cpu-saved', { status: 0, bank: 0, vector: device.vectors.interrupt });
    if (areOn) io.of(areOn).peek = () => io.of(areOn).value | (this.state.interruptsOn ? areOn.mask : 0);
    circuit.warnings.programCounter = () => this.state.pc;
    circuit.warnings.raised.listen(() => this.noteEffect());
  }

  /** With a seed, whatever is undefined at power-on starts at random instead of zero. */
  powerOn(random?: { seed: number }): void {
    const garbage = (): number => (random ? Math.floor(nextRandom(random) * 256) : 0);
    for (let cell = COMMON_RAM; cell < this.ram.length; cell++) this.ram[cell] = UNWRITTEN | garbage();
    this.marks.written.fill(writeMark(BYTE, 0, BYTE));
    this.state.a = garbage();
    this.restart(TIMEOUT | POWER);
    this.ram[STATUS] = TIMEOUT | POWER | (garbage() & ARITHMETIC_FLAGS);
    this.ram[RSR] = (this.ram[RSR] & ~POINTER_BITS) | (garbage() & POINTER_BITS);
  }

  /** A reset that keeps RAM, A and the arithmetic flags. */
  restart(timeoutAndPower: number): void {
    Object.assign(this.state, {
      pc: this.device.vectors.reset,
      stackTop: 0,
      stackDepth: 0,
      interruptsOn: false,
    });
    this.state.savedA = NO_SAVED_A;
    this.ram[STATUS] = (this.ram[STATUS] & (UNWRITTEN | ARITHMETIC_FLAGS)) | timeoutAndPower;
    const { reset = 0, keptByWatchdog = 0 } = this.device.registerAt(RSR) ?? {};
    this.ram[RSR] = (this.ram[RSR] & keptByWatchdog) | (reset & ~keptByWatchdog);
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
    const address = operand === INDIRECT ? this.ram[RSR] & POINTER_BITS : operand;
    return address < BANKED_RAM ? address : address + this.banks.ofRam * BANK_BYTES;
  }

  /** For a cell that `isHardware`. */
  registerAt(cell: number): IoRegister {
    return this.io.at(cell, this.banks.ofRegisters);
  }

  peek(cell: number): number {
    if (cell === INDIRECT) return this.locate(INDIRECT) === INDIRECT ? 0 : this.peek(this.locate(INDIRECT));
    if (cell === PCL) return this.state.pc & BYTE;
    return isHardware(cell) ? this.registerAt(cell).peek() : this.ram[cell] & BYTE;
  }

  /** For a located cell below RAM. */
  read(cell: number, testedBit: number): number {
    if (cell === PCL) return (this.state.pc + 1) & BYTE;
    return isHardware(cell) ? this.readHardware(this.registerAt(cell), testedBit) : this.ram[cell];
  }

  readHardware(register: IoRegister, testedBit = 0): number {
    this.clock.sync();
    if (register.isVolatile && !register.isSteady?.()) this.noteEffect();
    return register.read(testedBit);
  }

  /** For a located cell below `plainWritesFrom`, but not R2: a write to that is a jump. */
  write(cell: number, value: number): void {
    if (cell === STATUS) this.writeStatus(value);
    else if (cell === RSR) this.ram[RSR] = (value & ~this.rsrReadOnly) | (this.ram[RSR] & this.rsrReadOnly);
    else if (cell >= COMMON_RAM) {
      this.noteEffect();
      this.writeBorrowed(cell, value);
    } else if (cell !== INDIRECT) this.writeHardware(this.registerAt(cell), value);
  }

  private writeStatus(value: number): void {
    const before = this.ram[STATUS];
    this.ram[STATUS] = (value & ~(TIMEOUT | POWER)) | (before & (TIMEOUT | POWER));
    if (((before ^ value) & this.statusControls) === 0) return;
    this.clock.sync();
    this.noteEffect();
    this.statusControlsChanged.emit();
  }

  writeHardware(register: IoRegister, value: number): void {
    this.clock.sync();
    this.noteEffect();
    register.write(value);
  }

  storeByHardware(cell: number, value: number, by: string): void {
    const before = this.ram[cell] & BYTE;
    this.ram[cell] = value;
    this.marks.written[cell] |= writeMark(BYTE, before, value);
    this.storedByHardware.emit({ cell, before, by });
  }

  private noteEffect(): void {
    this.effects = (this.effects + 1) & 0xfffffff;
  }

  push(address: number): void {
    const { state, stack } = this;
    if (state.stackDepth < stack.length) state.stackDepth++;
    else {
      const ordinal = stack.length === 8 ? 'a ninth' : 'one more';
      this.warn('stack-overflow', `${ordinal} return address overwrote ${hex(stack[state.stackTop], 4)}`);
    }
    stack[state.stackTop] = address;
    state.stackTop = (state.stackTop + 1) % stack.length;
  }

  pop(): number {
    const { state } = this;
    if (state.stackDepth > 0) state.stackDepth--;
    else this.warn('stack-underflow', 'a return found the stack empty');
    state.stackTop = (state.stackTop || this.stack.length) - 1;
    return this.stack[state.stackTop];
  }

  get interruptDue(): boolean {
    return this.state.interruptsOn && this.sources.isRequested;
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
    const { state, saved } = this;
    const returnAddress = state.pc;
    state.interruptSlot = state.stackTop;
    this.push(returnAddress);
    state.interruptsOn = false;
    state.savedA = state.a;
    state.pc = this.sources.vector;
    if (saved) {
      saved.status = this.ram[STATUS];
      saved.bank = this.banks.latch?.value ?? 0;
      saved.vector = state.pc;
    }
    this.interrupted.emit(returnAddress);
    this.clock.left -= this.device.interrupts.entryCycles ?? 0;
  }

  get savesOnlyA(): boolean {
    return this.saved === undefined;
  }

  get latestVector(): number {
    return this.saved?.vector ?? this.device.vectors.interrupt;
  }

  /** For RETI: puts back what the latest interrupt saved, once. */
  restoreSaved(): void {
    const { state, saved, ram } = this;
    if (state.savedA === NO_SAVED_A) return;
    state.a = state.savedA;
    state.savedA = NO_SAVED_A;
    if (!saved) return;
    const restored = this.device.savedBits(STATUS) | UNWRITTEN;
    ram[STATUS] = (ram[STATUS] & ~restored) | (saved.status & restored);
    this.banks.select(saved.bank);
  }

  warn(...warning: Parameters<Circuit['warnings']['warn']>): void {
    this.clock.sync();
    this.circuit.warnings.warn(...warning);
  }
}

/** What coverage records of an instruction: that it ran and went on as usual, or that it skipped. */
export enum Covered {
  ran = 1,
  skipped = 2,
}
