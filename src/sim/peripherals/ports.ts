import { Signal } from '../../base/signal.js';
import { type Pin, pinName, portMask } from '../../isa/pins.js';
import { has, type Nets } from '../circuit/nets.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';
import { onRuleChange, rulesInForce } from './pads.js';

/** Beside a port's pins: someone else listens to writes of its register, or it has open drains. */
export const IS_OBSERVED = 0x100;

/** What a peripheral makes of a pin, whatever its direction says. `port` gives it back. */
export type PinDrive = 'port' | 'released' | 'low' | 'high';

/** The port registers and their directions, and what the other functions of a pin make of them. */
export class Ports {
  /** With a port's index: after a read of a volatile port, and when the inputs of one may have become other pins. */
  readonly touched = new Signal<number>();
  /** By port: the bits that can read as 1, and the pins that read as inputs. */
  readonly present: Uint8Array;
  readonly inputs: Uint8Array;
  readonly lastRead: Uint8Array;
  /** The port that `drivePwm` acts on. */
  pwmPort = -1;
  /** By port: the pins that peripherals drive, and `IS_OBSERVED`. Translated code leaves a write that meets these to `step`. */
  readonly special: Uint16Array;
  private readonly state: { pwmPins: number; pwmLevels: number };
  private readonly latches: IoRegister[] = [];
  private readonly directions: IoRegister[] = [];
  private readonly openDrains: (IoRegister | undefined)[] = [];
  private readonly isObserved: boolean[] = [];
  private readonly pins: Uint8Array;
  /** By port: the pins that peripherals have taken, those of them that are driven, and those that are high. */
  private borrowed: { taken: Uint8Array; driven: Uint8Array; high: Uint8Array } | undefined;
  /** By port: the pins that are inputs whatever their direction says. */
  private readonly forced: Uint8Array;
  private readonly nets: Nets;

  constructor(private readonly cpu: Cpu) {
    const { circuit, io, device } = cpu;
    this.pins = new Uint8Array(device.portCount).map((_, port) => portMask(device.pins, port));
    this.present = this.pins.slice();
    [this.inputs, this.lastRead, this.forced] = [0, 0, 0].map(() =>
      circuit.arena.allocate(Uint8Array, device.portCount),
    );
    this.special = circuit.arena.allocate(Uint16Array, device.portCount);
    const { inputs, lastRead } = this;
    this.state = circuit.store.keep('ports', { inputs, lastRead, pwmPins: 0, pwmLevels: 0 });
    this.nets = circuit.nets;
    for (const { pins, data, direction, openDrain } of device.ports) {
      const port = pins[0] >> 3;
      const latch = (this.latches[port] = io.of(data));
      this.present[port] |= data.reset & (data.readOnly ?? 0);
      latch.peek = () => this.peek(port);
      latch.read = (testedBit) => this.read(port, testedBit);
      latch.written.listen(() => this.drive(port));
      latch.written.onListen = () => {
        this.isObserved[port] = true;
        this.findSpecial(port);
      };
      this.openDrains[port] = openDrain && io.of(openDrain);
      this.openDrains[port]?.written.listen(() => {
        this.findSpecial(port);
        this.drive(port);
      });
      (this.directions[port] = io.of(direction)).written.listen(() => this.redirect(port));
    }
    onRuleChange(cpu, device.inputs ?? [], () => this.redirectAll());
    circuit.store.restored.listen(() => {
      this.findForced();
      this.latches.forEach((_, port) => this.findSpecial(port));
    });
  }

  /** Undefined for a register that is no port's. */
  indexOf(register: IoRegister): number | undefined {
    return this.latches.includes(register) ? this.latches.indexOf(register) : undefined;
  }

  /** The inputs whose level differs from the last read of their port. */
  changedInputs(port: number): number {
    return (this.nets.state.levels[port] ^ this.lastRead[port]) & this.inputs[port];
  }

  /** PWM drives these bits of its port whatever their direction says. */
  drivePwm(pins: number, levels: number): void {
    this.setPwmPins(pins);
    this.state.pwmLevels = levels & pins;
    this.drive(this.pwmPort);
  }

