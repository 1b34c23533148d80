import { inputError, type Place } from '../diagnostics/diagnostic.js';
import { didYouMean } from '../diagnostics/suggest.js';

/** The settings that are programmed into the chip along with the ROM. */
export interface CodeOptions {
  /** The resonator, in MHz. */
  frequency: 6 | 12;
  /** The start-up time in milliseconds, which is also the watchdog's shortest period. */
  startup: 0.5 | 2 | 8 | 16;
  protect: boolean;
  userId: number;
  package: 40 | 44;
  /** Whether USB mode connects the 1.5 kΩ pull-up to D−. */
  usbPullUp: boolean;
  /** Whether the CPU halts during a conversion. */
  adcHalt: boolean;
  ep2: 'in' | 'out' | 'off';
  /** Endpoint 2's packet size in bytes. */
  ep2Size: number;
}

export const DEFAULT_OPTIONS: Readonly<CodeOptions> = {
  frequency: 6,
  startup: 2,
  protect: false,
  userId: 0,
  package: 44,
  usbPullUp: true,
  adcHalt: false,
  ep2: 'in',
  ep2Size: 8,
};

interface OptionSpelling {
  key: keyof CodeOptions;
  accepts: string;
  summary: string;
  parse(text: string): CodeOptions[keyof CodeOptions] | undefined;
}

function choice(
  key: keyof CodeOptions,
  values: (number | CodeOptions['ep2'])[],
  summary: string,
): OptionSpelling {
  const parse = (text: string): (typeof values)[number] | undefined =>
    values.find((value) => String(value) === text.replace(/\s*(mhz|ms)$/, ''));
  return { key, accepts: values.join(', '), summary, parse };
}

function onOff(key: keyof CodeOptions, summary: string): OptionSpelling {
  const parse = (text: string): boolean | undefined =>
    ['on', 'off'].includes(text) ? text === 'on' : undefined;
  return { key, accepts: 'on, off', summary, parse };
}

function range(key: keyof CodeOptions, min: number, max: number, summary: string): OptionSpelling {
  const parse = (text: string): number | undefined => {
    const value = text === '' ? NaN : Number(text);
    return Number.isInteger(value) && value >= min && value <= max ? value : undefined;
  };
  return { key, accepts: `${min} to ${max}`, summary, parse };
}

/** The options as users write them in `NAME=VALUE`. */
export const OPTION_SPELLINGS: ReadonlyMap<string, OptionSpelling> = new Map([
  ['frequency', choice('frequency', [6, 12], 'Resonator, in MHz')],
  ['startup', choice('startup', [0.5, 2, 8, 16], 'Start-up time and shortest watchdog period, in ms')],
  ['protect', onOff('protect', 'Read protection; no effect on a run')],
  ['user-id', range('userId', 0, 511, 'User ID; no effect on a run')],
  ['package', choice('package', [40, 44], 'Pin count; the package of a board that names none')],
  ['usb-pull-up', onOff('usbPullUp', 'USB mode connects the pull-up to D− (/R.S. = 0)')],
  ['adc-halt', onOff('adcHalt', 'The CPU halts during a conversion (/AD_Hold = 0)')],
  ['ep2', choice('ep2', ['in', 'out', 'off'], 'Direction of endpoint 2')],
  ['ep2-size', range('ep2Size', 1, 8, 'Packet size of endpoint 2')],
]);

/** Reads one `NAME=VALUE`. */
export function parseOption(setting: string, place?: Place): Partial<CodeOptions> {
  const [name, ...rest] = setting.split('=').map((part) => part.trim().toLowerCase());
  const spelling = OPTION_SPELLINGS.get(name);
  if (!spelling) {
    const names = [...OPTION_SPELLINGS.keys()];
    const hint = didYouMean(name, names) ?? `the options are ${names.join(', ')}`;
    throw inputError('unknown-option', `unknown code option '${name}'`, place, hint);
  }
  const value = spelling.parse(rest.join('='));
  if (value === undefined) {
    throw inputError(
      'bad-option',
      `code option '${name}' takes ${spelling.accepts}, not '${rest.join('=')}'`,
      place,
    );
  }
  return { [spelling.key]: value };
}
