import { STATUS } from '../../isa/core.js';
import type { Chip, OwnPeripherals } from '../../sim/chip.js';
import { Adc } from './adc.js';
import { Clocks } from './clocks.js';
import { addLcdMemory, warnOfLcdLoads } from './lcd.js';
import { takeOscillatorPins } from './oscillator-pins.js';
import { PinInterrupts } from './pin-interrupts.js';
import { IMR, R3, SCCR } from './registers.js';
import { addResetPin } from './reset-pin.js';
import { Spi } from './spi.js';
import { warnOfLowSupply } from './supply-limits.js';
import { Tcc } from './tcc.js';
import { Timer1, Timer2 } from './timers.js';
import { Uart } from './uart.js';
import { addVoltageDetector } from './voltage-detector.js';
import { WatchTimer } from './watch-timer.js';
import type { Wiring } from './wiring.js';

/** Adds what the EM78P510N and EM78P520N have beyond the peripherals that chips share. */
export function addPeripherals(chip: Chip): OwnPeripherals {
  const { cpu, ports, interrupts, power } = chip;
  const { io, options } = cpu;
  const clocks = new Clocks(cpu, power);
  const wiring: Wiring = {
    cpu,
    ports,
    clocks,
    raise(flag, enable) {
      if (power.mode === 'off') return;
      interrupts.raise(flag);
      if (power.mode === 'idle' && enable && io.has(enable)) power.wake();
    },
  };
  // First, so that its edges come before all else in their tick, whether they are events or not.
  const spi: Spi = new Spi(wiring, () => timer2.rate);
  const timer1 = new Timer1(wiring);
  const timer2 = new Timer2(wiring, timer1);
  const clocked = [
    new Tcc(wiring),
    timer1,
    timer2,
    new WatchTimer(wiring),
    spi,
    new Uart(wiring, () => timer1.rate),
  ];
  const pinInterrupts = new PinInterrupts(cpu, interrupts, power);
  const adc = new Adc(cpu, interrupts, power);
  const lcd = addLcdMemory(cpu);
  addVoltageDetector(wiring);
  takeOscillatorPins(chip);
  if (options.resetPin) addResetPin(chip);
  warnOfLcdLoads(cpu, ports);
  warnOfLowSupply(cpu, power);
  const watchesVoltage = (): boolean => io.has(IMR.LVDIE) && (cpu.ram[STATUS] & R3.LVDEN.mask) !== 0;
  return {
    lcd,
    reset() {
      io.put(SCCR.CPUS, options.resetClock === 'main');
      if (!io.has(SCCR.CPUS)) clocks.require('sub', 'the CPU');
      for (const peripheral of [...clocked, adc]) peripheral.reset();
    },
    powerOn: () => void lcd.fill(0),
    canWake: () =>
      options.resetPin === true ||
      adc.willWake ||
      pinInterrupts.wakePins().some((pin) => chip.pins.includes(pin)) ||
      (power.mode === 'idle' && (watchesVoltage() || clocked.some(({ wakesFromIdle }) => wakesFromIdle))),
  };
}
