import type { Task } from '../../base/task.js';
import { MILLISECOND } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { describeFirmware } from '../../board/describe.js';
import { HOST_PATIENCE } from '../../board/driver.js';
import type { Value } from '../../parts/part.js';
import { type Completion, describeFailure, describeTransfer } from '../../parts/usb-host/transfer.js';
import { type BytePattern, formatPattern, matches } from './byte-pattern.js';
import { expect } from './expect.js';
import { ExpectationError, required, type ScenarioDriver } from './scenario-driver.js';
import type { ScenarioStep } from './scenario-file.js';

const TAP = 40 * MILLISECOND;

/** Carries out one step, but no `repeat`. Throws an ExpectationError if the firmware fails it, and an InputError if it does not fit the board. */
export function* perform(step: ScenarioStep, driver: ScenarioDriver): Task {
  const { board, hostBoard } = driver;
  if (step.expect) return yield* expect(step.expect, driver);
  if (step.wait !== undefined) {
    // The scenario has chosen its moment, perhaps one at which the action is meant not to show yet.
    driver.beforeAction = undefined;
    if (step.wait === 'ready') return yield* waitUntilReady(driver);
    return yield* driver.runFor(board.timeAfter(step.wait) - board.now);
  }
  if (step.type !== undefined && hostBoard.host && !hostBoard.usbHost?.isSuspended)
    yield* waitUntilReady(driver);

  driver.forget();
  const setSwitches = (action: 'press' | 'release', names: string[] = []): void =>
    names.map((name) => board.switchInput(action, name)).forEach((input) => driver.act(input));
  setSwitches('press', step.press);
  setSwitches('release', step.release);
  for (const name of step.tap ?? []) {
    for (const action of ['press', 'release'] as const) {
      setSwitches(action, [name]);
      yield* driver.runFor(TAP);
    }
  }
  if (step.type !== undefined) {
    required(board.matrixBoard.keyMatrix, 'a key-matrix');
    const typing = board.typingInput(step.type);
    driver.act(typing);
    yield* waitForParts(driver, [typing.part]);
  }
  for (const action of ['turn', 'set', 'play'] as const) yield* actOnParts(driver, action, step[action]);
  for (const [name, power] of Object.entries(step.power ?? {})) {
    const part = nameOf(board.boardNamed(name), 'supply');
    driver.act(typeof power === 'number' ? { part, action: 'set', value: power } : { part, action: power });
  }
  if (step.ps2) driver.act({ part: nameOf(hostBoard, 'ps2-host'), action: 'send', value: step.ps2 });
  if (step.send) {
    for (const entry of Object.entries(step.send)) driver.act(driver.terminals.sending(...entry));
    yield* waitForParts(driver, Object.keys(step.send));
  }
  if (step.do) driver.act(step.do);
  yield* performUsb(step, driver);
}

function nameOf({ config, prefix }: Board, type: string): string {
  const part = config.parts.find(({ kind }) => kind.type === type);
  return prefix + required(part, `a ${type}`).name;
}

function* actOnParts(driver: ScenarioDriver, action: string, values: Record<string, Value> = {}): Task {
  for (const [part, value] of Object.entries(values)) driver.act({ part, action, value });
  yield* waitForParts(driver, Object.keys(values));
}

function* waitForParts(driver: ScenarioDriver, names: string[]): Task {
  const { board } = driver;
  const parts = names.map((name) => ({
    owner: board.ownerOf(name)[0],
    busy: board.part(name).readings?.busy,
  }));
  yield* driver.runUntil(() => parts.every(({ owner, busy }) => driver.mayRead(owner) && busy?.() !== true));
}

function* waitUntilReady(driver: ScenarioDriver): Task {
  const board = driver.hostBoard;
  required(board.host, 'a usb-host or a ps2-host');
  if (yield* driver.waitForHost()) return;
  if (board.usbHost?.isSuspended)
    throw new ExpectationError('the host to be ready', 'the bus is suspended; `usb: resume` ends that');
  const obstacle =
    board.usbHost?.enumerator.obstacle ??
    `it is not, and the firmware is ${describeFirmware(board.firmware, board.chip)}`;
  throw new ExpectationError('the host to be ready', obstacle);
}

function* performUsb({ usb, request, output }: ScenarioStep, driver: ScenarioDriver): Task {
  const act = (action: string, value?: Value): void =>
    driver.act({ part: nameOf(driver.hostBoard, 'usb-host'), action, value });
  if (usb === 'reset') {
    // A host resets no empty port, so the step would do nothing.
    const { port } = driver.usbHost;
    if (!(yield* driver.runUntil(() => port.phase !== 'empty', HOST_PATIENCE)))
      throw new ExpectationError('a device to reset', 'none has connected');
  }
  if (usb === 'reset' || usb === 'resume') act(usb);
  else if (usb) {
    const host = driver.usbHost;
    yield* waitUntilReady(driver);
    act('suspend', { 'remote-wakeup': usb === 'suspend' });
    if (!(yield* driver.runUntil(() => host.isSuspended, HOST_PATIENCE)))
      throw new ExpectationError('the bus to be suspended', 'it did not stay so');
  }

  if (output) judge(yield* transfer(driver, () => act('output', output)), undefined);
  if (request) {
    const { answer, ...value } = request;
    judge(yield* transfer(driver, () => act('request', value)), answer);
  }
}

function* transfer(driver: ScenarioDriver, submit: () => void): Task<Completion> {
  const { usbHost } = driver;
  yield* waitUntilReady(driver);
  submit();
  const completion = yield* driver.waitForTransfer(usbHost);
  if (!completion) throw new ExpectationError('the device to take the transfer', 'it did not');
  return completion;
}

function judge(completion: Completion, answer: 'stall' | BytePattern | undefined): void {
  const { status, data } = completion;
  const given = (bytes: BytePattern): string => formatPattern(bytes) || 'no data';
  if (answer === 'stall' ? status === 'stall' : status === 'ok' && (!answer || matches(answer, data))) return;
  const wanted = answer === 'stall' ? 'to stall' : answer ? `to give ${given(answer)}` : 'to succeed';
  throw new ExpectationError(
    `${describeTransfer(completion)} ${wanted}`,
    status === 'ok' ? `it gave ${given(data)}` : describeFailure(completion),
  );
}
