import { bitOf, defineRegister, type FieldRow } from '../../isa/registers.js';

const KEPT = { keptByWatchdog: 0xff };

const R0 = defineRegister('file', 0x0, 'R0 INDIRECT', 'The register that R4 points at');
export const R1 = defineRegister('file', 0x1, 'R1 TCC', 'Timer count', { isVolatile: true });
const R2 = defineRegister('file', 0x2, 'R2 PCL', 'Program counter, low byte');
const R3 = defineRegister('file', 0x3, 'R3 STATUS', 'Flags and ROM page', { reset: 0x18 }, {
  C: [0, 'carry; after a subtraction, no borrow'],
  DC: [1, 'carry out of the low nibble'],
  Z: [2, 'the result was zero'],
  P: [3, '0 after power-down'],
  T: [4, '0 after a watchdog time-out'],
  PS0: [5, 'page, bit 0'],
  PS1: [6, 'page, bit 1'],
  PS2: [7, 'page, bit 2'],
});
const R4 = defineRegister('file', 0x4, 'R4 RSR', 'RAM bank and indirect address', {}, {
  POINTER: [0, 'the address that R0 reaches', 6],
  BK0: [6, 'bank, bit 0'],
  BK1: [7, 'bank, bit 1'],
});

// Reading port 7 ends its interrupt, and shows the bits of a USB packet.
export const PORTS = [5, 6, 7, 8, 9].map((n) =>
  defineRegister('file', n, `R${n} PORT${n}`, `Port ${n}: pins of inputs, latches of outputs`, { ...KEPT, isVolatile: n === 7 }),
);
export const DIRECTIONS = [5, 6, 7, 8, 9].map((n) =>
  defineRegister('control', n, `IOC${n} DIRECTION${n}`, `Port ${n} direction: 1 is input`, { reset: 0xff }),
);
export const [PORT6, PORT7, PORT9] = [1, 2, 4];

export const RA = defineRegister('file', 0xa, 'RA EE_CONTROL', 'EEPROM command and status', { reset: 0xff }, {
  EE_COMMAND: [0, '0 read, 1 write, 2 erase, 3 disable', 2],
  EE_OK: [2, '0 while a command runs'],
});
export const RB = defineRegister('file', 0xb, 'RB PATTERN_CONTROL', 'Pattern detection', { readOnly: 0xc0 }, {
  PATTERN_DEBOUNCE: [0, 'samples that a change must last', 3],
  PATTERN_RATE: [3, 'samples are taken at Fosc / 2^n', 3],
  SE1_HIGH: [6, 'the last pulse on P92 was high'],
  SE2_HIGH: [7, 'the last pulse on P93 was high'],
});
export const RC = defineRegister('file', 0xc, 'RC USB_STATUS', 'USB endpoint status', { ...KEPT, readOnly: 0x06 }, {
  STALL: [0, 'endpoint 0 answers STALL'],
  EP0_BUSY: [1, 'an endpoint 0 data packet is on the wire'],
  SUSPENDED: [2, 'the bus is suspended'],
  EP2_W: [3, 'OUT data waits in FIFO 2'],
  EP2_R: [4, 'FIFO 2 is ready for an IN'],
  EP1_R: [5, 'FIFO 1 is ready for an IN'],
  EP0_R: [6, 'FIFO 0 is ready for an IN'],
  EP0_W: [7, 'FIFO 0 holds a SETUP or OUT data, or is locked'],
});
export const RD = defineRegister('file', 0xd, 'RD FIFO_ADDRESS', "0–2 select a FIFO's data, 0x10–0x12 its count and pointer", { ...KEPT, readOnly: 0xe0 });
export const RE = defineRegister('file', 0xe, 'RE FIFO_DATA', 'What RD selects', { isVolatile: true });
export const RF = defineRegister('file', 0xf, 'RF INT_FLAGS', 'Interrupt flags; firmware can only clear them', {}, {
  TCC_IF: [0, 'TCC passed from FF to 00'],
  EP0_IF: [1, 'a SETUP for firmware arrived'],
  SUSPEND_IF: [2, 'the bus was idle for 3 ms'],
  RESET_IF: [3, 'the host reset the bus'],
  PORT7_IF: [4, 'an input differs from the last read of port 7'],
  SE1_IF: [5, 'a pulse on P92 passed its threshold'],
  SE2_IF: [6, 'a pulse on P93 passed its threshold'],
  RESUME_IF: [7, 'the host ended suspend in dual clock mode'],
});

