// The two specifications give the same core, registers, vectors, pins and options. Only wake-up by the SPI differs.
import { ANALOG_PINS, byBit, LCD_PINS, REFERENCE_PIN, RESET_PIN } from './pins.js';
import * as R from './registers.js';
import { BYTE, STATUS } from '../../isa/core.js';
import { type Clocking, defineDevice, type DeviceDescription, type PullUp } from '../../isa/device.js';
import { bankInstruction, LONG_JUMPS, unpagedInstructions } from '../../isa/instructions.js';
import { type CodeOptions, defineOption, withPlainBits } from '../../isa/options.js';
import { legsOf, pinsOf } from '../../isa/pins.js';
import { ACCUMULATOR } from '../../isa/registers.js';
import { SUPPLY_VOLTS } from '../../sim/circuit/voltage.js';

const SHORT_LIST = 'FSMD:1,FMMD1:0,FMMD0:1,ENWDTB:1,HLFS:1,Target Power:0,FCB1:1,FCB0:0,JMPTS:1'.split(',');
/** What eUIDE writes for an EM78P520N project that has 40 options. */
const OTHER_LIST = 'Target Power:0,FMMD0:1,FMMD1:0,FSMD:1,ENWDT:1,FCB1:1,FCB0:0,TSE2:1,HLFS:1'.split(',');

const LEGS_44 = 'P74-P77 VDD VSS OSCO OSCI TEST PC2 PC3 P81-P87 P90-P97 PA0-PA7 PB0-PB3 P70-P73 PB4 PB5';

// prettier-ignore
const OPTIONS = [
  defineOption('oscillator', ['FMMD0', 'FMMD1', 'FSMD'], ['rc+rc', 'crystal+rc', 'pll+rc', 'pll+rc', 'rc+crystal', 'crystal+crystal', 'pll+crystal', 'crystal'], 'crystal+crystal', 'The main clock, and the sub-clock if there is one'),
  defineOption('crystal', ['FCB0', 'FCB1'], ['0.1-1', '1-6', '6-12', '12-20'], '6-12', 'The range of the main crystal, in MHz'),
  defineOption('reset-clock', 'HLFS', ['sub', 'main'], 'main', 'The clock that the CPU starts on'),
  defineOption('watchdog', 'ENWDTB', [true, false], false, 'The watchdog can run (ENWDTB = 0)'),
  defineOption('reset-pin', 'RESETEN', [true, false], false, 'P81 is /RESET (RESETEN = 0)'),
  { ...defineOption('reset-volts', ['LVR0', 'LVR1', 'LVREN'], [0, 0, 0, 0, 2.6, 3.3, 3.9, 3.9], 0, 'The low-voltage reset; 0 is none'), undefinedCodes: [7] },
];

const PORT_PINS = ['P70-P77', 'P81-P87', 'P90-P97', 'PA0-PA7', 'PB0-PB7', 'PC0-PC3'].map(pinsOf);
/** 75 µA at 5 V. */
const PULL_UP_OHMS = 66_667;
/** Of the LCD's voltage divider. */
const LCD_OHMS = 80_000;

/** The LCD takes a pin's pull-up away, and holds the pin at the supply while it is off. */
const PULL_UPS: PullUp[] = [
  ...LCD_PINS.map(({ pins, when }): PullUp => ({
    pins,
    when: [...when, [R.LCDCR.LCDEN, 0]],
    volts: 'supply',
    ohms: LCD_OHMS,
  })),
  ...PORT_PINS.flatMap((pins, port) => byBit(pins, [R.PULL_UPS[port]], pins[0] & 7)).map(
    ({ pins, when }): PullUp => {
      const [[lcdBit] = []] = LCD_PINS.find((rule) => rule.pins[0] === pins[0])?.when ?? [];
      return { pins, when: lcdBit ? [...when, [lcdBit, 0]] : when, volts: 'supply', ohms: PULL_UP_OHMS };
    },
  ),
];

const SUB_HERTZ = 32_768;
const PLL = {
  rate: R.SCCR.CLK,
  hertz: [122, 61, 61 / 2, 61 / 4, 244, 366, 488, 488].map((factor) => factor * SUB_HERTZ),
};
/** For a board that gives none: by the option `crystal`, and with the 51 kΩ of the specification. */
const USUAL_MEGAHERTZ: Record<string, number> = {
  '0.1-1': 0.455,
  '1-6': 4,
  '6-12': 8,
  '12-20': 16,
  rc: 2.2221,
};

function clocking({ oscillator, crystal }: CodeOptions): Clocking {
  const delays = { startupMs: 16.5, wakeMs: 0.2 };
  const [main] = String(oscillator).split('+');
  if (main === 'pll') return { ...delays, megahertz: PLL.hertz[0] / 1e6, pll: PLL };
  if (main === 'rc') return { ...delays, megahertz: USUAL_MEGAHERTZ.rc, range: [0.1, 2.7] };
  const [lowest, highest] = String(crystal).split('-').map(Number);
  return { ...delays, megahertz: USUAL_MEGAHERTZ[String(crystal)], range: [lowest, highest] };
}