  /** Gives a peripheral its way to take a pin. A reset gives the pin back. */
  borrow(pin: Pin): (drive: PinDrive) => void {
    const masks = (): Uint8Array => new Uint8Array(this.pins.length);
    this.borrowed ??= this.cpu.circuit.store.keep('borrowed-pins', {
      taken: masks(),
      driven: masks(),
      high: masks(),
    });
    const { taken, driven, high } = this.borrowed;
    const [port, bit] = [pin >> 3, 1 << (pin & 7)];
    return (drive) => {
      this.nets.watchers.catchUp();
      const isDriven = drive === 'low' || drive === 'high';
      // A clock pin changes its level all day, and nothing else.
      if (isDriven && driven[port] & bit) {
        high[port] = drive === 'high' ? high[port] | bit : high[port] & ~bit;
        const { outputs, outputLevels } = this.nets.state;
        return this.nets.drivePort(port, outputs[port], (outputLevels[port] & ~bit) | (high[port] & bit));
      }
      taken[port] = drive === 'port' ? taken[port] & ~bit : taken[port] | bit;
      driven[port] = isDriven ? driven[port] | bit : driven[port] & ~bit;
      high[port] = drive === 'high' ? high[port] | bit : high[port] & ~bit;
      this.findSpecial(port);
      this.drive(port);
    };
  }

  isBorrowed(pin: Pin): boolean {
    return this.borrowed !== undefined && has(this.borrowed.taken, pin);
  }

  /** For borrowed pins of one port that are driven, and whose nets nothing else drives: sets them, and tells nobody. */
  setUnheard(port: number, pins: number, levels: number): void {
    const { state } = this.nets;
    const changed = (state.outputLevels[port] ^ levels) & pins;
    state.outputLevels[port] ^= changed;
    state.levels[port] ^= changed;
    if (this.borrowed) this.borrowed.high[port] ^= changed;
  }

  reset(): void {
    this.state.pwmPins = this.state.pwmLevels = 0;
    for (const masks of Object.values(this.borrowed ?? {})) masks.fill(0);
    this.latches.forEach((_, port) => this.findSpecial(port));
    this.redirectAll();
  }

  private setPwmPins(pins: number): void {
    this.state.pwmPins = pins;
    if (this.pwmPort >= 0) this.findSpecial(this.pwmPort);
  }

  private findSpecial(port: number): void {
    const driven = port === this.pwmPort ? this.state.pwmPins : (this.borrowed?.driven[port] ?? 0);
    this.special[port] = driven | (this.isObserved[port] || this.openDrains[port]?.value ? IS_OBSERVED : 0);
  }

  private findForced(): void {
    const pins = rulesInForce(this.cpu, this.cpu.device.inputs).flatMap((rule) => rule.pins);
    this.forced.set(this.forced.map((_, port) => portMask(pins, port)));
  }

  private redirectAll(): void {
    this.findForced();
    this.latches.forEach((_, port) => this.redirect(port));
  }

  private redirect(port: number): void {
    this.inputs[port] = (this.directions[port].value | this.forced[port]) & this.pins[port];
    this.drive(port);
    if (this.latches[port].isVolatile) this.touched.emit(port);
  }

  private drive(port: number): void {
    this.nets.watchers.catchUp();
    const levels = this.latches[port].value;
    const outputs = ~this.inputs[port] & this.pins[port] & ~(levels & (this.openDrains[port]?.value ?? 0));
    const { pwmPins, pwmLevels } = this.state;
    if (port === this.pwmPort) this.nets.drivePort(port, outputs | pwmPins, (levels & ~pwmPins) | pwmLevels);
    else if (this.borrowed) {
      const { taken, driven, high } = this.borrowed;
      this.nets.drivePort(
        port,
        (outputs & ~taken[port]) | driven[port],
        (levels & ~taken[port]) | high[port],
      );
    } else this.nets.drivePort(port, outputs, levels);
  }

  private peek(port: number): number {
    const inputs = this.inputs[port];
    return (
      (this.nets.state.levels[port] & inputs) | (this.latches[port].value & ~inputs & this.present[port])
    );
  }

  private read(port: number, testedBit: number): number {
    const latch = this.latches[port];
    if (testedBit & this.inputs[port] & this.nets.undecided[port]) this.checkFloating(port, testedBit);
    if (!latch.isVolatile) return (this.lastRead[port] = this.peek(port));
    const value = (this.lastRead[port] = latch.peek());
    this.touched.emit(port);
    return value;
  }

  private checkFloating(port: number, bit: number): void {
    const pin = port * 8 + Math.log2(bit);
    if (!Number.isNaN(this.nets.volts(pin))) return;
    this.cpu.warn('floating-input', `${pinName(pin)} is tested, but nothing drives it and no pull-up is on`);
  }
}
