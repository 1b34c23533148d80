import type { Circuit } from '../circuit/circuit.js';
import { Signal } from '../circuit/signal.js';
import { formatDuration } from '../circuit/time.js';
import type { Image } from '../image/image.js';
import { POWER } from '../isa/flags.js';
import { packageHas, type PackageName } from '../isa/pins.js';
import { findRegister, maskOf } from '../isa/registers.js';
import type { UsbBus } from '../usb/bus.js';
import { STATUS } from '../isa/core-registers.js';
import { Cpu } from './cpu/cpu.js';
import { IoRegisters } from './io-registers.js';
import { Adc } from './peripherals/adc.js';
import { Eeprom } from './peripherals/eeprom.js';
import { Interrupts } from './peripherals/interrupts.js';
import { MODE_BITS } from './peripherals/operating-mode.js';
import { Pads } from './peripherals/pads.js';
import { PatternDetection } from './peripherals/pattern-detection.js';
import { PinChange } from './peripherals/pin-change.js';
import { Ports } from './peripherals/ports.js';
import { Power } from './peripherals/power.js';
import { Pwm } from './peripherals/pwm.js';
import { Tcc } from './peripherals/tcc.js';
import { Watchdog } from './peripherals/watchdog.js';
import { UsbController } from './usb/controller.js';

export const MODELS = {
  EM78M611ED: { hasAdcAndEeprom: true },
  EM78M611EA: { hasAdcAndEeprom: false },
};

export interface ChipVariant {
  model: keyof typeof MODELS;
  package: PackageName;
  /** Makes RAM, A and the flags start at random. */
  seed?: number;
}

const RESET_BELOW_VOLTS = 2.2;
const START_ABOVE_VOLTS = 3.0;

const KEPT_BY_WATCHDOG = {
  ...{ R5: 0xff, R6: 0xff, R7: 0xff, R8: 0xff, R9: 0xff, RC: 0xff, RD: 0xff },
  IOCA: maskOf('REMOTE_WAKEUP') | MODE_BITS,
};

/** The CPU wired to its peripherals, and the resets that concern them all. */
export class Chip {
  readonly wasReset = new Signal<'power-on' | 'watchdog'>();
  readonly io: IoRegisters;
  readonly cpu: Cpu;
  readonly power: Power;
  readonly tcc: Tcc;
  readonly ports: Ports;
  readonly eeprom: Eeprom;
  readonly usb: UsbController;

  private readonly watchdog: Watchdog;
  private readonly pads: Pads;
  private readonly pinChange: PinChange;
  private readonly pwm: Pwm;
  private readonly pattern: PatternDetection;
  private readonly adc: Adc;
  private readonly random: { seed: number } | undefined;

  constructor(
    private readonly circuit: Circuit,
    bus: UsbBus,
    image: Image,
    readonly variant: ChipVariant,
  ) {
    const { options } = image;
    const { hasAdcAndEeprom } = MODELS[variant.model];
    this.random =
      variant.seed === undefined ? undefined : circuit.store.keep('ram-seed', { seed: variant.seed });
    this.io = new IoRegisters(circuit.store);
    const cpu = (this.cpu = new Cpu(circuit, this.io, image));
    const interrupts = new Interrupts(cpu);
    // Peripherals hear of a write in the order of their making: pins settle before anything samples them or sleeps.
    this.pads = new Pads(cpu, options);
    this.ports = new Ports(cpu, bus);
    this.power = new Power(cpu, options);
    this.tcc = new Tcc(cpu, interrupts);
    this.watchdog = new Watchdog(cpu, this.power.startupTicks);
    this.pinChange = new PinChange(cpu, this.ports, interrupts, this.power);
    this.pwm = new Pwm(cpu, this.ports, this.power);
    this.pattern = new PatternDetection(cpu, interrupts, this.power);
    this.adc = new Adc(cpu, { present: hasAdcAndEeprom, haltsCpu: options.adcHalt });
    this.eeprom = new Eeprom(cpu, hasAdcAndEeprom);
    this.usb = new UsbController(cpu, bus, interrupts, this.power, options);

    this.watchdog.expired.listen(() => this.resetByWatchdog());
    this.power.fellAsleep.listen(() => this.checkSleepCanEnd());
    circuit.supplyChanged.listen(() => this.followSupply());
    this.powerOn(0);
  }

  /** Any register by its name, without side effects. */
  peekRegister(name: string): number | undefined {
    const spec = findRegister(name);
    if (!spec) return undefined;
    return this.io.all.find((register) => register.spec === spec)?.peek() ?? this.cpu.peek(spec.address);
  }

  private followSupply(): void {
    const volts = this.circuit.supplyVolts;
    if (this.power.mode === 'off') {
      if (volts > START_ABOVE_VOLTS) this.powerOn(this.circuit.now > 0 ? this.power.startupTicks : 0);
    } else if (volts < RESET_BELOW_VOLTS) {
      this.power.switchOff();
      this.resetPeripherals({});
      this.usb.powerOn();
    }
  }

  private powerOn(delay: number): void {
    this.cpu.powerOn(this.random);
    this.resetPeripherals({});
    this.usb.powerOn();
    this.power.start(delay);
    this.wasReset.emit('power-on');
  }

  private resetByWatchdog(): void {
    const asleep = this.power.mode === 'powerDown';
    if (this.power.executes && this.io.named('IOCE').has(maskOf('RUN'))) {
      this.cpu.warn(
        'watchdog-reset',
        `the watchdog reset the chip after ${formatDuration(this.watchdog.period)} without WDTC`,
      );
    }
    this.cpu.restart(this.cpu.ram[STATUS] & POWER);
    this.resetPeripherals(KEPT_BY_WATCHDOG);
    this.power.start(asleep || !this.power.resonatorSteady ? this.power.startupTicks : 0);
    this.wasReset.emit('watchdog');
  }

  private resetPeripherals(kept: Record<string, number>): void {
    this.cpu.clock.abandonInstruction();
    this.io.reset(kept);
    this.tcc.restart();
    this.watchdog.plan();
    for (const peripheral of [this.pwm, this.pattern, this.adc, this.eeprom, this.ports]) peripheral.reset();
    this.pads.update();
  }

  private checkSleepCanEnd(): void {
    const byPin = this.pinChange.wakePins().some((pin) => packageHas(this.variant.package, pin));
    if (byPin || this.watchdog.isOn || this.usb.link.isOn) return;
    this.cpu.warn(
      'endless-sleep',
      'nothing can end this sleep: the watchdog, pin wake-up and USB are all off',
    );
  }
}
