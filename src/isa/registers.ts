/**
 * `file` is what ordinary instructions address. `extra` replaces addresses 0x0A–0x0E of the file while
 * IOCA's EXTRA bit is set. `control` is reached with IOR and IOW, or CONTR and CONTW.
 */
export type Space = 'file' | 'extra' | 'control';

export interface Field {
  name: string;
  /** The lowest bit. */
  bit: number;
  width: number;
  summary: string;
}

export interface Register {
  /** The specification's name. */
  name: string;
  /** The name that the built-in header gives it as well. */
  alias: string;
  space: Space;
  address: number;
  reset: number;
  summary: string;
  fields: readonly Field[];
}

type FieldRow = [bit: number, name: string, summary: string, width?: number];

function register(
  space: Space,
  address: number,
  names: string,
  reset: number,
  summary: string,
  rows: FieldRow[] = [],
): Register {
  const [name, alias = name] = names.split(' ');
  const fields = rows.map(([bit, field, text, width = 1]) => ({ name: field, bit, width, summary: text }));
  return { name, alias, space, address, reset, summary, fields };
}

const PORTS = [5, 6, 7, 8, 9];

const INTERRUPTS: FieldRow[] = [
  [0, 'TCC', 'TCC passed from FF to 00'],
  [1, 'EP0', 'a SETUP for firmware arrived'],
  [2, 'SUSPEND', 'the bus was idle for 3 ms'],
  [3, 'RESET', 'the host reset the bus'],
  [4, 'PORT7', 'an input differs from the last read of port 7'],
  [5, 'SE1', 'a pulse on P92 passed its threshold'],
  [6, 'SE2', 'a pulse on P93 passed its threshold'],
  [7, 'RESUME', 'the host ended suspend in dual clock mode'],
];

