import { inputError } from '../diagnostics/diagnostic.js';
import { bytesToHex } from '../diagnostics/hex.js';
import { pinName } from '../isa/pins.js';
import type { Desktop } from '../parts/keyboard/desktop.js';
import { namedValue } from './named-value.js';
import type { Expectation } from './scenario-file.js';
import type { Stage } from './stage.js';
import { describeRange, inRange, type Range } from './values.js';

/** One thing that an expectation asks for. */
export interface Condition {
  expected: string;
  holds(): boolean;
  /** Completes "but …". */
  actual(): string;
  /** Uses up what it matched, so that the next expectation looks further on. */
  consume?(): void;
}

const POWER_MODES = { normal: 'normal', dualClock: 'dual-clock', powerDown: 'power-down', off: 'off' };
const SHOWN = 8;

const spaced = (bytes: Iterable<number>): string => bytesToHex(bytes, ' ') || 'none';

function equal(what: string, expected: string, read: () => string): Condition {
  return {
    expected: `${what} ${expected}`,
    holds: () => read() === expected,
    actual: () => `it is ${read()}`,
  };
}

function inside(what: string, limits: Range, read: () => number): Condition {
  return {
    expected: `${what} to be ${describeRange(limits)}`,
    holds: () => inRange(read(), limits),
    actual: () => `it is ${read()}`,
  };
}

/** The conditions that can be judged at any moment. Throws an InputError for a name that the board lacks. */
export function conditionsOf(expectation: Expectation, stage: Stage): Condition[] {
  return [...ofHost(expectation, stage), ...ofTraffic(expectation, stage), ...ofBoard(expectation, stage)];
}

function* ofHost({ text, keys, controls = {} }: Expectation, stage: Stage): Generator<Condition> {
  const desktop = (): Desktop['state'] => {
    const { host } = stage;
    return ('hid' in host ? host.hid : host).desktop.state;
  };
  if (text !== undefined) yield equal('the text', JSON.stringify(text), () => JSON.stringify(desktop().text));
  if (keys) {
    const list = (names: string[]): string =>
      `[${names
        .map((name) => name.toLowerCase())
        .sort()
        .join(', ')}]`;
    yield equal('the keys down to be', list(keys), () => list(desktop().keys));
  }
  for (const [name, limits] of Object.entries(controls)) {
    const read = (): number => (Object.hasOwn(desktop().controls, name) ? desktop().controls[name] : NaN);
    const known = (): string => Object.keys(desktop().controls).join(', ') || 'none';
    const actual = (): string =>
      Number.isNaN(read()) ? `no report has had it; the controls so far are: ${known()}` : `it is ${read()}`;
    yield { ...inside(`the control ${name}`, limits, read), actual };
  }
}

function* ofTraffic({ report, reports, ps2, warning }: Expectation, stage: Stage): Generator<Condition> {
  // Without the host, "none came" would pass for the wrong reason.
  if (report || reports) void stage.usbHost;
  if (ps2) void stage.ps2Host;

  if (reports) yield inside('the number of reports', reports, () => stage.reports.length);
  if (report) {
    const index = (): number => stage.reports.findIndex((data) => spaced(data) === spaced(report));
    yield {
      expected: `the report ${spaced(report)}`,
      holds: () => index() >= 0,
      actual: () =>
        stage.reports.length === 0
          ? 'none came'
          : `the last were ${stage.reports.slice(-SHOWN).map(spaced).join(', ')}`,
      consume: () => stage.reports.splice(0, index() + 1),
    };
  }
  if (ps2) {
    yield {
      expected: ps2.length === 0 ? 'no PS/2 bytes' : `the PS/2 bytes ${spaced(ps2)}`,
      holds: () => spaced(stage.ps2Bytes.slice(0, ps2.length || 1)) === spaced(ps2),
      actual: () => `${spaced(stage.ps2Bytes.slice(0, ps2.length + SHOWN))} came`,
      consume: () => stage.ps2Bytes.splice(0, ps2.length),
    };
  }
  if (warning) {
    yield {
      expected: `the warning ${warning}`,
      holds: () => stage.warnings.some(({ code }) => code === warning),
      actual: () =>
        stage.warnings.length === 0
          ? 'there was none'
          : `there was only ${stage.warnings.map(({ code }) => code).join(', ')}`,
    };
  }
}

function* ofBoard(
  { pin = {}, led = {}, value = {}, part = {}, power, eeprom }: Expectation,
  { board }: Stage,
): Generator<Condition> {
  for (const [name, high] of Object.entries(pin)) {
    const found = board.pin(name);
    const word = (level: boolean): string => (level ? 'high' : 'low');
    const { nets } = board.circuit;
    const read = (): string => (Number.isNaN(nets.volts(found)) ? 'floating' : word(nets.isHigh(found)));
    yield equal(`${pinName(found)} to be`, word(high), read);
  }
  for (const [name, lit] of Object.entries(led)) {
    const read = board.part(name).readings?.lit;
    if (!read) throw inputError('unknown-part', `'${name}' is no LED`);
    yield equal(`the LED ${name} to be`, lit ? 'on' : 'off', () => (read() ? 'on' : 'off'));
  }
  for (const [name, limits] of Object.entries(value)) yield inside(name, limits, namedValue(board, name));
  for (const [name, readings] of Object.entries(part)) {
    for (const [reading, wanted] of Object.entries(readings)) {
      yield equal(`${reading} of ${name} to be`, JSON.stringify(wanted), () =>
        JSON.stringify(board.read(name, reading)),
      );
    }
  }
  if (power) yield equal('the power mode', power, () => POWER_MODES[board.chip.power.mode]);
  if (eeprom) yield equal('the EEPROM to hold', spaced(eeprom), () => spaced(board.chip.eeprom.cells));
}