export const ERA = defineRegister('extra', 0xa, 'ERA ADC_CONTROL', 'ADC channel and start', { reset: 0x1f, readOnly: 0x60 }, {
  ADC_CHANNEL: [0, '0–7 are P50–P57, 8–15 P80–P87, 16–23 P60–P67', 5],
  ADC_START: [7, 'set to start; clears when the result is ready'],
});
export const ERB = defineRegister('extra', 0xb, 'ERB ADC_LOW', 'ADC result, bits 1–0 in bits 7–6', { readOnly: 0xff });
export const ERC = defineRegister('extra', 0xc, 'ERC ADC_HIGH', 'ADC result, bits 9–2', { readOnly: 0xff });
export const ERD = defineRegister('extra', 0xd, 'ERD ADC_CLOCK', 'ADC clock', { readOnly: 0xf8 }, {
  ADC_RATE: [0, '256, 128, 64 or 32 kHz', 2],
});
export const ERE = defineRegister('extra', 0xe, 'ERE PWM_CONTROL', 'PWM', { reset: 0x01 }, {
  PWM_PRESCALER: [0, 'a tick is 3 × 2^n periods of Fosc', 3],
  PWM1_ON: [6, 'P92 follows the duty in R10'],
  PWM2_ON: [7, 'P93 follows the duty in R11'],
});

export const CONT = defineRegister('control', 0x2, 'CONT', 'Prescalers', { reset: 0x3f, readOnly: 0x40 }, {
  WDT_PRESCALER: [0, 'the watchdog period is the start-up time × 2^n', 3],
  TCC_PRESCALER: [3, 'TCC counts every 2^(n+1) cycles', 3],
  INT_ON: [6, 'interrupts are on; read only'],
  LED_P76_P77: [7, 'LED sinks on P76 and P77'],
});
export const IOCA = defineRegister('control', 0xa, 'IOCA MODE_CONTROL', 'Operating mode', { reset: 0xe0, readOnly: 0x10, keptByWatchdog: 0x13 }, {
  IO_MODE: [0, '0 detect, 1 USB, 2 PS/2, 3 USB test', 2],
  PATTERN_ON: [2, 'pattern detection'],
  EXTRA: [3, 'addresses 0x0A–0x0E reach ERA–ERE'],
  REMOTE_WAKEUP: [4, 'the host allows remote wake-up; read only'],
  NO_PULLUP_P76_P77: [5, '0 pulls P76 and P77 up in USB mode'],
  SLOW_CLOCK: [6, '500 Hz, 4 kHz, 32 kHz or 256 kHz', 2],
});
/** Set in both USB modes. */
export const USB_MODE = bitOf(IOCA, 0);
export const IOCB = defineRegister('control', 0xb, 'IOCB WAKE9', '0 lets that pin of port 9 wake the chip', { reset: 0xff });
export const IOCC = defineRegister('control', 0xc, 'IOCC LED9', '1 turns on the LED sink of that pin of port 9');
export const IOCD = defineRegister('control', 0xd, 'IOCD PULLUP9', '0 turns on the pull-up of that pin of port 9', { reset: 0xff });
export const IOCE = defineRegister('control', 0xe, 'IOCE POWER_CONTROL', 'Power, watchdog and pull-ups', { reset: 0xd7 }, {
  NO_PULLUP5: [0, '0 pulls port 5 up'],
  NO_PULLUP6: [1, '0 pulls port 6 up'],
  NO_PULLUP8: [2, '0 pulls port 8 up'],
  DEVICE_RESUME: [3, 'signal resume to a suspended host'],
  RUN: [4, '0 powers down'],
  WDT_ON: [5, 'the watchdog runs'],
  NO_PIN_WAKE: [6, '0 lets a pin change wake the chip'],
  NO_DUAL_CLOCK: [7, '0 runs from the slow clock'],
});
const MASKS: Record<string, FieldRow> = Object.fromEntries(
  RF.fields.map(({ name, bit, summary }) => [name.replace('_IF', '_IE'), [bit, `interrupt when ${summary}`]]),
);
export const IOCF = defineRegister('control', 0xf, 'IOCF INT_MASK', 'Interrupt masks: 1 enables', {}, MASKS);

/** Snapshots hold the values in this order. */
export const REGISTERS = [
  ...[R0, R1, R2, R3, R4, ...PORTS, RA, RB, RC, RD, RE, RF, ERA, ERB, ERC, ERD, ERE],
  ...[CONT, ...DIRECTIONS, IOCA, IOCB, IOCC, IOCD, IOCE, IOCF],
];
