import { FLAG_FIELDS, POINTER_FIELD, R0, R1, R2 } from '../../isa/core-registers.js';
import { defineRegister, type FieldRow } from '../../isa/registers.js';

// The names are the specification's. Where it numbers the bits of one value, as CLK2 to CLK0, they are one field.

export const R3 = defineRegister('file', 0x3, 'R3 STATUS', 'Flags and voltage detector', { reset: 0x18, keptByWatchdog: 0x07 }, {
  ...FLAG_FIELDS,
  LVDS: [5, 'the voltage to detect: 2.4, 2.7, 3.3 or 3.9 V', 2],
  LVDEN: [7, 'the voltage detector is on'],
});
export const R4 = defineRegister('file', 0x4, 'R4 RSR', 'Indirect address', { reset: 0xc0, readOnly: 0x80, keptByWatchdog: 0x3f }, {
  ...POINTER_FIELD,
  BNC: [6, '1 opens all banks; 0 only bank 0'],
  VDB: [7, '0 while a low voltage is detected'],
});

const PORT_NAMES = ['7', '8', '9', 'A', 'B', 'C'];
/** Port 8 has no bit 0, and port C only four bits. */
const ABSENT = [0, 0x01, 0, 0, 0, 0xf0];
const RESET_HIGH = [0xff, 0xfe, 0xff, 0xff, 0xff, 0xff];

export const PORTS = PORT_NAMES.map((name, port) =>
  defineRegister('file', 7 + port, `PORT${name}`, `Port ${name}`, { bank: name === 'C' ? 6 : 0, reset: RESET_HIGH[port], readOnly: ABSENT[port] }),
);
export const DIRECTIONS = PORT_NAMES.map((name, port) =>
  defineRegister('file', 7 + port, `IOC${name}`, `Port ${name} direction: 1 is input`, { bank: 4, reset: RESET_HIGH[port], readOnly: ABSENT[port] }),
);
export const PULL_UPS = PORT_NAMES.map((name, port) =>
  defineRegister('file', 7 + port, `P${name}PHCR`, `Port ${name} pull-ups: 1 is on`, { bank: 5, readOnly: ABSENT[port] }),
);
export const OPEN_DRAINS = PORT_NAMES.slice(0, 5).map((name, port) =>
  defineRegister('file', 7 + port, `P${name}ODCR`, `Port ${name} open drains: 1 is on`, { bank: 6, readOnly: ABSENT[port] }),
);

/** A bit for each of INT0 to INT7. */
function forEachPin(prefix: string, summary: string): Record<string, FieldRow> {
  return Object.fromEntries(Array.from({ length: 8 }, (_, n): [string, FieldRow] => [prefix + n, [n, `INT${n} ${summary}`]]));
}

export const RBSR = defineRegister('file', 0x5, 'RBSR', 'Bank select; BANK sets it from any bank', { bank: 0, readOnly: 0xf8 }, {
  RAM_BANK: [0, 'the bank of 0x05–0x0F and of 0x20–0x3F', 3],
});
export const SCCR = defineRegister('file', 0xc, 'SCCR', 'System clock', { bank: 0, reset: 0x09, readOnly: 0x86 }, {
  CPUS: [0, '1 runs on the main clock; 0 on the sub-clock, with the main one stopped'],
  IDLE: [3, 'SLEP enters idle mode instead of sleep'],
  CLK: [4, 'the PLL gives Fs × 122, 61, 61/2, 61/4, 244, 366, 488 or 488', 3],
});
export const TWTCR = defineRegister('file', 0xd, 'TWTCR', 'TCC and watchdog', { bank: 0 }, {
  TPSR: [0, 'TCC counts every 2 << n clocks', 3],
  TCCS: [3, 'TCC counts the sub-clock'],
  WPSR: [4, 'the watchdog period is multiplied by 1 << n', 3],
  WDTE: [7, 'the watchdog is on'],
});
export const IMR = defineRegister('file', 0xe, 'IMR', 'Interrupt mask: 1 allows', { bank: 0 }, {
  TCIE: [0, 'TCC overflow'],
  EXIE8: [1, 'INT8'],
  EXIE9: [2, 'INT9'],
  URTIE: [3, 'UART'],
  SPIIE: [4, 'SPI'],
  ADIE: [5, 'ADC'],
  LVDIE: [6, 'low voltage'],
  T1IE: [7, 'timer 1'],
});
export const ISR = defineRegister('file', 0xf, 'ISR', 'Interrupt flags', { bank: 0 }, {
  TCIF: [0, 'TCC overflowed'],
  EXIF8: [1, 'an edge on INT8, which is P82'],
  EXIF9: [2, 'an edge on INT9, which is P83'],
  URTIF: [3, 'the UART is done'],
  SPIIF: [4, 'an SPI transfer is done'],
  ADIF: [5, 'a conversion is done'],
  LVDIF: [6, 'the voltage is low'],
  T1IF: [7, 'timer 1'],
});