/** The one table that the chip, the header, the disassembler, the debugger and the reference pages use. */
export const REGISTERS: readonly Register[] = [
  register('file', 0x0, 'R0 INDIRECT', 0x00, 'The register that R4 points at'),
  register('file', 0x1, 'R1 TCC', 0x00, 'Timer count'),
  register('file', 0x2, 'R2 PCL', 0x00, 'Program counter, low byte'),
  register('file', 0x3, 'R3 STATUS', 0x18, 'Flags and ROM page', [
    [0, 'C', 'carry; after a subtraction, no borrow'],
    [1, 'DC', 'carry out of the low nibble'],
    [2, 'Z', 'the result was zero'],
    [3, 'P', '0 after power-down'],
    [4, 'T', '0 after a watchdog time-out'],
    [5, 'PS0', 'page, bit 0'],
    [6, 'PS1', 'page, bit 1'],
    [7, 'PS2', 'page, bit 2'],
  ]),
  register('file', 0x4, 'R4 RSR', 0x00, 'RAM bank and indirect address', [
    [0, 'POINTER', 'the address that R0 reaches', 6],
    [6, 'BK0', 'bank, bit 0'],
    [7, 'BK1', 'bank, bit 1'],
  ]),
  ...PORTS.map((n) =>
    register('file', n, `R${n} PORT${n}`, 0x00, `Port ${n}: pins of inputs, latches of outputs`),
  ),
  register('file', 0xa, 'RA EE_CONTROL', 0xff, 'EEPROM command and status', [
    [0, 'EE_COMMAND', '0 read, 1 write, 2 erase, 3 disable', 2],
    [2, 'EE_OK', '0 while a command runs'],
  ]),
  register('file', 0xb, 'RB PATTERN_CONTROL', 0x00, 'Pattern detection', [
    [0, 'PATTERN_DEBOUNCE', 'samples that a change must last', 3],
    [3, 'PATTERN_RATE', 'samples are taken at Fosc / 2^n', 3],
    [6, 'SE1_HIGH', 'the last pulse on P92 was high'],
    [7, 'SE2_HIGH', 'the last pulse on P93 was high'],
  ]),
  register('file', 0xc, 'RC USB_STATUS', 0x00, 'USB endpoint status', [
    [0, 'STALL', 'endpoint 0 answers STALL'],
    [1, 'EP0_BUSY', 'an endpoint 0 data packet is on the wire'],
    [2, 'SUSPENDED', 'the bus is suspended'],
    [3, 'EP2_W', 'OUT data waits in FIFO 2'],
    [4, 'EP2_R', 'FIFO 2 is ready for an IN'],
    [5, 'EP1_R', 'FIFO 1 is ready for an IN'],
    [6, 'EP0_R', 'FIFO 0 is ready for an IN'],
    [7, 'EP0_W', 'FIFO 0 holds a SETUP or OUT data, or is locked'],
  ]),
  register('file', 0xd, 'RD FIFO_ADDRESS', 0x00, "0–2 select a FIFO's data, 0x10–0x12 its count and pointer"),
  register('file', 0xe, 'RE FIFO_DATA', 0x00, 'What RD selects'),
  register(
    'file',
    0xf,
    'RF INT_FLAGS',
    0x00,
    'Interrupt flags; firmware can only clear them',
    INTERRUPTS.map(([bit, name, summary]) => [bit, `${name}_IF`, summary]),
  ),

  register('extra', 0xa, 'ERA ADC_CONTROL', 0x1f, 'ADC channel and start', [
    [0, 'ADC_CHANNEL', '0–7 are P50–P57, 8–15 P80–P87, 16–23 P60–P67', 5],
    [7, 'ADC_START', 'set to start; clears when the result is ready'],
  ]),
  register('extra', 0xb, 'ERB ADC_LOW', 0x00, 'ADC result, bits 1–0 in bits 7–6'),
  register('extra', 0xc, 'ERC ADC_HIGH', 0x00, 'ADC result, bits 9–2'),
  register('extra', 0xd, 'ERD ADC_CLOCK', 0x00, 'ADC clock', [[0, 'ADC_RATE', '256, 128, 64 or 32 kHz', 2]]),
  register('extra', 0xe, 'ERE PWM_CONTROL', 0x01, 'PWM', [
    [0, 'PWM_PRESCALER', 'a tick is 3 × 2^n periods of Fosc', 3],
    [6, 'PWM1_ON', 'P92 follows the duty in R10'],
    [7, 'PWM2_ON', 'P93 follows the duty in R11'],
  ]),

  register('control', 0x2, 'CONT', 0x3f, 'Prescalers', [
    [0, 'WDT_PRESCALER', 'the watchdog period is the start-up time × 2^n', 3],
    [3, 'TCC_PRESCALER', 'TCC counts every 2^(n+1) cycles', 3],
    [6, 'INT_ON', 'interrupts are on; read only'],
    [7, 'LED_P76_P77', 'LED sinks on P76 and P77'],
  ]),
  ...PORTS.map((n) =>
    register('control', n, `IOC${n} DIRECTION${n}`, 0xff, `Port ${n} direction: 1 is input`),
  ),
  register('control', 0xa, 'IOCA MODE_CONTROL', 0xe0, 'Operating mode', [
    [0, 'IO_MODE', '0 detect, 1 USB, 2 PS/2, 3 USB test', 2],
    [2, 'PATTERN_ON', 'pattern detection'],
    [3, 'EXTRA', 'addresses 0x0A–0x0E reach ERA–ERE'],
    [4, 'REMOTE_WAKEUP', 'the host allows remote wake-up; read only'],
    [5, 'NO_PULLUP_P76_P77', '0 pulls P76 and P77 up in USB mode'],
    [6, 'SLOW_CLOCK', '500 Hz, 4 kHz, 32 kHz or 256 kHz', 2],
  ]),
  register('control', 0xb, 'IOCB WAKE9', 0xff, '0 lets that pin of port 9 wake the chip'),
  register('control', 0xc, 'IOCC LED9', 0x00, '1 turns on the LED sink of that pin of port 9'),
  register('control', 0xd, 'IOCD PULLUP9', 0xff, '0 turns on the pull-up of that pin of port 9'),
  register('control', 0xe, 'IOCE POWER_CONTROL', 0xd7, 'Power, watchdog and pull-ups', [
    [0, 'NO_PULLUP5', '0 pulls port 5 up'],
    [1, 'NO_PULLUP6', '0 pulls port 6 up'],
    [2, 'NO_PULLUP8', '0 pulls port 8 up'],
    [3, 'DEVICE_RESUME', 'signal resume to a suspended host'],
    [4, 'RUN', '0 powers down'],
    [5, 'WDT_ON', 'the watchdog runs'],
    [6, 'NO_PIN_WAKE', '0 lets a pin change wake the chip'],
    [7, 'NO_DUAL_CLOCK', '0 runs from the slow clock'],
  ]),
  register(
    'control',
    0xf,
    'IOCF INT_MASK',
    0x00,
    'Interrupt masks: 1 enables',
    INTERRUPTS.map(([bit, name, summary]) => [bit, `${name}_IE`, `interrupt when ${summary}`]),
  ),
];

export function registerAt(space: Space, address: number): Register | undefined {
  return REGISTERS.find((entry) => entry.space === space && entry.address === address);
}

/** Finds a register by either of its names, in any case. */
export function findRegister(name: string): Register | undefined {
  const upper = name.toUpperCase();
  return REGISTERS.find((entry) => entry.name === upper || entry.alias === upper);
}

/** For names that the code spells, where a miss is a bug. */
export function registerNamed(name: string): Register {
  const found = findRegister(name);
  if (!found) throw new Error(`no register ${name}`);
  return found;
}

function fieldNamed(name: string): Field {
  const found = REGISTERS.flatMap((entry) => entry.fields).find((field) => field.name === name);
  if (!found) throw new Error(`no field ${name}`);
  return found;
}

/** The bits of a field within its register. */
export function maskOf(name: string): number {
  const { bit, width } = fieldNamed(name);
  return ((1 << width) - 1) << bit;
}

/** A function that takes a field's value out of its register's. */
export function fieldReader(name: string): (register: number) => number {
  const { bit } = fieldNamed(name);
  const mask = maskOf(name);
  return (value) => (value & mask) >> bit;
}
