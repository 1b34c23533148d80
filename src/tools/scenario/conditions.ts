import { meaningOf, type Target } from '../../analysis/names.js';
import { inputError } from '../../base/diagnostic.js';
import type { Board } from '../../board/board.js';
import { onPeer } from '../../board/describe.js';
import { asSigned, limitsOf, parseValueName, splitPrefix } from '../../board/expression.js';
import { BYTE } from '../../isa/core.js';
import { type Pin, pinName } from '../../isa/pins.js';
import { isRam } from '../../isa/registers.js';
import type { Desktop } from '../../parts/keyboard/desktop.js';
import { currentLocation, peekTarget, unwrittenBits } from '../../sim/cpu/access.js';
import { POWER_MODE_NAMES } from '../../sim/peripherals/power.js';
import { type BytePattern, formatPattern, matches } from './byte-pattern.js';
import type { Condition } from './condition.js';
import { describeUndecided, pinOf } from './pin-level.js';
import { ExpectationError, type ScenarioDriver } from './scenario-driver.js';
import type { Expectation } from './scenario-file.js';
import { describeRange, hostName, inRange, type Range } from './values.js';
import { nameOfWarning, passes, warningFilter } from './warnings.js';

/** Before it is given its board. */
type Check = Omit<Condition, 'board'>;

const SHOWN = 8;

const spaced = (bytes: Iterable<BytePattern[number]>): string => formatPattern(bytes) || 'none';

function equal(what: string, expected: string, read: () => string): Check {
  return {
    expected: `${what} ${expected}`,
    holds: () => read() === expected,
    actual: () => `it is ${read()}`,
  };
}

function inside(what: string, limits: Range, read: () => number): Check {
  return {
    expected: `${what} to be ${describeRange(limits)}`,
    holds: () => inRange(read(), limits),
    actual: () => `it is ${read()}`,
  };
}

/** The conditions that can be judged at any moment. Throws an InputError for a name that the board lacks. */
export function conditionsOf(expectation: Expectation, driver: ScenarioDriver): Condition[] {
  const from = <T>(...kinds: ((...given: [Expectation, ScenarioDriver]) => Iterable<T>)[]): T[] =>
    kinds.flatMap((kind) => [...kind(expectation, driver)]);
  const board = driver.hostBoard;
  return [
    ...from(ofHost, ofPresses).map((check) => ({ ...check, board, isPolled: true })),
    ...from(ofTraffic).map((check) => ({ ...check, board })),
    ...Object.entries(expectation.received ?? {}).map((entry) => driver.terminals.receiving(...entry)),
    ...from(ofWarning, ofBoard),
  ];
}

/** A list in a report may declare hundreds. */
const SHOWN_CONTROLS = 40;

function listControls({ hostView }: ScenarioDriver): string {
  return hostView.controls.slice(0, SHOWN_CONTROLS).join(', ') || 'none';
}

function* ofHost({ text, keys, controls = {} }: Expectation, driver: ScenarioDriver): Generator<Check> {
  const desktop = (): Desktop['state'] => driver.host.desktop.state;
  const isBlind = (): boolean => !driver.hostView.hasListened;
  // What was true before an action and still is may only mean that the action has not reached the host yet.
  const wasAlready = (isMet: (state: Desktop['state']) => boolean): boolean =>
    driver.beforeAction !== undefined && isMet(driver.beforeAction) && isMet(desktop());
  if (text !== undefined)
    yield {
      ...equal('the text', JSON.stringify(text), () => JSON.stringify(desktop().text)),
      mustLast: text === '' || wasAlready((state) => state.text === text),
      isBlind,
    };
  if (keys) {
    const list = (names: string[]): string =>
      `[${names
        .map((name) => name.toLowerCase())
        .sort()
        .join(', ')}]`;
    // With a key down, it waits for the release instead.
    const mustLast =
      (keys.length === 0 && desktop().keys.length === 0) ||
      wasAlready((state) => list(state.keys) === list(keys));
    yield { ...equal('the keys down to be', list(keys), () => list(desktop().keys)), mustLast, isBlind };
  }
  for (const [name, limits] of Object.entries(controls)) {
    const read = (): number => (Object.hasOwn(desktop().controls, name) ? desktop().controls[name] : NaN);
    const actual = (): string =>
      Number.isNaN(read())
        ? `the host knows no such control; it has: ${listControls(driver)}`
        : `it is ${read()}`;
    // A control that the host does not know yet will start at 0.
    const mustLast = wasAlready((state) => inRange(state.controls[name] ?? 0, limits));
    yield { ...inside(`the control ${name}`, limits, read), actual, mustLast };
  }
}

