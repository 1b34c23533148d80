import { BANK_BYTES, BANK_SHIFT, BANKED_RAM, PAGE_SHIFT, PAGE_WORDS, STATUS } from './core.js';
import { type Decoded, decodingTable, type Instruction } from './instructions.js';
import type { CodeOption, CodeOptions } from './options.js';
import type { Pin } from './pins.js';
import type { Bits, Field, Location, Register } from './registers.js';

/** Something that holds for these pins while all of the bits in `when` have their values, and the option is on. */
export interface PinRule {
  pins: Pin[];
  when?: [bits: Bits, value: number][];
  option?: string;
}

export interface PullUp extends PinRule {
  volts: number;
  ohms: number;
}

export interface Port {
  pins: Pin[];
  data: Register;
  /** 1 is input. */
  direction: Register;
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

/** A chip, as data. The toolchain needs nothing else, and neither do the peripherals that chips share. */
export interface DeviceDescription {
  name: string;
  /** The variants that a board may name, each with the peripherals that it lacks. The first is the default. */
  models: Record<string, string[]>;
  /** For the peripherals that some variant lacks. */
  peripheralUses?: PeripheralUse[];
  romWords: number;
  /** Of the RAM at 0x20–0x3F. */
  banks: number;
  stackDepth: number;
  instructions: readonly Instruction[];
  vectors: { reset: number; interrupt: number };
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
  /** For a board that names none. */
  packageOf(options: CodeOptions): string;
  options: readonly CodeOption[];
  /** The list in a `.cds` file, as `name:value`. The values matter only where no option has that bit. */
  cdsOptions: string[];
  /** `areOn` is a bit that shows whether interrupts are on. */
  interrupts: { flags: Register; mask: Register; areOn?: Field; entryCycles: number };
  tcc?: { count: Register; prescaler: Field; flag: Field };
  watchdog?: { on: Field; prescaler: Field };
  power: {
    /** The supply holds the chip in reset below the first, and starts it above the second. */
    volts: [reset: number, start: number];
    /** Upper limits; when running, by the resonator's MHz. */
    microamps: { normal: Record<number, number>; dualClock: number; powerDown: number };
    /** Clearing it powers down, as SLEP does. */
    run?: Field;
    slowClock?: { off: Field; rate: Field; hertz: number[] };
  };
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
  headerName: string;
  defaultModel: string;
  /** The values of the program counter. Those past the ROM read as blank. */
  addressSpace: number;
  /** The masks of R3 and R4 that select a page and a bank. */
  pageBits: number;
  bankBits: number;
  cells: number;
  /** The instructions by mnemonic. */
  forms: ReadonlyMap<string, Instruction[]>;
  pins: Pin[];
  /** One more than the highest port index. */
  portCount: number;
  /** Gives undefined for a word that is no instruction. */
  decode(word: number): Decoded | undefined;
  registerAt(location: Location): Register | undefined;
}

export function defineDevice(description: DeviceDescription): Device {
  const { name, romWords, banks, instructions, registers, ports } = description;
  const { stackDepth } = description;
  if (romWords > 8 * PAGE_WORDS || ![1, 2, 4].includes(banks) || stackDepth < 3 || stackDepth > 14)
    throw new RangeError(`${name}: the core takes up to 8 pages, 1, 2 or 4 banks, and a stack of 3 to 14`);
  const addressSpace = 2 ** Math.ceil(Math.log2(Math.max(romWords, PAGE_WORDS)));
  const pins = ports.flatMap((port) => port.pins);
  const byLocation = new Map(registers.map((register) => [register.location, register]));
  const forms = new Map<string, Instruction[]>();
  for (const row of instructions) forms.set(row.mnemonic, [...(forms.get(row.mnemonic) ?? []), row]);
  let decoded: (Decoded | undefined)[] | undefined;
  return {
    ...description,
    headerName: `${name.toLowerCase()}.inc`,
    defaultModel: Object.keys(description.models)[0],
    addressSpace,
    pageBits: (addressSpace / PAGE_WORDS - 1) << PAGE_SHIFT,
    bankBits: (banks - 1) << BANK_SHIFT,
    cells: BANKED_RAM + banks * BANK_BYTES,
    forms,
    pins,
    portCount: (Math.max(...pins) >> 3) + 1,
    decode: (word) => (decoded ??= decodingTable(instructions))[word],
    registerAt: (location) => byLocation.get(location),
  };
}

/** The names of the flags under a mask of R3, highest first. */
export function flagNames(device: Device, mask: number): string[] {
  const fields = device.registerAt(STATUS)?.fields ?? [];
  return fields.flatMap((field) => (mask & field.mask ? field.name : [])).reverse();
}