const SHARED: Omit<DeviceDescription, 'name' | 'models' | 'options'> = {
  romWords: 8192,
  hasPageBits: false,
  banks: 8,
  bankSelect: { ram: R.RBSR.RAM_BANK, registers: R.RBSR.RAM_BANK, enable: R.R4.BNC },
  stackDepth: 8,
  instructions: [
    // JMP, CALL and the returns take one cycle.
    ...unpagedInstructions('TBL', 'IOW', 'IOR', 'CONTW', 'CONTR').map((row) =>
      row.transfer ? { ...row, cycles: 1 } : row,
    ),
    ...LONG_JUMPS,
    bankInstruction(0x1e00, 8),
  ],
  vectors: {
    reset: 0,
    sources: [
      { vector: 0x03, flag: R.ISR.TCIF, enable: R.IMR.TCIE },
      ...R.EISR.fields.map((flag, pin) => ({ vector: 0x06, flag, enable: R.EIMR.fields[pin] })),
      { vector: 0x06, flag: R.ISR.EXIF8, enable: R.IMR.EXIE8 },
      { vector: 0x06, flag: R.ISR.EXIF9, enable: R.IMR.EXIE9 },
      { vector: 0x09, flag: R.WBCR.WTIF, enable: R.WBCR.WTIE },
      { vector: 0x0c, flag: R.ISR.T1IF, enable: R.IMR.T1IE },
      { vector: 0x0f, flag: R.T2CR.T2IF, enable: R.T2CR.T2IE },
      { vector: 0x12, flag: R.ISR.ADIF, enable: R.IMR.ADIE },
      { vector: 0x15, flag: R.ISR.URTIF, enable: R.IMR.URTIE },
      { vector: 0x18, flag: R.ISR.SPIIF, enable: R.IMR.SPIIE },
      { vector: 0x1b, flag: R.ISR.LVDIF, enable: R.IMR.LVDIE },
    ],
  },
  interrupts: {
    flags: R.ISR,
    mask: R.IMR,
    saves: [{ location: ACCUMULATOR, mask: BYTE }, { location: STATUS, mask: 0x1f }, R.RBSR],
    entryCycles: 1,
  },
  registers: R.REGISTERS,
  ports: PORT_PINS.map((pins, port) => ({
    pins,
    data: R.PORTS[port],
    direction: R.DIRECTIONS[port],
    openDrain: R.OPEN_DRAINS[port],
    volts: SUPPLY_VOLTS,
  })),
  inputs: [
    ...byBit(ANALOG_PINS, [R.ADICL, R.ADICH]),
    { pins: [REFERENCE_PIN], when: [[R.ADICH.ADREF, 1]] },
    { pins: [RESET_PIN], option: 'resetPin' },
    ...LCD_PINS,
  ],
  pullUps: PULL_UPS,
  ledSinks: byBit(pinsOf('P90-P97'), [R.LEDDCR]),
  watchdog: { on: R.TWTCR.WDTE, prescaler: R.TWTCR.WPSR, option: 'watchdog' },
  power: {
    volts: [2.0, 2.1],
    // Those with the watchdog on.
    microamps: {
      normal: { 4: 1480, 16: 3450 },
      dualClock: 21.4,
      idle: 10.3,
      powerDown: 6.6,
      areTypical: true,
    },
    clocking,
    idle: R.SCCR.IDLE,
    slowClock: { off: R.SCCR.CPUS, hertz: [SUB_HERTZ] },
  },
  packages: {
    lqfp48: legsOf(`${LEGS_44} PB6 PB7 PC0 PC1`),
    qfp44: legsOf(LEGS_44),
    pin32: legsOf('VSS OSCO OSCI TEST PC2 PC3 P81 P84 P90-P97 PA3-PA7 PB0-PB2 P73 PB4 PB5 P74-P77 VDD'),
  },
  cdsOptions: SHORT_LIST,
  optionAliases: { ENWDT: 'ENWDTB' },
};

export const EM78P510N = defineDevice({
  ...SHARED,
  name: 'EM78P510N',
  models: { EM78P510N: [] },
  options: withPlainBits(OPTIONS, SHORT_LIST),
});

const LISTS = { jmpts: SHORT_LIST, tse2: OTHER_LIST };
const LIST_SUMMARY = "Which of ELAN's two lists a `.cds` file has, by the entry that the other lacks";

export const EM78P520N = defineDevice({
  ...SHARED,
  name: 'EM78P520N',
  models: { EM78P520N: [] },
  options: withPlainBits(
    [...OPTIONS, defineOption('cds-list', [], Object.keys(LISTS), 'jmpts', LIST_SUMMARY)],
    [...SHORT_LIST, 'TSE2:1'],
  ),
  cdsLists: LISTS,
});
