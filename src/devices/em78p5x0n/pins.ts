import type { PinRule } from '../../isa/device.js';
import { type Pin, pinsOf } from '../../isa/pins.js';
import { bitOf, type Register } from '../../isa/registers.js';
import { LCDCCR, LCDSCR } from './registers.js';

// The pins' other functions, each list from number 0 upward.

export const INTERRUPT_PINS = pinsOf('P74-P77 PB0-PB3 P82 P83');
export const ANALOG_PINS = pinsOf('P93 P92 P91 P90 P87 P86 P85 P83 P82 PB0-PB2');
const COMMON_PINS = pinsOf('P97 P96 P95 P94 P87 P86 P85 P83');
export const SEGMENT_PINS = pinsOf('PA0-PA7 PB0-PB3 P70-P73 PB4 PB5 P74 PB6 PB7 PC0 PC1');

export const [REFERENCE_PIN, BUZZER_PIN] = pinsOf('P84 P91');
export const [T1OUT, T1CK, T1CAP, PWM2] = pinsOf('P75-P77 P90');
export const [SI, SO, SCK, SS] = pinsOf('PA4-PA7');
export const [RX, TX] = pinsOf('PB4 PB5');
export const [XIN, XOUT, RESET_PIN] = pinsOf('PC2 PC3 P81');

/** For each pin that can be a common or a segment, when it is one. */
export const LCD_PINS = [...byBit(COMMON_PINS, [LCDCCR]), ...byBit(SEGMENT_PINS, LCDSCR)];

/** A rule for each pin, which holds while its bit of these registers is set. */
export function byBit(pins: Pin[], registers: Register[], first = 0): Required<Omit<PinRule, 'option'>>[] {
  return pins.map((pin, index) => {
    const bit = first + index;
    return { pins: [pin], when: [[bitOf(registers[bit >> 3], bit & 7), 1]] };
  });
}
