import { inputError } from '../base/diagnostic.js';
import { BANK_BYTES, BANK_SHIFT, BANKED_RAM, BYTE, PAGE_SHIFT, PAGE_WORDS, RSR, STATUS } from './core.js';
import { type Decoded, decoderOf, type Instruction } from './instructions.js';
import type { CodeOption, CodeOptions } from './options.js';
import type { Pin } from './pins.js';
import { ACCUMULATOR, type Bits, type Field, type Location, type Register } from './registers.js';

/** Something that holds for these pins while all of the bits in `when` have their values, and the option is on. */
export interface PinRule {
  pins: Pin[];
  when?: [bits: Bits, value: number][];
  option?: string;
}

export interface PullUp extends PinRule {
  volts: number | 'supply';
  ohms: number;
}

export interface Port {
  pins: Pin[];
  data: Register;
  /** 1 is input. */
  direction: Register;
  /** 1 lets go of a pin instead of driving it high. */
  openDrain?: Register;
  /** Of a high output. */
  volts: number;
}

/** Writing one of `values` to `field` sets a peripheral to work. */
export interface PeripheralUse {
  /** As `models` names it. */
  peripheral: string;
  field: Field;
  values: number[];
}

export interface InterruptSource {
  vector: number;
  flag: Field;
  /** Missing if no source says which bit it is. */
  enable?: Field;
}

/** The bits that choose what an address reaches. */
export interface BankSelect {
  /** Of the RAM at 0x20–0x3F. `BANK` sets these. */
  ram: Bits;
  /** Of the hardware registers at 0x05–0x0F. */
  registers?: Bits;
  control?: Bits;
  /** While it is 0, only bank 0 is sure to be reached. */
  enable?: Bits;
}

/** What no source says of a chip: a specification, ELAN's headers, or what ELAN's tools built. */
export type Gap = 'stack' | 'vectors' | 'enables' | 'saves' | 'carry' | 'paging' | 'instructions';

/** What the code options make of a chip's clocks. */
export interface Clocking {
  /** Of the main oscillator, or of the PLL after a reset. */
  megahertz: number;
  /** If the board's crystal or resistor decides that instead: the lowest and the highest that the options allow. */
  range?: [number, number];
  /** The main clock's frequency, by the value of a field. */
  pll?: { rate: Field; hertz: number[] };
  /** The delay after a reset, which is the watchdog's shortest period too, and the main clock's after a stop. */
  startupMs: number;
  wakeMs: number;
}

export interface Power {
  /** The supply holds the chip in reset below the first, and starts it above the second. */
  volts: [reset: number, start: number];
  /** Upper limits, unless they `areTypical`. When running, by the resonator's MHz, with a straight line between. */
  microamps: {
    normal: Record<number, number>;
    dualClock: number;
    powerDown: number;
    idle?: number;
    areTypical?: true;
  };
  /** The default is what the options `frequency` and `startup` say. */
  clocking?(options: CodeOptions): Clocking;
  /** While it is set, SLEP stops only the CPU and the main clock. */
  idle?: Field;
  /** Clearing it powers down, as SLEP does. */
  run?: Field;
  slowClock?: { off: Field; rate?: Field; hertz: number[] };
}

/** A chip, as data. The toolchain needs nothing else, and neither do the peripherals that chips share. */
export interface DeviceDescription {
  name: string;
  /** The variants that a board may name, each with the peripherals that it lacks. The first is the default. */
  models: Record<string, string[]>;
  /** Its peripherals are not modelled, so its firmware can be built and checked but not run. */
  cannotRun?: true;
  /** False without a specification. There is then no built-in header, and `registers` has only the main ones. */
  hasHeader?: boolean;
  gaps?: readonly Gap[];
  /** For the peripherals that some variant lacks. */
  peripheralUses?: PeripheralUse[];
  romWords: number;
  /** Of the RAM at 0x20–0x3F. */
  banks: number;
  /** The default is the top of R4, for the RAM alone. */
  bankSelect?: BankSelect;
  /** Addresses of the file at which the chip has nothing. */
  emptyAddresses?: number[];
  /** False if JMP and CALL keep the top of the program counter, instead of taking a page from R3. */
  hasPageBits?: boolean;
  /** Whether adding to R2 carries into the rest of the program counter, so that a table may cross a 256-word block. */
  addCarriesToPc?: boolean;
  /** Missing if it is among the `gaps`. */
  stackDepth?: number;
  instructions: readonly Instruction[];
  vectors: { reset: number; interrupt: number } | { reset: number; sources: readonly InterruptSource[] };
  registers: readonly Register[];
  /** While it is set, the extra registers hide those of the file at their addresses. It is in a control register. */
  extra?: Field;
  /** RAM that peripherals write: always, or while a bit in the register of `extra` is set. */
  hardwareCells?: { cells: number[]; when?: Field }[];
  ports: readonly Port[];
  /** Pins that are inputs whatever their direction says. */
  inputs?: PinRule[];
  pullUps?: PullUp[];
  ledSinks?: PinRule[];
  /** Each package's legs from number 1 upward, supply and resonator included. */
  packages: Record<string, string[]>;
  /** For a board that names none. The default is the first. */
  packageOf?(options: CodeOptions): string;
  options: readonly CodeOption[];
  /** The list in a `.cds` file, as `name:value`. The values matter only where no option has that bit. */
  cdsOptions: string[];
  /** If ELAN's tools write several lists: all of them, by the value of the option `cds-list`. */
  cdsLists?: Record<string, string[]>;
  /** Other names that ELAN's files have for bits of the options, in upper case. */
  optionAliases?: Record<string, string>;
  interrupts: {
    /** With a vector for each source there may be more of both, which the sources name. */
    flags: Register;
    mask: Register;
    /** A bit that shows whether interrupts are on. */
    areOn?: Field;
    /** What entering one saves, and RETI restores. The default is A. */
    saves?: readonly Bits[];
    entryCycles?: number;
  };
  tcc?: { count: Register; prescaler: Field; flag: Field };
  /** It cannot run without its `option`, if it has one. */
  watchdog?: { on: Field; prescaler: Field; option?: string };
  /** Only a chip that `cannotRun` may lack it. */
  power?: Power;
  usb?: {
    /** D+ and D−. */
    lines: Pin[];
    /** The control register that turns it on. */
    mode: Register;
    fifoAddress: Register;
    fifoData: Register;
    /** Of endpoint 0: the interrupt's flag, the FIFO holds data from the host, it is ready for an IN, and stall. */
    ep0: { flag: Field; full: Field; ready: Field; stall: Field };
  };
}

