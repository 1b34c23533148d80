import { POWER, TIMEOUT } from '../../isa/flags.js';
import { BANKED_RAM, BANKS, cellOf, CELLS, COMMON_RAM } from '../../isa/memory.js';
import { maskOf, registerNamed } from '../../isa/registers.js';
import { BANK_BITS, forgetRam, isInterruptible, setCell, type State, usesExtraRegisters } from './state.js';
import { PAGE_BITS, POINTER_BITS } from '../../isa/core-registers.js';
import { bitsOf, constant, forget, Held, swapNibbles, UNKNOWN, type Value } from './value.js';

export const [INDIRECT, PCL, STATUS, RSR, FIFO_ADDRESS, FIFO_DATA, INT_FLAGS] = [
  'R0',
  'R2',
  'R3',
  'R4',
  'RD',
  'RE',
  'RF',
].map((name) => registerNamed(name).address);

const PATTERN_ON = maskOf('PATTERN_ON');
const LAST_PATTERN_CELL = 0x13;
const FIRST_EEPROM_CELL = cellOf(0x2c, 3);
const ALL_CELLS = Array.from({ length: CELLS - COMMON_RAM }, (_, index) => COMMON_RAM + index);
const CELL_BITS = Array.from({ length: CELLS }, (_, cell) => 1n << BigInt(cell));
const ALL_CELL_BITS = (1n << BigInt(CELLS)) - 1n;

/** What one exploration learns on the way, apart from the paths. */
export class Effects {
  /** The bits of each cell that some instruction writes, and the cells that some instruction reads. */
  readonly written = new Uint8Array(CELLS);
  readonly read = new Set<number>();
  /** By `Held`: bits of the interrupted code that went where the analysis cannot follow them. */
  readonly escaped = new Uint8Array(Held.InterruptMask + 1);
  /** The interrupt flags that some instruction may clear. */
  clearedFlags = 0;
  writesInterruptMask = false;

  /** Gives the bits of each cell that the interrupt handler writes. */
  constructor(private readonly handlerWrites?: () => Uint8Array) {}

  volatileBits(state: State): Uint8Array | undefined {
    return isInterruptible(state) ? this.handlerWrites?.() : undefined;
  }

  escape({ copy }: Value, mask = 0xff): void {
    if (copy) this.escaped[copy.of] |= copy.isSwapped ? swapNibbles(copy.mask & mask) : copy.mask & mask;
  }
}

/** The register file as one instruction sees it. It changes the state that it is given. */
export class Registers {
  constructor(
    readonly state: State,
    /** The instruction's. */
    readonly address: number,
    readonly effects: Effects,
  ) {}

  /** The cell that an operand reaches, if only one can be. */
  locate(register: number): number | undefined {
    const rsr = this.state.held[Held.Rsr];
    const address = register === INDIRECT ? bitsOf(rsr, POINTER_BITS) : register;
    if (address === undefined || address < BANKED_RAM) return address;
    const bank = bitsOf(rsr, BANK_BITS);
    return bank === undefined ? undefined : cellOf(address, bank >> 6);
  }

  read(register: number): Value {
    const cell = this.locate(register);
    if (cell === undefined) return UNKNOWN;
    if (cell === PCL) return constant((this.address + 1) & 0xff);
    const held = this.heldAt(cell);
    if (held !== undefined) return this.state.held[held];
    this.effects.read.add(cell);
    const value = this.state.ram.get(cell) ?? UNKNOWN;
    return this.hardwareWrites(cell) ? forget(value, 0xff) : value;
  }

  /** `changed` are the bits that the instruction can alter. */
  write(register: number, value: Value, changed = 0xff): void {
    const { state, effects } = this;
    const cell = this.locate(register);
    if (cell === undefined) return this.writeSomewhere(register, value, changed);
    if (cell === INT_FLAGS) effects.clearedFlags |= changed & ~value.ones;
    if (cell === STATUS && changed & PAGE_BITS) state.pageSetAt = this.address;
    if (state.aCopyOf === cell) state.aCopyOf = undefined;
    this.unlink(cell);
    if (cell === STATUS) this.detachFlags(changed);
    const held = this.heldAt(cell);
    if (held !== undefined) state.held[held] = cell === STATUS ? forget(value, TIMEOUT | POWER) : value;
    else if (cell < COMMON_RAM) effects.escape(value);
    else {
      effects.written[cell] |= changed;
      state.written |= CELL_BITS[cell];
      setCell(state, cell, forget(value, effects.volatileBits(state)?.[cell] ?? 0));
    }
  }

  writeA(value: Value, copyOf?: number): void {
    this.state.held[Held.A] = value;
    this.state.aCopyOf = copyOf !== undefined && copyOf >= COMMON_RAM ? copyOf : undefined;
    this.unlink('A');
  }

  /** Records what a test showed. Unlike a write, it holds even in a cell that the handler writes. */
  learn(at: number | 'A', value: Value): void {
    const { state } = this;
    const held = at === 'A' ? Held.A : this.heldAt(at);
    const cell = at === 'A' ? state.aCopyOf : at;
    const keepCopy = ({ copy }: Value): Value => (copy === value.copy ? value : { ...value, copy });
    if (held !== undefined) state.held[held] = keepCopy(state.held[held]);
    if (cell === undefined || cell < COMMON_RAM) return;
    setCell(state, cell, keepCopy(state.ram.get(cell) ?? UNKNOWN));
    if (state.aCopyOf === cell) state.held[Held.A] = keepCopy(state.held[Held.A]);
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
  private writeSomewhere(register: number, value: Value, changed: number): void {
    const { state, effects } = this;
    const isDirect = register !== INDIRECT;
    const cells = isDirect ? Array.from({ length: BANKS }, (_, bank) => cellOf(register, bank)) : ALL_CELLS;
    for (const cell of cells) effects.written[cell] |= changed;
    state.written |= isDirect ? cells.reduce((bits, cell) => bits | CELL_BITS[cell], 0n) : ALL_CELL_BITS;
    forgetRam(state, (cell) => (!isDirect || cells.includes(cell) ? changed : 0));
    effects.escape(value);
  }

  private heldAt(cell: number): Held | undefined {
    if (cell === STATUS) return Held.Status;
    if (cell === RSR) return Held.Rsr;
    return cell === FIFO_ADDRESS && !usesExtraRegisters(this.state) ? Held.FifoAddress : undefined;
  }

  /** Nothing is recorded of the hardware's own registers, unless a caller assumes it. */
  private hardwareWrites(cell: number): boolean {
    if (cell < COMMON_RAM) return false;
    if (cell <= LAST_PATTERN_CELL) return bitsOf(this.state.held[Held.Mode], PATTERN_ON) !== 0;
    return cell >= FIRST_EEPROM_CELL && cell < FIRST_EEPROM_CELL + 4;
  }
}