export const LCDCR = defineRegister('file', 0x5, 'LCDCR', 'LCD control', { bank: 1 }, {
  LCDF: [0, 'frame rate: about 64, 58, 54 or 70 Hz', 2],
  LCD_DUTY: [2, 'static, 1/3, 1/4 or 1/8', 2],
  LCD_BIAS: [4, '1/2, 1/3, 1/4 or 1/4', 2],
  LCDTYPE: [6, '0 for waveform A, 1 for B'],
  LCDEN: [7, 'the LCD is on'],
});
export const LCDAR = defineRegister('file', 0x6, 'LCDAR', 'The segment that LCDBR reaches, 0 to 22', { bank: 1, readOnly: 0xe0 });
export const LCDBR = defineRegister('file', 0x7, 'LCDBR', 'The dots of that segment, a bit for each common', { bank: 1 });
export const LCDVCR = defineRegister('file', 0x8, 'LCDVCR', 'LCD voltage and clock', { bank: 1, reset: 0x1f, readOnly: 0xe0 }, {
  LCDVC: [0, 'contrast; 7 swings over the whole supply', 3],
  LCDC: [3, 'without a sub-clock, the LCD runs on Fc / (512 >> n)', 2],
});
export const LCDCCR = defineRegister('file', 0x9, 'LCDCCR', 'The pins that are COM0 to COM7', { bank: 1 });
export const LCDSCR = ['0 to SEG7', '8 to SEG15', '16 to SEG22'].map((range, n) =>
  defineRegister('file', 0xa + n, `LCDSCR${n}`, `The pins that are SEG${range}`, { bank: 1, readOnly: n === 2 ? 0x80 : 0 }),
);
export const EIMR = defineRegister('file', 0xe, 'EIMR', 'Mask of the pin interrupts: 1 allows', { bank: 1 }, forEachPin('EXIE', 'may interrupt'));
export const EISR = defineRegister('file', 0xf, 'EISR', 'Flags of INT0–INT3 on P74–P77, and INT4–INT7 on PB0–PB3', { bank: 1 }, forEachPin('EXIF', 'had its edge'));

