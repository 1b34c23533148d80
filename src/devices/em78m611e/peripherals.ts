import type { Chip, OwnPeripherals } from '../../sim/chip.js';
import type { UsbBus } from '../../sim/usb-bus.js';
import { Adc } from './adc.js';
import { Eeprom } from './eeprom.js';
import { PatternDetection } from './pattern-detection.js';
import { PinChange } from './pin-change.js';
import { Pwm } from './pwm.js';
import { UsbController } from './usb/controller.js';

/** Adds what the EM78M611E has beyond the peripherals that chips share. */
export function addPeripherals(chip: Chip): OwnPeripherals {
  const { cpu, ports, interrupts, power, variant } = chip;
  const has = (peripheral: string): boolean => !cpu.device.models[variant.model].includes(peripheral);
  const pinChange = new PinChange(cpu, ports, interrupts, power);
  const pwm = new Pwm(cpu, ports, power);
  const pattern = new PatternDetection(cpu, interrupts, power);
  const adc = new Adc(cpu, has('ADC'));
  const eeprom = new Eeprom(cpu, has('EEPROM'));
  const usb = new UsbController(cpu, chip.usbBus as UsbBus, interrupts, power);
  return {
    usb,
    eeprom: has('EEPROM') ? eeprom.cells : undefined,
    reset: () => [pwm, pattern, adc, eeprom].forEach((peripheral) => peripheral.reset()),
    powerOn: () => usb.powerOn(),
    canWake: () => usb.isOn || pinChange.wakePins().some((pin) => chip.pins.includes(pin)),
  };
}
