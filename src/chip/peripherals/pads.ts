import type { Driver } from '../../circuit/nets.js';
import { REGULATOR_VOLTS, SUPPLY_VOLTS } from '../../circuit/voltage.js';
import type { CodeOptions } from '../../image/options.js';
import { type Pin, pinName, pinNamed, PINS } from '../../isa/pins.js';
import { maskOf } from '../../isa/registers.js';
import { D_MINUS } from '../../usb/bus.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';
import { isUsbMode, MODE_BITS, OperatingMode, operatingModeOf, PORT7, PORT9 } from './operating-mode.js';

type PullUp = [volts: number, ohms: number];

const PORT_PULL_UP: PullUp = [REGULATOR_VOLTS, 25_000];
const PS2_PULL_UP: PullUp = [SUPPLY_VOLTS, 2200];
const USB_PULL_UP: PullUp = [REGULATOR_VOLTS, 1500];

/** By port: the bit of IOCE that turns its pull-ups off. */
const NO_PULL_UP = [maskOf('NO_PULLUP5'), maskOf('NO_PULLUP6'), 0, maskOf('NO_PULLUP8')];
const NO_PULL_UP_P76_P77 = maskOf('NO_PULLUP_P76_P77');
const LED_P76_P77 = maskOf('LED_P76_P77');
const P74 = pinNamed('P74');
const P76 = pinNamed('P76');
/** P94 has neither a pull-up nor a sink. */
const PORT9_PADS = 0x6f;

/** The pull-ups and the LED sinks. */
export class Pads {
  private readonly pullUps: [Pin, Driver][];
  private readonly modeControl: IoRegister;
  private readonly powerControl: IoRegister;
  private readonly pullUp9: IoRegister;

  constructor(
    private readonly cpu: Cpu,
    private readonly options: CodeOptions,
  ) {
    const { circuit, io } = cpu;
    this.pullUps = PINS.map((pin) => [pin, circuit.nets.driver(`pull-up ${pinName(pin)}`, pin)]);
    this.modeControl = io.named('IOCA');
    this.powerControl = io.named('IOCE');
    this.pullUp9 = io.named('IOCD');
    const update = (): void => this.update();
    this.modeControl.onChange(MODE_BITS | NO_PULL_UP_P76_P77, update);
    this.powerControl.onChange(NO_PULL_UP[0] | NO_PULL_UP[1] | NO_PULL_UP[3], update);
    this.pullUp9.onChange(PORT9_PADS, update);
    io.named('IOCC').onChange(PORT9_PADS, update);
    io.named('CONT').onChange(LED_P76_P77, update);
  }

  update(): void {
    const { circuit, io } = this.cpu;
    for (const [pin, driver] of this.pullUps) {
      const pullUp = this.pullUpOf(pin);
      if (pullUp) driver.set(...pullUp);
      else driver.release();
    }
    const { ledSinks } = circuit.nets.state;
    const port7 = 0x07 | (io.named('CONT').has(LED_P76_P77) ? 0xc0 : 0);
    const port9 = io.named('IOCC').value & PORT9_PADS;
    if (ledSinks[PORT7] === port7 && ledSinks[PORT9] === port9) return;
    ledSinks[PORT7] = port7;
    ledSinks[PORT9] = port9;
    circuit.nets.ledSinksChanged.emit();
  }

  private pullUpOf(pin: Pin): PullUp | undefined {
    const port = pin >> 3;
    if (port === PORT9) return ~this.pullUp9.value & PORT9_PADS & (1 << (pin & 7)) ? PORT_PULL_UP : undefined;
    if (port !== PORT7) return this.powerControl.has(NO_PULL_UP[port]) ? undefined : PORT_PULL_UP;

    const mode = operatingModeOf(this.modeControl.value);
    if (mode === OperatingMode.Ps2) return pin >= P74 ? PS2_PULL_UP : undefined;
    if (!isUsbMode(this.modeControl.value)) return undefined;
    if (pin === D_MINUS)
      return mode === OperatingMode.Usb && this.options.usbPullUp ? USB_PULL_UP : undefined;
    return pin >= P76 && !this.modeControl.has(NO_PULL_UP_P76_P77) ? USB_PULL_UP : undefined;
  }
}
