import {
  BANKED_RAM,
  cellOf,
  COMMON_RAM,
  INDIRECT,
  PCL,
  POINTER_BITS,
  POWER,
  RSR,
  STATUS,
  TIMEOUT,
} from '../../isa/core.js';
import type { Device } from '../../isa/device.js';
import { SPACES } from '../../isa/registers.js';
import { forgetRam, isInterruptible, setCell, type State, usesExtraRegisters } from './state.js';
import { type AbstractByte, bitsOf, constant, forget, swapNibbles, Tracked, UNKNOWN } from './value.js';

const CELL_BITS = Array.from({ length: SPACES.extra }, (_, cell) => 1n << BigInt(cell));

/** What one exploration learns on the way, apart from the paths. */
export class Effects {
  /** The bits of each cell that some instruction writes, and the cells that some instruction reads. */
  readonly written = new Uint8Array(SPACES.extra);
  readonly read = new Set<number>();
  /** By `Tracked`: bits of the interrupted code that went where the analysis cannot follow them. */
  readonly escaped = new Uint8Array(Tracked.InterruptMask + 1);
  /** The interrupt flags that some instruction may clear. */
  clearedFlags = 0;
  writesInterruptMask = false;

  /** Gives the bits of each cell that the interrupt handler writes. */
  constructor(private readonly handlerWrites?: () => Uint8Array) {}

  volatileBits(state: State): Uint8Array | undefined {
    return isInterruptible(state) ? this.handlerWrites?.() : undefined;
  }

  escape({ copy }: AbstractByte, mask = 0xff): void {
    if (copy) this.escaped[copy.of] |= copy.isSwapped ? swapNibbles(copy.mask & mask) : copy.mask & mask;
  }
}

/** The register file as one instruction sees it. It changes the state that it is given. */
export class Registers {
  constructor(
    readonly device: Device,
    readonly state: State,
    /** The instruction's. */
    readonly address: number,
    readonly effects: Effects,
  ) {}

  /** The cell that an operand reaches, if only one can be. */
  locate(register: number): number | undefined {
    const rsr = this.state.tracked[Tracked.Rsr];
    const address = register === INDIRECT ? bitsOf(rsr, POINTER_BITS) : register;
    if (address === undefined || address < BANKED_RAM) return address;
    const bank = bitsOf(rsr, this.device.bankBits);
    return bank === undefined ? undefined : cellOf(address, bank >> 6);
  }

  read(register: number): AbstractByte {
    const cell = this.locate(register);
    if (cell === undefined) return UNKNOWN;
    if (cell === PCL) return constant((this.address + 1) & 0xff);
    const tracked = this.trackedAt(cell);
    if (tracked !== undefined) return this.state.tracked[tracked];
    this.effects.read.add(cell);
    const value = this.state.ram.get(cell) ?? UNKNOWN;
    return this.hardwareWrites(cell) ? forget(value, 0xff) : value;
  }

  /** `changed` are the bits that the instruction can alter. */
  write(register: number, value: AbstractByte, changed = 0xff): void {
    const { state, effects } = this;
    const cell = this.locate(register);
    if (cell === undefined) return this.writeSomewhere(register, value, changed);
    if (cell === this.device.interrupts.flags.location) effects.clearedFlags |= changed & ~value.ones;
    if (cell === STATUS && changed & this.device.pageBits) state.pageSetAt = this.address;
    if (state.aCopyOf === cell) state.aCopyOf = undefined;
    this.unlink(cell);
    if (cell === STATUS) this.detachFlags(changed);
    const tracked = this.trackedAt(cell);
    if (tracked !== undefined)
      state.tracked[tracked] = cell === STATUS ? forget(value, TIMEOUT | POWER) : value;
    else if (cell < COMMON_RAM) effects.escape(value);
    else {
      effects.written[cell] |= changed;
      state.written |= CELL_BITS[cell];
      setCell(state, cell, forget(value, effects.volatileBits(state)?.[cell] ?? 0));
    }
  }

  writeA(value: AbstractByte, copyOf?: number): void {
    this.state.tracked[Tracked.A] = value;
    this.state.aCopyOf = copyOf !== undefined && copyOf >= COMMON_RAM ? copyOf : undefined;
    this.unlink('A');
  }

  /** Records what a test showed. Unlike a write, it holds even in a cell that the handler writes. */
  learn(at: number | 'A', value: AbstractByte): void {
    const { state } = this;
    const tracked = at === 'A' ? Tracked.A : this.trackedAt(at);
    const cell = at === 'A' ? state.aCopyOf : at;
    const keepCopy = ({ copy }: AbstractByte): AbstractByte =>
      copy === value.copy ? value : { ...value, copy };
    if (tracked !== undefined) state.tracked[tracked] = keepCopy(state.tracked[tracked]);
    if (cell === undefined || cell < COMMON_RAM) return;
    setCell(state, cell, keepCopy(state.ram.get(cell) ?? UNKNOWN));
    if (state.aCopyOf === cell) state.tracked[Tracked.A] = keepCopy(state.tracked[Tracked.A]);
  }

  /** These flags no longer tell of the last comparison. */
  detachFlags(mask: number): void {
    const { comparison } = this.state;
    if (!comparison || !(comparison.flags & mask)) return;
    const flags = comparison.flags & ~mask;
    this.state.comparison = flags === 0 ? undefined : { ...comparison, flags };
  }

  private unlink(at: number | 'A'): void {
    const { state } = this;
    if (state.comparison?.inputCell === at) state.comparison = { ...state.comparison, inputCell: undefined };
    if (state.comparison?.resultAt === at) state.comparison = { ...state.comparison, resultAt: undefined };
  }

  /** A pointer that is not known is taken to point into RAM. */
  private writeSomewhere(register: number, value: AbstractByte, changed: number): void {
    const { state, effects } = this;
    const isDirect = register !== INDIRECT;
    const cells = isDirect
      ? Array.from({ length: this.device.banks }, (_, bank) => cellOf(register, bank))
      : Array.from({ length: this.device.cells - COMMON_RAM }, (_, index) => COMMON_RAM + index);
    for (const cell of cells) effects.written[cell] |= changed;
    state.written |= isDirect
      ? cells.reduce((bits, cell) => bits | CELL_BITS[cell], 0n)
      : CELL_BITS[this.device.cells] - 1n;
    forgetRam(state, (cell) => (!isDirect || cells.includes(cell) ? changed : 0));
    effects.escape(value);
  }

  private trackedAt(cell: number): Tracked | undefined {
    if (cell === STATUS) return Tracked.Status;
    if (cell === RSR) return Tracked.Rsr;
    const isFifoAddress = cell === this.device.usb?.fifoAddress.location;
    return isFifoAddress && !usesExtraRegisters(this.device, this.state) ? Tracked.FifoAddress : undefined;
  }

  /** Nothing is recorded of the hardware's own registers, unless a caller assumes it. */
  private hardwareWrites(cell: number): boolean {
    const entry = this.device.hardwareCells?.find(({ cells }) => cells.includes(cell));
    return (
      entry !== undefined && (!entry.when || bitsOf(this.state.tracked[Tracked.Mode], entry.when.mask) !== 0)
    );
  }
}
