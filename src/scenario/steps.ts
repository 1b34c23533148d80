import { HOST_PATIENCE } from '../board/run-plan.js';
import { describeFirmware } from '../board/whereabouts.js';
import { MILLISECOND, NEVER } from '../circuit/time.js';
import { bytesToHex } from '../diagnostics/hex.js';
import type { Value } from '../parts/part.js';
import { type Completion, describeFailure, describeTransfer } from '../parts/usb-host/transfer.js';
import { USER_TRANSFER } from '../parts/usb-host/usb-host.js';
import { expect } from './expect.js';
import type { Step } from './scenario-file.js';
import { required, type Stage, Unmet } from './stage.js';

const TAP = 40 * MILLISECOND;

/** Carries out one step. Throws `Unmet` if the firmware fails it, and an InputError if it does not fit the board. */
export function* perform(step: Step, stage: Stage): Generator<void> {
  const { board } = stage;
  if (step.expect) return yield* expect(step.expect, stage);
  if (step.wait !== undefined)
    return yield* step.wait === 'ready' ? waitUntilReady(stage) : stage.wait(step.wait);
  if (step.type !== undefined && board.host && !stage.board.usbHost?.readings.suspended())
    yield* waitUntilReady(stage);

  stage.forget();
  const setSwitches = (action: 'press' | 'release', names: string[] = []): void =>
    names.map((name) => board.switchInput(action, name)).forEach((input) => board.act(input));
  setSwitches('press', step.press);
  setSwitches('release', step.release);
  for (const name of step.tap ?? []) {
    for (const action of ['press', 'release'] as const) {
      setSwitches(action, [name]);
      yield* stage.wait(TAP);
    }
  }
  if (step.type !== undefined) {
    const { typist } = required(board.keyMatrix, 'a key-matrix');
    typist.type(step.type);
    yield* stage.waitFor(() => !typist.busy, NEVER);
  }
  for (const action of ['turn', 'set', 'play'] as const) yield* actOnParts(stage, action, step[action]);
  if (step.power !== undefined) {
    const part = nameOf(stage, 'supply');
    board.act(
      typeof step.power === 'number'
        ? { part, action: 'set', value: step.power }
        : { part, action: step.power },
    );
  }
  if (step.ps2) stage.ps2Host.actions.send(step.ps2);
  if (step.do) board.act(step.do);
  yield* performUsb(step, stage);
}

function nameOf({ board }: Stage, type: string): string {
  return required(
    board.config.parts.find(({ kind }) => kind.type === type),
    `a ${type}`,
  ).name;
}

function* actOnParts(stage: Stage, action: string, values: Record<string, Value> = {}): Generator<void> {
  const { board } = stage;
  for (const [part, value] of Object.entries(values)) board.act({ part, action, value });
  const isBusy = (part: string): boolean => board.part(part).readings?.busy?.() === true;
  yield* stage.waitFor(() => !Object.keys(values).some(isBusy), NEVER);
}

function* waitUntilReady(stage: Stage): Generator<void> {
  const { host, board } = stage;
  if (yield* stage.waitFor(() => host.ready, HOST_PATIENCE)) return;
  if (board.usbHost?.readings.suspended())
    throw new Unmet('the host to be ready', 'the bus is suspended; `usb: resume` ends that');
  const obstacle =
    board.usbHost?.enumerator.obstacle ??
    `it is not, and the firmware is ${describeFirmware(board.firmware, board.chip)}`;
  throw new Unmet('the host to be ready', obstacle);
}

function* performUsb({ usb, request, output }: Step, stage: Stage): Generator<void> {
  if (usb === 'reset' || usb === 'resume') stage.usbHost.actions[usb]();
  else if (usb) {
    const host = stage.usbHost;
    yield* waitUntilReady(stage);
    host.suspend(usb === 'suspend');
    yield* stage.waitFor(() => host.port.phase === 'suspended', HOST_PATIENCE);
  }
  if (output) judge(yield* transfer(stage, () => stage.usbHost.actions.output(output)), undefined);
  if (request) {
    const { setup, data, answer } = request;
    judge(yield* transfer(stage, () => stage.usbHost.actions.request({ setup, data })), answer);
  }
}

function* transfer(stage: Stage, submit: () => void): Generator<void, Completion> {
  const { queue } = stage.usbHost;
  yield* waitUntilReady(stage);
  const completions: Completion[] = [];
  const stopListening = queue.completed.listen((completion) => {
    if (completion.tag === USER_TRANSFER) completions.push(completion);
  });
  submit();
  yield* stage.waitFor(() => completions.length > 0, HOST_PATIENCE);
  stopListening();
  if (completions.length === 0) throw new Unmet('the device to take the transfer', 'it did not');
  return completions[0];
}

function judge(completion: Completion, answer: 'stall' | number[] | undefined): void {
  const { status, data } = completion;
  const given = (bytes: number[]): string => bytesToHex(bytes, ' ') || 'no data';
  if (answer === 'stall' ? status === 'stall' : status === 'ok' && (!answer || given(answer) === given(data)))
    return;
  const wanted = answer === 'stall' ? 'to stall' : answer ? `to give ${given(answer)}` : 'to succeed';
  throw new Unmet(
    `${describeTransfer(completion)} ${wanted}`,
    status === 'ok' ? `it gave ${given(data)}` : describeFailure(completion),
  );
}