/** A description, with what follows from it. */
export interface Device extends DeviceDescription {
  hasHeader: boolean;
  headerName: string;
  gaps: readonly Gap[];
  bankSelect: BankSelect;
  /** Infinity if no source gives it. */
  stackDepth: number;
  /** With a vector for each source, `interrupt` is the lowest. */
  vectors: { reset: number; interrupt: number; sources?: readonly InterruptSource[] };
  /** All of them, in order. */
  interruptVectors: number[];
  /** The bits of a location that an interrupt saves. */
  savedBits(location: Location): number;
  packageOf(options: CodeOptions): string;
  defaultModel: string;
  /** The values of the program counter. Those past the ROM read as blank. */
  addressSpace: number;
  /** The masks of R3 and R4 that select a page and a bank of RAM. They are 0 on a chip that does it otherwise. */
  pageBits: number;
  bankBits: number;
  cells: number;
  /** The instructions by mnemonic. */
  forms: ReadonlyMap<string, Instruction[]>;
  pins: Pin[];
  /** One more than the highest port index. */
  portCount: number;
  /** Gives undefined for a word that is no instruction. `decodeAt` adds the address in a second word. */
  decode(word: number): Decoded | undefined;
  registerAt(location: Location): Register | undefined;
}

export function defineDevice(description: DeviceDescription): Device {
  const { name, romWords, banks, instructions, registers, ports } = description;
  const { stackDepth = Infinity, vectors, interrupts } = description;
  const { bankSelect = { ram: { location: RSR, mask: (banks - 1) << BANK_SHIFT } } } = description;
  const { saves = [{ location: ACCUMULATOR, mask: BYTE }] } = interrupts;
  if (romWords > 8 * PAGE_WORDS || ![1, 2, 4, 8].includes(banks) || bankSelect.ram.mask > BYTE)
    throw new RangeError(`${name}: the core takes up to 8 pages, and 1, 2, 4 or, outside R4, 8 banks`);
  if (!description.cannotRun && (stackDepth < 3 || stackDepth > 14))
    throw new RangeError(`${name}: the engines take a stack of 3 to 14`);
  const interruptVectors =
    'sources' in vectors
      ? [...new Set(vectors.sources.map(({ vector }) => vector))].sort((a, b) => a - b)
      : [vectors.interrupt];
  const addressSpace = 2 ** Math.ceil(Math.log2(Math.max(romWords, PAGE_WORDS)));
  const pins = ports.flatMap((port) => port.pins);
  const byLocation = new Map(registers.map((register) => [register.location, register]));
  const forms = new Map<string, Instruction[]>();
  for (const row of instructions) forms.set(row.mnemonic, [...(forms.get(row.mnemonic) ?? []), row]);
  let decoder: ((word: number) => Decoded | undefined) | undefined;
  return {
    ...description,
    hasHeader: description.hasHeader ?? true,
    gaps: description.gaps ?? [],
    bankSelect,
    stackDepth,
    vectors: { ...vectors, interrupt: interruptVectors[0] },
    interruptVectors,
    savedBits: (location) =>
      saves.reduce((all, bits) => all | (bits.location === location ? bits.mask : 0), 0),
    packageOf: description.packageOf ?? (() => Object.keys(description.packages)[0]),
    headerName: `${name.toLowerCase()}.inc`,
    defaultModel: Object.keys(description.models)[0],
    addressSpace,
    pageBits: description.hasPageBits === false ? 0 : (addressSpace / PAGE_WORDS - 1) << PAGE_SHIFT,
    bankBits: bankSelect.ram.location === RSR ? bankSelect.ram.mask : 0,
    cells: BANKED_RAM + banks * BANK_BYTES,
    forms,
    pins,
    portCount: (Math.max(-1, ...pins) >> 3) + 1,
    decode: (word) => (decoder ??= decoderOf(instructions))(word),
    registerAt: (location) => byLocation.get(location),
  };
}

/** Throws an InputError for a chip that cannot run. */
export function requireRunnable(device: Device): asserts device is Device & { power: Power } {
  const { name, cannotRun, power } = device;
  if (!cannotRun && power) return;
  const message = `firmware for the ${name} cannot run: em78 does not model that chip's peripherals`;
  throw inputError(
    'cannot-run',
    message,
    undefined,
    'asm, disasm and the static findings of check work for it',
  );
}

export function clockingOf({ power }: Device, options: CodeOptions): Clocking {
  const startupMs = Number(options.startup);
  return power?.clocking?.(options) ?? { megahertz: Number(options.frequency), startupMs, wakeMs: startupMs };
}

/** The names of the flags under a mask of R3, highest first. */
export function flagNames(device: Device, mask: number): string[] {
  const fields = device.registerAt(STATUS)?.fields ?? [];
  return fields.flatMap((field) => (mask & field.mask ? field.name : [])).reverse();
}
