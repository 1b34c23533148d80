import * as R from './registers.js';
import { cellOf, COMMON_RAM } from '../../isa/core.js';
import { defineDevice, type PinRule, type PullUp } from '../../isa/device.js';
import { INSTRUCTIONS } from '../../isa/instructions.js';
import { defineOption } from '../../isa/options.js';
import { legsOf, pinsOf } from '../../isa/pins.js';
import { bitOf } from '../../isa/registers.js';
import { REGULATOR_VOLTS, SUPPLY_VOLTS } from '../../sim/circuit/voltage.js';

const [USB, PS2] = [1, 2];
/** P94 is input only, with neither a pull-up nor a sink. */
const PORT9_PADS = pinsOf('P90-P93 P95 P96');
const WEAK = { volts: REGULATOR_VOLTS, ohms: 25_000 };
const STRONG = { volts: SUPPLY_VOLTS, ohms: 2200 };

const USB_LINES = pinsOf('P74 P75');
/** Of PWM and pattern detection. */
export const CHANNEL_PINS = pinsOf('P92 P93');
/** R10–R13, where pattern detection leaves its counts. */
export const PATTERN_CELLS = count(4, COMMON_RAM);
export const EEPROM_CELLS = count(4, cellOf(0x2c, 3));

function count(length: number, from: number): number[] {
  return Array.from({ length }, (_, index) => from + index);
}