export const T1CR = defineRegister('file', 0x5, 'T1CR', 'Timer 1 control', { bank: 2 }, {
  T1P: [0, 'it counts every 2 << n clocks', 3],
  T1MS: [3, '0 timer, 1 T1OUT, 2 and 3 capture on a rise or a fall, 4 UART rate, 5 to 7 PWM', 3],
  TIS: [6, 'in PWM, both timers interrupt on 0 the period, 1 the duty, 2 or 3 both', 2],
});
export const TSR = defineRegister('file', 0x6, 'TSR', 'Timer status', { bank: 2 }, {
  T1OC: [0, "the level of timer 1's output flip-flop"],
  T1OMS: [1, 'timer 1 runs once'],
  T1S: [2, 'timer 1 runs'],
  T2CSS: [3, 'timer 2 counts the sub-clock'],
  T1CSS: [4, 'timer 1 counts 0 the main clock, 1 the sub-clock, 2 or 3 T1CK', 2],
  TRCB: [6, 'T1PD and T2PD read as the counts'],
  T1MOD: [7, 'the timers are one of 16 bits, with timer 1 as the high byte'],
});
export const T1PD = defineRegister('file', 0x7, 'T1PD', 'Timer 1 period', { bank: 2, isVolatile: true });
export const T1TD = defineRegister('file', 0x8, 'T1TD', 'Timer 1 duty', { bank: 2 });
export const T2CR = defineRegister('file', 0x9, 'T2CR', 'Timer 2 control', { bank: 2 }, {
  T2P: [0, 'it counts every 2 << n clocks', 3],
  T2MS: [3, '0 timer, 1 SPI rate, 2 or 3 PWM', 2],
  T2S: [5, 'timer 2 runs'],
  T2IE: [6, 'timer 2 may interrupt'],
  T2IF: [7, "timer 2's interrupt flag"],
});
export const T2PD = defineRegister('file', 0xa, 'T2PD', 'Timer 2 period', { bank: 2, isVolatile: true });
export const T2TD = defineRegister('file', 0xb, 'T2TD', 'Timer 2 duty', { bank: 2 });
export const SPIS = defineRegister('file', 0xc, 'SPIS', 'SPI status', { bank: 2, readOnly: 0x13 }, {
  RBF: [0, 'SPIR holds a byte that was not read'],
  OD4: [2, 'SCK is open drain'],
  OD3: [3, 'SO is open drain'],
  TD: [5, 'SO takes its idle level after 8, 16, 24 or 32 clocks', 2],
  DORD: [7, 'the low bit goes first'],
});
export const SPIC = defineRegister('file', 0xd, 'SPIC', 'SPI control', { bank: 2 }, {
  SBRS: [0, 'master at Fosc / (2 << n) up to 4, or 5 by timer 2; slave 6 with /SS, 7 without', 3],
  SDOC: [3, 'SO idles low'],
  SSE: [4, '1 starts a byte, and stays until it is done'],
  SRO: [5, 'a slave received a byte before SPIR was read'],
  SPIE: [6, 'the SPI is on'],
  CES: [7, '0 shifts out on a rise and in on a fall; 1 the reverse'],
});
export const SPIR = defineRegister('file', 0xe, 'SPIR', 'The byte received; reading clears RBF', { bank: 2, isVolatile: true });
export const SPIW = defineRegister('file', 0xf, 'SPIW', 'The byte to send', { bank: 2 });

export const URC = defineRegister('file', 0x5, 'URC', 'UART control', { bank: 3, readOnly: 0x02, keptByWatchdog: 0x80 }, {
  TXE: [0, 'the transmitter is on'],
  UTBE: [1, 'URTD is empty'],
  BRATE: [2, 'Fc / 16 / (13 << n) baud up to 5, or 6 by timer 1', 3],
  UMODE: [5, '7, 8 or 9 data bits', 2],
  URTD8: [7, 'the ninth bit to send'],
});
export const URS = defineRegister('file', 0x6, 'URS', 'UART status', { bank: 3, readOnly: 0x82, keptByWatchdog: 0x80 }, {
  RXE: [0, 'the receiver is on'],
  URBF: [1, 'URRD holds a character'],
  FMERR: [2, 'a framing error'],
  OVERR: [3, 'an overrun'],
  PRERR: [4, 'a parity error'],
  PRE: [5, 'there is a parity bit'],
  EVEN: [6, 'the parity is even'],
  URRD8: [7, 'the ninth bit received'],
});
export const URRD = defineRegister('file', 0x7, 'URRD', 'The character received', { bank: 3, readOnly: 0xff, keptByWatchdog: 0xff, isVolatile: true });
export const URTD = defineRegister('file', 0x8, 'URTD', 'The character to send', { bank: 3, keptByWatchdog: 0xff });
export const ADCR = defineRegister('file', 0x9, 'ADCR', 'ADC control', { bank: 3 }, {
  ADIS: [0, 'the input, AD0 to AD11', 4],
  ADCK: [4, 'the clock is Fc / 4, 16, 32 or 64', 2],
  ADP: [6, "the ADC's power"],
  ADRUN: [7, '1 starts a conversion, and stays until it is done'],
});
export const ADICH = defineRegister('file', 0xa, 'ADICH', 'ADC inputs and reference', { bank: 3, readOnly: 0x30 }, {
  ADE_HIGH: [0, 'the pins that are AD8 to AD11', 4],
  ADREF: [6, 'the reference is P84 instead of the supply'],
  CALI: [7, 'offset calibration is on'],
});
export const ADICL = defineRegister('file', 0xb, 'ADICL', 'The pins that are AD0 to AD7', { bank: 3 });
export const ADDH = defineRegister('file', 0xc, 'ADDH', 'Bits 11–4 of the result', { bank: 3, readOnly: 0xff });
export const ADDL = defineRegister('file', 0xd, 'ADDL', 'The rest of the result, and the offset', { bank: 3, readOnly: 0x0f }, {
  ADD_LOW: [0, 'bits 3–0 of the result', 4],
  VOF: [4, 'the offset, in steps of 2', 3],
  SIGN: [7, 'the offset is positive'],
});
export const EIESH = defineRegister('file', 0xe, 'EIESH', 'Edges of INT0 to INT7', { bank: 3 }, forEachPin('EIES', 'takes a rise instead of a fall'));
export const EIESL = defineRegister('file', 0xf, 'EIESL', 'Edges of INT8 and INT9, and wake-up', { bank: 3, readOnly: 0xe0 }, {
  EIES8: [0, 'INT8 takes a rise instead of a fall'],
  EIES9: [1, 'INT9 takes a rise instead of a fall'],
  INTWK8: [2, 'INT8 wakes the chip'],
  INTWK9: [3, 'INT9 wakes the chip'],
  ADWK: [4, 'the end of a conversion wakes the chip'],
});

