import { Signal } from '../base/signal.js';
import { formatDuration } from '../base/time.js';
import type { Image } from '../firmware/image/image.js';
import { POWER, STATUS, TIMEOUT } from '../isa/core.js';
import { type Pin, pinName } from '../isa/pins.js';
import type { UsbToken } from '../protocols/usb/packet.js';
import type { Circuit } from './circuit/circuit.js';
import { Cpu } from './cpu/cpu.js';
import { IoRegisters } from './io-registers.js';
import { Interrupts } from './peripherals/interrupts.js';
import { Pads } from './peripherals/pads.js';
import { Ports } from './peripherals/ports.js';
import { Power } from './peripherals/power.js';
import { Tcc } from './peripherals/tcc.js';
import { Watchdog } from './peripherals/watchdog.js';
import { UsbBus } from './usb-bus.js';

export interface ChipVariant {
  model: string;
  package: string;
  /** Of the crystal or the RC oscillator, on a chip whose options leave it open. */
  megahertz?: number;
  /** Makes RAM, A and the flags start at random. */
  seed?: number;
}

/** What tools see of a USB device controller. */
export interface UsbPeripheral {
  readonly isOn: boolean;
  /** The token of the transaction in progress, if it is for this device. */
  readonly token: UsbToken | null;
  readonly buffers: readonly { bytes: number[]; count: number; pointer: number }[];
}

/** What a chip has beyond the peripherals that all share. */
export interface OwnPeripherals {
  usb?: UsbPeripheral;
  eeprom?: Uint8Array;
  /** By segment, a bit for each common. */
  lcd?: Uint8Array;
  /** At every reset, once the registers have their values. */
  reset?(): void;
  /** After `reset`, when the supply has come or gone. */
  powerOn?(): void;
  /** Whether one of them could end a sleep that begins now. */
  canWake?(): boolean;
}

/** The CPU wired to its peripherals, and the resets that concern them all. */
export class Chip {
  readonly wasReset = new Signal<'power-on' | 'watchdog' | 'pin'>();
  readonly usbBus: UsbBus | undefined;
  readonly io: IoRegisters;
  readonly cpu: Cpu;
  readonly interrupts: Interrupts;
  readonly ports: Ports;
  readonly power: Power;
  readonly tcc: Tcc | undefined;
  readonly own: OwnPeripherals;
  /** Those that its package has. */
  readonly pins: Pin[];
  private readonly watchdog: Watchdog | undefined;
  private readonly pads: Pads;
  private readonly random: { seed: number } | undefined;

  constructor(
    private readonly circuit: Circuit,
    image: Image,
    readonly variant: ChipVariant,
    addOwn?: (chip: Chip) => OwnPeripherals,
  ) {
    const { device } = image;
    const { seed } = variant;
    this.pins = device.pins.filter((pin) => device.packages[variant.package].includes(pinName(pin)));
    this.usbBus = device.usb && new UsbBus(circuit, device.usb.lines);
    this.random = seed === undefined ? undefined : circuit.store.keep('ram-seed', { seed });
    this.io = new IoRegisters(circuit, device);
    const cpu = (this.cpu = new Cpu(circuit, this.io, image));
    this.interrupts = new Interrupts(cpu);
    // Peripherals hear of a write in the order of their making: pins settle before anything samples them or sleeps.
    this.pads = new Pads(cpu);
    this.ports = new Ports(cpu);
    this.power = new Power(cpu, variant.megahertz);
    this.tcc = device.tcc && new Tcc(cpu, this.interrupts, device.tcc);
    this.watchdog = device.watchdog && new Watchdog(cpu, this.power.startupTicks, device.watchdog);
    this.own = addOwn?.(this) ?? {};

    this.watchdog?.expired.listen((period) => this.resetByWatchdog(period));
    this.power.fellAsleep.listen(() => {
      if (this.watchdog?.isOn || this.own.canWake?.()) return;
      const last = device.usb ? 'USB' : 'all else that works in this mode';
      cpu.warn(
        'endless-sleep',
        `nothing can end this sleep: the watchdog, pin wake-up and ${last} are ${device.usb ? 'all ' : ''}off`,
      );
    });
    circuit.supplyChanged.listen(() => this.followSupply());
    this.powerOn(0);
  }

  /** A reset leaves no flag set, so pins count as changed only against their levels once it, or the wiring, is done. */
  takeResetLevels(): void {
    const { interrupts, vectors } = this.cpu.device;
    this.ports.lastRead.set(this.circuit.nets.state.levels);
    this.io.of(interrupts.flags).value = interrupts.flags.reset;
    for (const { flag } of vectors.sources ?? []) this.io.put(flag, false);
  }

  /** For each change of /RESET. It keeps what the watchdog's reset keeps, and T and P. */
  resetByPin(isHeld: boolean): void {
    const { cpu, power } = this;
    cpu.restart(cpu.ram[STATUS] & (TIMEOUT | POWER));
    this.resetPeripherals(true);
    power.start(power.startupTicks);
    if (isHeld) power.hold();
    else this.wasReset.emit('pin');
  }

  private followSupply(): void {
    const { supplyVolts, now } = this.circuit;
    const [resetBelow, startAbove] = this.power.spec.volts;
    if (this.power.mode === 'off') {
      if (supplyVolts > startAbove) this.powerOn(now > 0 ? this.power.startupTicks : 0);
    } else if (supplyVolts < resetBelow) {
      this.power.switchOff();
      this.resetPeripherals(false);
    }
  }

  private powerOn(delay: number): void {
    this.cpu.powerOn(this.random);
    this.resetPeripherals(false);
    this.power.start(delay);
    this.wasReset.emit('power-on');
  }

  private resetByWatchdog(period: number): void {
    const { cpu, power } = this;
    const asleep = power.isAsleep;
    if (power.isAwake)
      cpu.warn('watchdog-reset', `the watchdog reset the chip after ${formatDuration(period)} without WDTC`);
    cpu.restart(cpu.ram[STATUS] & POWER);
    this.resetPeripherals(true);
    power.start(asleep || !power.resonatorSteady ? power.startupTicks : 0);
    this.wasReset.emit('watchdog');
  }

  private resetPeripherals(byWatchdog: boolean): void {
    this.cpu.clock.abandonInstruction();
    this.io.reset(byWatchdog);
    this.tcc?.restart();
    this.watchdog?.plan();
    this.own.reset?.();
    this.ports.reset();
    this.pads.update();
    if (!byWatchdog) this.own.powerOn?.();
    this.takeResetLevels();
  }
}