// prettier-ignore
export const EM78M611E = defineDevice({
  name: 'EM78M611E',
  models: { EM78M611ED: [], EM78M611EA: ['ADC', 'EEPROM'] },
  peripheralUses: [
    { peripheral: 'ADC', field: R.ERA.ADC_START, values: [1] },
    // Read, write and erase. The fourth command turns it off.
    { peripheral: 'EEPROM', field: R.RA.EE_COMMAND, values: [0, 1, 2] },
  ],
  romWords: 6144,
  banks: 4,
  stackDepth: 8,
  instructions: INSTRUCTIONS,
  vectors: { reset: 0, interrupt: 1 },
  registers: R.REGISTERS,
  extra: R.IOCA.EXTRA,
  hardwareCells: [{ cells: PATTERN_CELLS, when: R.IOCA.PATTERN_ON }, { cells: EEPROM_CELLS }],
  ports: ['P50-P57', 'P60-P67', 'P70-P72 P74-P77', 'P80-P87', 'P90-P96'].map((pins, port) => ({
    pins: pinsOf(pins),
    data: R.PORTS[port],
    direction: R.DIRECTIONS[port],
    volts: port === R.PORT7 ? SUPPLY_VOLTS : REGULATOR_VOLTS,
  })),
  inputs: [
    { pins: USB_LINES, when: [[R.USB_MODE, 1]] },
    { pins: CHANNEL_PINS, when: [[R.IOCA.PATTERN_ON, 1]] },
    { pins: pinsOf('P94') },
  ],
  pullUps: [
    { pins: pinsOf('P50-P57'), ...WEAK, when: [[R.IOCE.NO_PULLUP5, 0]] },
    { pins: pinsOf('P60-P67'), ...WEAK, when: [[R.IOCE.NO_PULLUP6, 0]] },
    { pins: pinsOf('P80-P87'), ...WEAK, when: [[R.IOCE.NO_PULLUP8, 0]] },
    ...PORT9_PADS.map((pin): PullUp => ({ pins: [pin], ...WEAK, when: [[bitOf(R.IOCD, pin & 7), 0]] })),
    { pins: pinsOf('P74-P77'), ...STRONG, when: [[R.IOCA.IO_MODE, PS2]] },
    { pins: pinsOf('P75'), volts: REGULATOR_VOLTS, ohms: 1500, when: [[R.IOCA.IO_MODE, USB]], option: 'usbPullUp' },
    { pins: pinsOf('P76 P77'), ...STRONG, when: [[R.USB_MODE, 1], [R.IOCA.NO_PULLUP_P76_P77, 0]] },
  ],
  ledSinks: [
    { pins: pinsOf('P70-P72') },
    { pins: pinsOf('P76 P77'), when: [[R.CONT.LED_P76_P77, 1]] },
    ...PORT9_PADS.map((pin): PinRule => ({ pins: [pin], when: [[bitOf(R.IOCC, pin & 7), 1]] })),
  ],
  packages: {
    qfp44: legsOf('P91-P96 VNN P50-P57 P80-P87 P60-P67 P72 P71 P70 P77 P76 VDD OSCI OSCO VSS V3.3 P74 P75 P90'),
    dip40: legsOf('VSS V3.3 P74 P75 P90-P94 VNN P50-P57 P80-P87 P60-P67 P72 P71 P70 VDD OSCI OSCO'),
    pin24: legsOf('OSCO VSS V3.3 P74 P75 P92-P94 VNN P54-P57 P60-P66 P77 P76 VDD OSCI'),
    pin20: legsOf('P56 P57 P60-P62 P77 P76 VDD OSCI OSCO VSS V3.3 P74 P75 P92-P94 VNN P54 P55'),
  },
  packageOf: (options) => (options.package === 40 ? 'dip40' : 'qfp44'),
  options: [
    defineOption('frequency', 'FREQUENCY', [12, 6], 6, 'Resonator, in MHz'),
    defineOption('startup', 'OST', [0.5, 2, 8, 16], 2, 'Start-up time and shortest watchdog period, in ms'),
    defineOption('protect', '/PROTECT', [true, false], false, 'Read protection; no effect on a run'),
    defineOption('user-id', 'ID', count(512, 0), 0, 'User ID; no effect on a run'),
    { ...defineOption('package', 'PACKAGE', [40, 40, 44, 44], 44, 'Pin count; the package of a board that names none'), undefinedCodes: [0, 2] },
    defineOption('usb-pull-up', '/R.S.', [true, false], true, 'USB mode connects the pull-up to D− (/R.S. = 0)'),
    defineOption('adc-halt', '/AD HOLD', [true, false], false, 'The CPU halts during a conversion (/AD_Hold = 0)'),
    defineOption('ep2', ['EP2 DIR', 'EP2 ENABLE'], ['off', 'off', 'out', 'in'], 'in', 'Direction of endpoint 2'),
    defineOption('ep2-size', 'EP2 MAXSIZE', count(8, 1), 8, 'Packet size of endpoint 2'),
  ],
  cdsOptions: [
    'Frequency:1', 'OST 0:1', 'OST 1:0', '/R.S.:0', '/AD Hold:1', 'ADEN:1', 'EEpromEN:1', 'IC Type:0',
    'RESERVED:1', 'Package 0:1', 'Package 1:1', 'RESERVED:0', 'RESERVED:1', 'EP2 Enable:1', 'EP2 DIR:1',
    'EP2 Maxsize 0:1', 'EP2 Maxsize 1:1', 'EP2 Maxsize 2:1',
  ],
  interrupts: { flags: R.RF, mask: R.IOCF, areOn: R.CONT.INT_ON, entryCycles: 1 },
  tcc: { count: R.R1, prescaler: R.CONT.TCC_PRESCALER, flag: R.RF.TCC_IF },
  watchdog: { on: R.IOCE.WDT_ON, prescaler: R.CONT.WDT_PRESCALER },
  power: {
    volts: [2.2, 3.0],
    // The figure for 256 kHz bounds the slower clocks too.
    microamps: { normal: { 6: 10_000, 12: 20_000 }, dualClock: 250, powerDown: 100 },
    run: R.IOCE.RUN,
    slowClock: { off: R.IOCE.NO_DUAL_CLOCK, rate: R.IOCA.SLOW_CLOCK, hertz: [500, 4000, 32_000, 256_000] },
  },
  usb: {
    lines: USB_LINES,
    mode: R.IOCA,
    fifoAddress: R.RD,
    fifoData: R.RE,
    ep0: { flag: R.RF.EP0_IF, full: R.RC.EP0_W, ready: R.RC.EP0_R, stall: R.RC.STALL },
  },
});
