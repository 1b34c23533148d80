import { type Pin, pinsOf } from '../../isa/pins.js';
import type { Watch } from '../../sim/circuit/net-watchers.js';
import type { Cpu } from '../../sim/cpu/cpu.js';
import type { IoRegisters } from '../../sim/io-registers.js';
import type { Interrupts } from '../../sim/peripherals/interrupts.js';
import type { Ports } from '../../sim/peripherals/ports.js';
import type { Power } from '../../sim/peripherals/power.js';
import { IOCB, IOCE, PORT6, PORT7, PORT9, RF, USB_MODE } from './registers.js';

const INTERRUPT_PINS = pinsOf('P74-P77');
const WAKE_PINS = pinsOf('P60-P67 P74-P77 P90-P96');

/** What follows when an input differs from the last read of its port: the port 7 interrupt, and waking up. */
export class PinChange {
  private readonly io: IoRegisters;
  private readonly wakeWatch: Watch;

  constructor(
    { circuit, io }: Cpu,
    private readonly ports: Ports,
    private readonly interrupts: Interrupts,
    private readonly power: Power,
  ) {
    this.io = io;

    const checkPort7 = (): void => this.checkPort7();
    circuit.nets.watch(INTERRUPT_PINS, checkPort7);
    ports.touched.listen(checkPort7);
    // The flag follows a level, so clearing it without reading the port does not last.
    interrupts.cleared.listen((flags) => {
      if (flags & RF.PORT7_IF.mask) checkPort7();
    });

    this.wakeWatch = circuit.nets.watch(WAKE_PINS, () => this.checkWake());
    const armWakeWatch = (): void => this.wakeWatch.setActive(power.mode === 'powerDown');
    power.modeChanged.listen(armWakeWatch);
    circuit.store.restored.listen(armWakeWatch);
    power.fellAsleep.listen(() => this.checkWake());
  }

  /** The pins that would wake the chip. */
  wakePins(): Pin[] {
    return WAKE_PINS.filter(
      (pin) => this.wakeMask(pin >> 3) & this.ports.inputs[pin >> 3] & (1 << (pin & 7)),
    );
  }

  /** In the USB modes, P74 and P75 belong to the controller. */
  private get port7Mask(): number {
    return this.io.has(USB_MODE) ? 0xc0 : 0xf0;
  }

  private checkPort7(): void {
    if (this.power.mode !== 'off' && this.ports.changedInputs(PORT7) & this.port7Mask)
      this.interrupts.raise(RF.PORT7_IF);
  }

  private wakeMask(port: number): number {
    if (this.io.has(IOCE.NO_PIN_WAKE)) return 0;
    if (port === PORT7) return this.port7Mask;
    return port === PORT9 ? ~this.io.get(IOCB) : 0xff;
  }

  private checkWake(): void {
    if ([PORT6, PORT7, PORT9].some((port) => this.ports.changedInputs(port) & this.wakeMask(port)))
      this.power.wake();
  }
}