function* ofPresses({ presses = {} }: Expectation, driver: ScenarioDriver): Generator<Check> {
  for (const [name, limits] of Object.entries(presses)) {
    void driver.host;
    const key = hostName(name) ?? name;
    const read = (): number => driver.presses.get(key) ?? 0;
    const condition = count(`the number of presses of ${name}`, limits, read);
    const { hostView } = driver;
    const isUnknown = (): boolean => hostView.hasListened && !hostView.canSeePressed(key);
    yield {
      ...condition,
      holds: () => condition.holds() && !isUnknown(),
      actual: () =>
        isUnknown()
          ? `the device has no such key or control; its controls: ${listControls(driver)}`
          : condition.actual(),
      mustLast: limits.max < Infinity,
      isBlind: () => !hostView.hasListened,
    };
  }
}

function count(what: string, limits: Range, read: () => number): Check {
  const condition = inside(what, limits, read);
  if (limits.min > 0 || limits.max < Infinity) return condition;
  throw new ExpectationError(condition.expected, 'any number is, so this tests nothing');
}

function* ofTraffic({ report, reports, ps2, within }: Expectation, driver: ScenarioDriver): Generator<Check> {
  // Without the host, "none came" would pass for the wrong reason.
  if (report || reports) void driver.usbHost;
  if (ps2) void driver.ps2Host;

  if (reports) {
    // `within: 0ms` asks for the count over a wait that is just over, and a steady stream would soon pass any limit.
    const mustLast = reports.max === 0 || (reports.min <= 0 && within !== 0);
    const isBlind = (): boolean => driver.reports.length === 0 && !driver.hostView.isListening;
    yield { ...count('the number of reports', reports, () => driver.reports.length), mustLast, isBlind };
  }
  if (report) {
    const index = (): number => driver.reports.findIndex((data) => matches(report, data));
    yield {
      expected: `the report ${spaced(report)}`,
      holds: () => index() >= 0,
      actual: () =>
        driver.reports.length === 0
          ? 'none came'
          : `the last were ${driver.reports.slice(-SHOWN).map(spaced).join(', ')}`,
      consume: () => driver.reports.splice(0, index() + 1),
    };
  }
  if (ps2) {
    yield {
      expected: ps2.length === 0 ? 'no PS/2 bytes' : `the PS/2 bytes ${spaced(ps2)}`,
      holds: () => matches(ps2, driver.ps2Bytes.slice(0, ps2.length || 1)),
      mustLast: ps2.length === 0,
      actual: () => `${spaced(driver.ps2Bytes.slice(0, ps2.length + SHOWN))} came`,
      consume: () => driver.ps2Bytes.splice(0, ps2.length),
    };
  }
}

function* ofWarning({ warning }: Expectation, driver: ScenarioDriver): Generator<Condition> {
  if (!warning) return;
  const filter = warningFilter(driver.board, warning);
  let isRaised = false;
  yield {
    board: filter.board ?? driver.hostBoard,
    expected: `the warning ${warning}`,
    holds: () =>
      (isRaised ||= driver.warnings.some((each) => driver.mayRead(each.board) && passes(filter, each))),
    actual: () =>
      driver.warnings.length === 0
        ? 'there was none'
        : `there was only ${driver.warnings.map(nameOfWarning).join(', ')}`,
    isPolled: !filter.board,
  };
}