export const LEDDCR = defineRegister('file', 0x5, 'LEDDCR', 'The pins of port 9 that drive LEDs directly', { bank: 4 });
export const WBCR = defineRegister('file', 0x6, 'WBCR', 'Watch timer and buzzer', { bank: 4 }, {
  BSSB: [0, 'the buzzer sounds at 0.5, 1, 2 or 4 kHz', 2],
  BUZE: [2, 'P91 is the buzzer'],
  WTSSB: [3, 'the interval is 1 s, 0.5 s, 0.25 s or 3.91 ms', 2],
  WTIF: [5, "the watch timer's interrupt flag"],
  WTIE: [6, 'the watch timer runs, and may interrupt'],
  WTCS: [7, 'both use the sub-clock instead of the main clock / 256'],
});
export const WKCR = defineRegister('file', 0xf, 'WKCR', 'Wake-up by INT0 to INT7', { bank: 4 }, forEachPin('INTWK', 'wakes the chip'));

export const URC2 = defineRegister('file', 0x6, 'URC2', 'UART pins', { bank: 5, readOnly: 0xd7 }, {
  UINVEN: [3, 'TX and RX are inverted'],
  UARTE: [5, 'PB4 is RX and PB5 is TX'],
});
export const LVRCR = defineRegister('file', 0x6, 'LVRCR', "Low-voltage reset, on ELAN's in-circuit emulator alone", { bank: 6, readOnly: 0xf8 }, {
  LVRS: [0, 'at 2.6, 3.3 or 3.9 V', 2],
  LVREN: [2, 'it is on'],
});

export const REGISTERS = [
  R0, R1, R2, R3, R4,
  RBSR, ...PORTS.slice(0, 5), SCCR, TWTCR, IMR, ISR,
  LCDCR, LCDAR, LCDBR, LCDVCR, LCDCCR, ...LCDSCR, EIMR, EISR,
  T1CR, TSR, T1PD, T1TD, T2CR, T2PD, T2TD, SPIS, SPIC, SPIR, SPIW,
  URC, URS, URRD, URTD, ADCR, ADICH, ADICL, ADDH, ADDL, EIESH, EIESL,
  LEDDCR, WBCR, ...DIRECTIONS, WKCR,
  URC2, ...PULL_UPS,
  LVRCR, ...OPEN_DRAINS, PORTS[5],
];
