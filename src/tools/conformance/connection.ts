import { complete } from '../../base/task.js';
import { formatDuration, MILLISECOND, SECOND } from '../../base/time.js';
import { describeFirmware } from '../../board/describe.js';
import { HOST_PATIENCE } from '../../board/driver.js';
import { Operation } from '../../isa/semantics.js';
import { isBare } from './run-warnings.js';
import type { UsbTester } from './tester.js';

const CONNECTION_PATIENCE = 5 * SECOND;
const LATER_TRIES = 3;
const GLANCE = 100 * MILLISECOND;
const ADD_PART = 'if it waits for a part, add that to the board file';

/** Firmware that has no USB code gets no note, unless USB `isExpected` of it by the board file. */
export function connects(tester: UsbTester, isExpected: boolean): boolean {
  const { board, host } = tester;
  const { firmware, chip } = board;
  const { mode, ep0 } = tester.usb;
  const has = (operation: Operation, address: number, bit = 0): boolean =>
    firmware.image.words.some((word) => {
      const found = board.device.decode(word);
      return found?.instruction.operation === operation && found.operand === address && found.bit === bit;
    });
  // Writing the mode is the only way to turn USB on, and setting the ready bit the usual way to answer a request.
  const canTurnOn = has(Operation.WriteControl, mode.address);
  // The pull-ups of PS/2 look like a device too.
  const isConnected = (): boolean => host.port.phase !== 'empty' && chip.own.usb?.isOn === true;
  if (canTurnOn && tester.waitFor(isConnected, CONNECTION_PATIENCE)) return true;
  const isOff = (): string =>
    `USB is still off after ${formatDuration(board.now)}, and the firmware is ${describeFirmware(firmware, chip)}`;
  if (chip.own.usb?.isOn) {
    notChecked(
      tester,
      'USB is on, but nothing pulls D− up; if a resistor on the board does, add it to the board file',
    );
  } else if (isExpected) {
    const message = `the board has a USB host, but ${canTurnOn ? isOff() : 'the firmware never turns USB on'}`;
    tester.report('usb-enumeration-failed', message, `select USB mode; ${ADD_PART}`, { severity: 'warning' });
  } else if (canTurnOn && has(Operation.SetBit, ep0.ready.location, ep0.ready.bit))
    notChecked(tester, `${isOff()}; ${ADD_PART}`);
  return false;
}

/** If it does, the tester's tests start from there. */
export function enumerates(tester: UsbTester): boolean {
  const failure = tester.awaitEnumeration();
  if (failure && !recovers(tester, failure)) return false;
  complete(tester.waitForHost());
  tester.mark();
  const answer = tester.wrongDeviceDescriptor();
  if (!answer) return true;
  const message = `just after enumeration, the device fails ${answer.name}: ${answer.outcome}`;
  const hint = 'keep serving endpoint 0, and clear EP0_W after every request and its data';
  tester.report('usb-enumeration-failed', message, hint);
  return false;
}

function recovers(tester: UsbTester, failure: string): boolean {
  const { board, host, lastAnswerAddress: address } = tester;
  const { state } = host.enumerator;
  const code = 'usb-enumeration-failed';
  const configuration = Number(/SET_CONFIGURATION (\d+)/.exec(failure)?.[1]);
  tester.waitFor(() => state.progress === 'done' || state.progress === 'failed', LATER_TRIES * HOST_PATIENCE);
  if (state.progress === 'done') {
    const hint = 'turn USB on only when the firmware is ready to answer';
    tester.report(code, `at the host's first try, ${failure}`, hint, { severity: 'warning', address });
  } else if (configuration > 1) {
    notChecked(tester, `bConfigurationValue is ${configuration}, and the chip is only known to accept 1`);
  } else if (address === undefined && isBare(board) && usesPorts(tester)) {
    notChecked(tester, `on a board with no parts, ${failure}; ${ADD_PART}`);
  } else tester.report(code, failure, `em78 run --usb --log usb shows the traffic; ${ADD_PART}`, { address });
  return state.progress === 'done';
}

function notChecked({ findings }: UsbTester, why: string): void {
  findings.undecided('usb-not-checked', why);
}

/** Firmware that is busy with its pins may be waiting for something that the real board has. */
function usesPorts(tester: UsbTester): boolean {
  const { chip, loop, device } = tester.board;
  let readsPort = false;
  const stopInspecting = loop.inspect((pc) => {
    const { readsRegister, operand } = chip.cpu.program[pc];
    readsPort ||= readsRegister && device.ports.some(({ data }) => data.address === operand);
    return false;
  });
  tester.wait(GLANCE);
  stopInspecting();
  return readsPort;
}
