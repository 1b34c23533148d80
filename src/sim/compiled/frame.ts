import {
  type Code,
  compute,
  local,
  memory,
  not,
  type Place,
  select,
  type Size,
  type Value,
} from '../../base/wasm/code.js';
import { CARRY, DIGIT_CARRY, PAGE_SHIFT, PAGE_WORDS, RSR, STATUS, ZERO } from '../../isa/core.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';
import type { Ports } from '../peripherals/ports.js';

// What the engine and translated code tell each other, and where they keep it.

/** The CPU's single numbers, while translated code runs. Those before `Left` are state. */
export enum Slot {
  Pc,
  A,
  Carry,
  DigitCarry,
  /** The last result that set Z, so Z costs nothing until it is tested. */
  Result,
  StackTop,
  StackDepth,
  InterruptsOn,
  SavedA,
  Left,
  Executed,
  /** At the start of the latest WDTC that the CPU has not heard of, or 0. */
  LeftAtWdtc,
  /** Of an `Exit` that calls out, or what a read by a call has given. */
  Argument,
  Count,
}

/** Why a function hands back. It gives this together with an address. */
export enum Exit {
  Onward = 0,
  /** `step` must execute the instruction. Counts from `OWED_AT` and `UNCOVERED_AT` up tell what ran just before it. */
  Step = 0x2000,
  /** The instruction has changed pins that someone listens to. The argument is the port's index, above their mask. */
  PinsChanged = 0x4000,
  /** A jump back, with nothing changed since the last. */
  MaybeIdle = 0x6000,
  /** A jump into another page than was expected. The address lacks the page. */
  OtherPage = 0x8000,
  /** The instruction has run, but for writing the argument to its hardware register. */
  WriteRegister = 0xa000,
}

export const ADDRESS_BITS = 0x1fff;
export const OWED_AT = 16;
export const UNCOVERED_AT = 24;
/** In `literals`, beside the byte. */
export const IS_LITERAL = 0x100;

/** The element of `Machine.quiet` that counts. A store that changes nothing clears the one before it instead. */
export const QUIET = 1;

/** Everything that translated code works on. */
export class Machine {
  readonly frame: Int32Array;
  /** Cleared by whatever changes memory or has an effect. */
  readonly quiet: Uint8Array;
  /** What `idle-loops.ts` remembers of an earlier turn. */
  readonly earlierTurn: Int32Array;
  /** By address: the number of the function that can start there, or 0. */
  readonly functionAt: Uint8Array;
  /** By a block's first address: it runs only with more cycles left than this. */
  readonly limits: Int32Array;
  /** By address: what a RETL there returns, or 0. */
  readonly literals: Uint16Array;
  /** By address: the instruction for `emit-single.ts`, or 0 if that must leave it alone. */
  readonly packed: Int32Array;
  /** By cell: 1 if R0 reaches it without more ado. */
  readonly plainCells: Uint16Array;
  /** R3's arithmetic flags are out of date: those are in variables. */
  readonly status: Place;
  readonly rsr: Place;
  private readonly slots: Place[];

  constructor(
    readonly cpu: Cpu,
    readonly ports: Ports,
  ) {
    const { arena } = cpu.circuit;
    const { addressSpace, cells } = cpu.device;
    this.frame = arena.allocate(Int32Array, Slot.Count);
    this.quiet = arena.allocate(Uint8Array, 2);
    this.earlierTurn = arena.allocate(Int32Array, 2 * Slot.Count + cpu.stack.length);
    this.functionAt = arena.allocate(Uint8Array, addressSpace);
    this.limits = arena.allocate(Int32Array, addressSpace);
    this.literals = arena.allocate(Uint16Array, addressSpace);
    this.packed = arena.allocate(Int32Array, addressSpace);
    this.plainCells = arena.allocate(Uint16Array, cells);
    this.status = element(cpu.ram, STATUS);
    this.rsr = element(cpu.ram, RSR);
    this.slots = Array.from(this.frame, (_, slot) => element(this.frame, slot));
  }

  slot(slot: Slot): Place {
    return this.slots[slot];
  }

  /** The selected bank of RAM, as its offset in `ram`: a bank takes 64 bytes there. */
  get bankOffset(): Value {
    const { latch, mask } = this.cpu.banks;
    return latch ? compute(this.registerBank, '<<', 6) : compute(this.rsr.get, '&', mask);
  }

  /** As `Banks.ofRegisters`. */
  get registerBank(): Value {
    const { banks, device } = this.cpu;
    if (banks.extra)
      return compute(compute(this.latch(banks.extra).get, '&', device.extra?.mask ?? 0), '!=', 0);
    if (!banks.latch) return 0;
    return select(
      compute(this.rsr.get, '&', banks.openBit),
      compute(this.latch(banks.latch).get, '&', banks.mask),
      0,
    );
  }

  /** Whether a block must not run with so many cycles left. */
  isBarred(blockStart: number, left: Value): Value {
    return compute(left, '<=', element(this.limits, blockStart).get);
  }

  latch({ slot }: IoRegister): Place {
    return element(this.cpu.io.values, slot);
  }

  /** An address within a page, in the page that R3 selects. */
  inSelectedPage(address: Value): Value {
    const pageBits = compute(this.status.get, '&', this.cpu.device.pageBits);
    return compute(compute(pageBits, '*', PAGE_WORDS >> PAGE_SHIFT), '|', address);
  }
}

type Numbers = Uint8Array | Uint16Array | Int32Array;

/** An element of an array in the arena, `offset` bytes further on. */
export function element(array: Numbers, index: number, offset?: Value): Place {
  const size = array.BYTES_PER_ELEMENT as Size;
  return memory(size, array.byteOffset + index * size, offset);
}

export const VARIABLES = 19;
/**
 * Those of a translated function, which are free in WebAssembly, so each has one meaning:
 * - `V`, `T` and `R` are an instruction's operand, wide result and result, and `OFFSET` that of its cell.
 * - `RUNS` is 0 if a guarded instruction is skipped, and `LITERAL` what `literals` says of where a jump lands.
 * - `PINS` are those that a write has changed on `PORT`.
 * - `CELLS` hold RAM during a loop.
 * Between instructions, `V`, `T` and `R` are free for any use.
 */
export const [PC, A, C, DC, RESULT, LEFT, EXECUTED, V, T, R, OFFSET, RUNS, LITERAL, PINS, PORT, ...CELLS] =
  Array.from({ length: VARIABLES }, (_, index) => local(index));

/** The slots that a function keeps in variables. */
const KEPT: [Slot, Place][] = [
  [Slot.A, A],
  [Slot.Carry, C],
  [Slot.DigitCarry, DC],
  [Slot.Result, RESULT],
  [Slot.Left, LEFT],
  [Slot.Executed, EXECUTED],
];

export function loadVariables(machine: Machine): Code {
  return KEPT.map(([slot, variable]) => variable.set(machine.slot(slot).get));
}

export function storeVariables(machine: Machine): Code {
  return KEPT.map(([slot, variable]) => machine.slot(slot).set(variable.get));
}

/** By its mask in R3, each flag as 0 or 1. */
export const FLAGS: Record<number, Place> = {
  [CARRY]: C,
  [DIGIT_CARRY]: DC,
  [ZERO]: { get: not(RESULT.get), set: (value) => RESULT.set(compute(value, '^', 1)) },
};
