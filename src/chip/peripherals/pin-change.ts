import type { Watch } from '../../circuit/net-watchers.js';
import { type Pin, PINS } from '../../isa/pins.js';
import { maskOf } from '../../isa/registers.js';
import type { Cpu } from '../cpu/cpu.js';
import type { IoRegister } from '../io-registers.js';
import type { Interrupts } from './interrupts.js';
import { isUsbMode, PORT6, PORT7, PORT9, USB_LINES } from './operating-mode.js';
import type { Ports } from './ports.js';
import type { Power } from './power.js';

const FLAG = maskOf('PORT7_IF');
const NO_PIN_WAKE = maskOf('NO_PIN_WAKE');
const P74_TO_P77 = 0xf0;

function pinsOf(port: number, mask: number): Pin[] {
  return PINS.filter((pin) => pin >> 3 === port && mask & (1 << (pin & 7)));
}

/** What follows when an input differs from the last read of its port: the port 7 interrupt, and waking up. */
export class PinChange {
  private readonly modeControl: IoRegister;
  private readonly powerControl: IoRegister;
  private readonly wake9: IoRegister;
  private readonly wakeWatch: Watch;

  constructor(
    { circuit, io }: Cpu,
    private readonly ports: Ports,
    private readonly interrupts: Interrupts,
    private readonly power: Power,
  ) {
    this.modeControl = io.named('IOCA');
    this.powerControl = io.named('IOCE');
    this.wake9 = io.named('IOCB');

    const checkPort7 = (): void => this.checkPort7();
    circuit.nets.watch(pinsOf(PORT7, P74_TO_P77), checkPort7);
    ports.port7Touched.listen(checkPort7);
    // The flag follows a level, so clearing it without reading the port does not last.
    interrupts.cleared.listen((flags) => {
      if (flags & FLAG) checkPort7();
    });

    const wakePins = [...pinsOf(PORT6, 0xff), ...pinsOf(PORT7, P74_TO_P77), ...pinsOf(PORT9, 0xff)];
    this.wakeWatch = circuit.nets.watch(wakePins, () => this.checkWake());
    const armWakeWatch = (): void => this.wakeWatch.setActive(power.mode === 'powerDown');
    power.modeChanged.listen(armWakeWatch);
    circuit.store.restored.listen(armWakeWatch);
    power.fellAsleep.listen(() => this.checkWake());
  }

  /** The pins that would wake the chip. */
  wakePins(): Pin[] {
    return [PORT6, PORT7, PORT9].flatMap((port) =>
      pinsOf(port, this.wakeMask(port) & this.ports.inputs[port]),
    );
  }

  private get port7Mask(): number {
    return isUsbMode(this.modeControl.value) ? P74_TO_P77 & ~USB_LINES : P74_TO_P77;
  }

  private checkPort7(): void {
    if (this.power.mode !== 'off' && this.ports.changedInputs(PORT7) & this.port7Mask)
      this.interrupts.raise(FLAG);
  }

  private wakeMask(port: number): number {
    if (this.powerControl.has(NO_PIN_WAKE)) return 0;
    if (port === PORT7) return this.port7Mask;
    return port === PORT9 ? ~this.wake9.value : 0xff;
  }

  private checkWake(): void {
    if ([PORT6, PORT7, PORT9].some((port) => this.ports.changedInputs(port) & this.wakeMask(port)))
      this.power.wake();
  }
}
