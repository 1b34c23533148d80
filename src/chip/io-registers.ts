import { Signal } from '../circuit/signal.js';
import type { Store } from '../circuit/store.js';
import { maskOf, REGISTERS, type Register, type Space } from '../isa/registers.js';

/** R0, R2, R3 and R4 are the CPU's own. */
const OF_THE_CPU = ['R0', 'R2', 'R3', 'R4'];
const TABLE = REGISTERS.filter(({ name }) => !OF_THE_CPU.includes(name));
const EXTRA = maskOf('EXTRA');

/** A hardware register. It is a plain latch until a peripheral gives it more behaviour. */
export class IoRegister {
  /** After each write by firmware, with the value from before it. */
  readonly written = new Signal<number>();
  /** What a read gives, without its side effects. */
  peek: () => number = () => this.value;
  /** `testedBit` is the mask of a JBS or JBC, else 0. */
  read: (testedBit: number) => number = () => this.peek();
  /** What the latch holds after firmware writes this. */
  accept: (value: number) => number = (value) => value;
  private readonly plain = { peek: this.peek, read: this.read };

  constructor(
    readonly spec: Register,
    private readonly values: Uint8Array,
    readonly slot: number,
  ) {}

  get value(): number {
    return this.values[this.slot];
  }

  set value(value: number) {
    this.values[this.slot] = value;
  }

  /** Whether a read is no more than a look at the latch. */
  get readsAsLatch(): boolean {
    return this.peek === this.plain.peek && this.read === this.plain.read;
  }

  has(mask: number): boolean {
    return (this.value & mask) !== 0;
  }

  /** Changes bits as hardware does, unseen by `written`. */
  put(mask: number, on: boolean): void {
    this.value = on ? this.value | mask : this.value & ~mask;
  }

  write(value: number): void {
    const before = this.value;
    this.value = this.accept(value);
    this.written.emit(before);
  }

  /** Makes these bits ignore firmware's writes. */
  protect(mask: number): void {
    const { accept } = this;
    this.accept = (value) => (accept(value) & ~mask) | (this.value & mask);
  }

  /** Calls back after a write that changed one of these bits. */
  onChange(mask: number, listener: () => void): void {
    this.written.listen((before) => {
      if ((before ^ this.value) & mask) listener();
    });
  }
}

/** All hardware registers, by name and by address. */
export class IoRegisters {
  readonly values = new Uint8Array(TABLE.length);
  readonly all = TABLE.map((spec, slot) => new IoRegister(spec, this.values, slot));
  readonly control = this.space('control');
  private readonly file = this.space('file');
  private readonly fileWithExtra = Object.assign([...this.file], this.space('extra'));
  private readonly modeControl = this.named('IOCA');

  constructor(store: Store) {
    store.keep('registers', { values: this.values });
  }

  named(name: string): IoRegister {
    const found = this.all.find(({ spec }) => spec.name === name);
    if (!found) throw new Error(`no hardware register ${name}`);
    return found;
  }

  /** The register that an address of the register file reaches at the moment. */
  at(address: number): IoRegister {
    return (this.modeControl.has(EXTRA) ? this.fileWithExtra : this.file)[address];
  }

  /** What it reaches with EXTRA clear, and with EXTRA set. */
  bothAt(address: number): [IoRegister, IoRegister] {
    return [this.file[address], this.fileWithExtra[address]];
  }

  /** `kept` gives, by register name, the bits that survive. */
  reset(kept: Record<string, number> = {}): void {
    for (const register of this.all) {
      const keep = kept[register.spec.name] ?? 0;
      register.value = (register.value & keep) | (register.spec.reset & ~keep);
    }
  }

  private space(space: Space): IoRegister[] {
    const byAddress: IoRegister[] = [];
    for (const register of this.all)
      if (register.spec.space === space) byAddress[register.spec.address] = register;
    return byAddress;
  }
}
