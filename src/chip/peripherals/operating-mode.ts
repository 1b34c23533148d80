import { pinNamed } from '../../isa/pins.js';
import { fieldReader, maskOf } from '../../isa/registers.js';

export enum OperatingMode {
  Detect,
  Usb,
  Ps2,
  UsbTest,
}

export const MODE_BITS = maskOf('IO_MODE');
/** From the value of IOCA. */
export const operatingModeOf: (modeControl: number) => OperatingMode = fieldReader('IO_MODE');

export function isUsbMode(modeControl: number): boolean {
  const mode = operatingModeOf(modeControl);
  return mode === OperatingMode.Usb || mode === OperatingMode.UsbTest;
}

export const PORT6 = 1;
export const PORT7 = 2;
export const PORT9 = 4;
/** P74 and P75 within port 7. */
export const USB_LINES = 0x30;
/** P92 and P93, which PWM and pattern detection share. */
export const CHANNEL_PINS = [pinNamed('P92'), pinNamed('P93')];
export const CHANNEL_BITS = 0x0c;
