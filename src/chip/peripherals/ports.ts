import type { Nets } from '../../circuit/nets.js';
import { Signal } from '../../circuit/signal.js';
import { FIRST_PORT, pinName, PORT_COUNT, PORT_PINS } from '../../isa/pins.js';
import { maskOf } from '../../isa/registers.js';
import type { UsbBus } from '../../usb/bus.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';
import { CHANNEL_BITS, isUsbMode, MODE_BITS, PORT7, PORT9, USB_LINES } from './operating-mode.js';

const PATTERN_ON = maskOf('PATTERN_ON');
const INPUT_ONLY_P94 = 0x10;

/** R5–R9 and their directions, and what the other functions of a pin make of them. */
export class Ports {
  /** After a read of port 7, and when its inputs become other pins. */
  readonly port7Touched = new Signal();
  /** For each port, the pins that read as inputs. */
  readonly inputs = new Uint8Array(PORT_COUNT);
  readonly lastRead = new Uint8Array(PORT_COUNT);
  readonly latches: IoRegister[];

  private readonly state = { inputs: this.inputs, lastRead: this.lastRead, pwmPins: 0, pwmLevels: 0 };
  private readonly directions: IoRegister[];
  private readonly modeControl: IoRegister;
  private readonly nets: Nets;

  constructor(
    private readonly cpu: Cpu,
    private readonly usb: UsbBus,
  ) {
    const { circuit, io } = cpu;
    circuit.store.keep('ports', this.state);
    this.nets = circuit.nets;
    this.modeControl = io.named('IOCA');
    this.latches = PORT_PINS.map((_, port) => io.named(`R${FIRST_PORT + port}`));
    this.directions = PORT_PINS.map((_, port) => io.named(`IOC${FIRST_PORT + port}`));
    this.latches.forEach((latch, port) => {
      latch.peek = () => this.peek(port);
      latch.read = (testedBit) => this.read(port, testedBit);
      latch.written.listen(() => this.drive(port));
      this.directions[port].written.listen(() => this.redirect(port));
    });
    this.modeControl.onChange(MODE_BITS | PATTERN_ON, () => this.redirectAll());
  }

  /** The inputs whose level differs from the last read of their port. */
  changedInputs(port: number): number {
    return (this.nets.state.levels[port] ^ this.lastRead[port]) & this.inputs[port];
  }

  get hasPwm(): boolean {
    return this.state.pwmPins !== 0;
  }

  /** PWM drives these bits of port 9 whatever their direction says. */
  drivePwm(pins: number, levels: number): void {
    this.state.pwmPins = pins;
    this.state.pwmLevels = levels & pins;
    this.drive(PORT9);
  }

  reset(): void {
    this.state.pwmPins = this.state.pwmLevels = 0;
    this.lastRead.fill(0);
    this.redirectAll();
  }

  private redirectAll(): void {
    for (let port = 0; port < PORT_COUNT; port++) this.redirect(port);
  }

  private redirect(port: number): void {
    let inputs = this.directions[port].value;
    if (port === PORT7 && isUsbMode(this.modeControl.value)) inputs |= USB_LINES;
    if (port === PORT9) inputs |= INPUT_ONLY_P94 | (this.modeControl.has(PATTERN_ON) ? CHANNEL_BITS : 0);
    this.inputs[port] = inputs & PORT_PINS[port];
    this.drive(port);
    if (port === PORT7) this.port7Touched.emit();
  }

  private drive(port: number): void {
    const outputs = ~this.inputs[port] & PORT_PINS[port];
    const levels = this.latches[port].value;
    const { pwmPins, pwmLevels } = this.state;
    if (port === PORT9) this.nets.drivePort(port, outputs | pwmPins, (levels & ~pwmPins) | pwmLevels);
    else this.nets.drivePort(port, outputs, levels);
  }

  private peek(port: number): number {
    const inputs = this.inputs[port];
    const value =
      (this.nets.state.levels[port] & inputs) | (this.latches[port].value & ~inputs & PORT_PINS[port]);
    return port === PORT7 && this.seesPacket() ? (value & ~USB_LINES) | this.usb.lineBits() : value;
  }

  private seesPacket(): boolean {
    return this.usb.isBusy && isUsbMode(this.modeControl.value);
  }

  private read(port: number, testedBit: number): number {
    if (testedBit & this.inputs[port] & this.nets.undecided[port]) this.checkFloating(port, testedBit);
    const value = (this.lastRead[port] = this.peek(port));
    if (port === PORT7) {
      if (this.seesPacket()) this.cpu.noteEffect();
      this.port7Touched.emit();
    }
    return value;
  }

  private checkFloating(port: number, bit: number): void {
    const pin = port * 8 + Math.log2(bit);
    if (!Number.isNaN(this.nets.volts(pin))) return;
    this.cpu.warn('floating-input', `${pinName(pin)} is tested, but nothing drives it and no pull-up is on`);
  }
}