function* ofBoard(
  { pin = {}, led = {}, value = {}, part = {}, power = {}, eeprom = {}, for: duration }: Expectation,
  { board: main }: ScenarioDriver,
): Generator<Condition> {
  for (const [name, high] of Object.entries(pin)) {
    const [board, found] = pinOf(main, name);
    const word = (level: boolean): string => (level ? 'high' : 'low');
    const { nets } = board.circuit;
    const read = (): string => describeUndecided(board, found) ?? word(nets.isHigh(found));
    yield { ...equal(`${board.prefix}${pinName(found)} to be`, word(high), read), board, readsPin: true };
  }
  for (const [name, lit] of Object.entries(led)) {
    const read = main.part(name).readings?.lit;
    if (!read) throw inputError('unknown-part', `'${name}' is no LED`);
    const check = equal(`the LED ${name} to be`, lit ? 'on' : 'off', () => (read() ? 'on' : 'off'));
    yield { ...check, board: main.ownerOf(name)[0], readsPin: true };
  }
  for (const [name, limits] of Object.entries(value))
    yield ofValue(main, name, limits, duration === undefined);
  for (const [name, readings] of Object.entries(part)) {
    for (const [reading, wanted] of Object.entries(readings)) {
      const read = (): string => JSON.stringify(main.read(name, reading));
      const check = equal(`${reading} of ${name} to be`, JSON.stringify(wanted), read);
      yield { ...check, board: main.ownerOf(name)[0], readsPin: true, isPolled: true };
    }
  }
  for (const [name, mode] of Object.entries(power)) {
    const board = main.boardNamed(name);
    const check = equal('the power mode', mode, () => POWER_MODE_NAMES[board.chip.power.mode]);
    yield { ...check, expected: check.expected + onPeer(board), board, readsPowerMode: true };
  }
  for (const [name, cells] of Object.entries(eeprom)) {
    const board = main.boardNamed(name);
    const check = equal(`the EEPROM${onPeer(board)} to hold`, spaced(cells), () => spaced(board.eeprom));
    yield { ...check, board, isPolled: true };
  }
}

function ofValue(main: Board, name: string, limits: Range, needsWrite: boolean): Condition {
  const [board, own] = splitPrefix(main, name);
  const { value, mask, constant, target } = parseValueName(board.firmware, own);
  const { cpu } = board.chip;
  // Were the bank to follow R4, another variable at the same address could meet the expectation.
  const first = target?.(board);
  const inOneBank = first?.anyBank && { location: currentLocation(cpu, first), mask: first.mask };
  const given = [limits.min, limits.max].filter(Number.isFinite);
  // A negative limit asks for a signed byte, unless the other limit is one that only an unsigned byte can reach.
  const isSigned = mask === BYTE && given.some((limit) => limit < 0);
  const view = (bits: number): number =>
    isSigned && !given.some((limit) => limit >= bits) ? asSigned(bits) : bits;
  if (mask !== undefined) {
    const { min, max } = limitsOf(mask);
    const fits = Array.from({ length: max + 1 }, (_, bits) => inRange(view(bits), limits));
    if (!fits.includes(true) || (!fits.includes(false) && given.some((limit) => limit < min || limit > max)))
      throw inputError(
        'bad-value',
        `${name} holds only ${min} to ${max}, so ${describeRange(limits)} tests nothing`,
      );
  }
  const cell = name.includes('[') ? undefined : (inOneBank || first)?.location;
  const condition: Condition = {
    ...inside(name, limits, () => view(inOneBank ? peekTarget(cpu, inOneBank) : value(board))),
    board,
    reads: cell !== undefined && isRam(cell) ? cell : 'anything',
  };
  const pin = pinRead(board, own, first);
  if (pin !== undefined) {
    const undecided = (): string | undefined => describeUndecided(board, pin);
    return {
      ...condition,
      holds: () => condition.holds() && undecided() === undefined,
      actual: () => (undecided() === undefined ? condition.actual() : `it is ${undecided()}`),
      readsPin: true,
    };
  }
  if (first && needsWrite) {
    // Else an expected 0 would be met at power-on, by a zero that a real chip does not start with, or a seed's byte.
    const unwritten = (): number => {
      const location = inOneBank ? inOneBank.location : currentLocation(cpu, target?.(board) ?? first);
      return unwrittenBits(cpu, location) & first.mask;
    };
    return {
      ...condition,
      holds: () => condition.holds() && unwritten() === 0,
      actual: () => {
        if (unwritten() === 0) return condition.actual();
        return `nothing has given ${unwritten() === first.mask ? 'it' : 'some of its bits'} a value`;
      },
    };
  }
  if (constant === undefined) return condition;
  return {
    ...condition,
    actual: () => `it is the constant ${constant}; the byte at that address is '[${name}]'`,
  };
}

/** The pin that a value is, by its own name or as one bit of its port. */
function pinRead(board: Board, name: string, target: Target | undefined): Pin | undefined {
  if (target) {
    const port = board.device.ports.find(({ data }) => data.location === target.location);
    return port?.pins.find((pin) => target.mask === 1 << (pin & 7));
  }
  const meaning = meaningOf(board.firmware, name.trim());
  return meaning && 'pin' in meaning ? board.pin(pinName(meaning.pin)) : undefined;
}
