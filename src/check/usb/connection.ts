import type { Board } from '../../board/board.js';
import { describeFirmware } from '../../board/whereabouts.js';
import { formatDuration, MILLISECOND, SECOND } from '../../circuit/time.js';
import { decode } from '../../isa/instructions.js';
import type { Probe } from './probe.js';

/** `IOW MODE_CONTROL`, the only way to turn USB on, and `BS EP0_R`, the usual way to answer a request. */
const SETS_MODE = 0x000a;
const ANSWERS_REQUEST = 0x0b8c;
const [FIRST_PORT, LAST_PORT] = [5, 9];

const CONNECTION_PATIENCE = 5 * SECOND;
/** Longer than a host's patience with one request. */
const REQUEST_PATIENCE = 6 * SECOND;
const LATER_TRIES = 3;
const GLANCE = 100 * MILLISECOND;
const ADD_PART = 'if it waits for a part, add that to the board file';

/** Firmware that has no USB code gets no note. */
export function connects(probe: Probe): boolean {
  const { board, host, verdicts } = probe;
  const { firmware, chip } = board;
  if (!firmware.image.words.includes(SETS_MODE)) return false;
  if (probe.waitFor(() => host.port.phase !== 'empty', CONNECTION_PATIENCE)) return true;
  if (chip.usb.link.isOn) {
    verdicts.doubt(
      'usb-not-checked',
      'USB is on, but nothing pulls D− up; if a resistor on the board does, add it to the board file',
    );
  } else if (firmware.image.words.includes(ANSWERS_REQUEST)) {
    const where = `the firmware is ${describeFirmware(firmware, chip)}`;
    verdicts.doubt(
      'usb-not-checked',
      `USB is still off after ${formatDuration(board.now)}, and ${where}; ${ADD_PART}`,
    );
  }
  return false;
}

/** If it does, the probe's tests start from there. */
export function enumerates(probe: Probe): boolean {
  const failure = probe.awaitEnumeration();
  if (failure && !recovers(probe, failure)) return false;
  probe.waitFor(() => probe.host.ready, REQUEST_PATIENCE);
  probe.mark();
  const answer = probe.misbehaviour();
  if (!answer) return true;
  probe.verdicts.accuse({
    code: 'usb-enumeration-failed',
    message: `just after enumeration, the device fails ${answer.name}: ${answer.outcome}`,
    hint: 'keep serving endpoint 0, and clear EP0_W after every request and its data',
    address: answer.address,
  });
  return false;
}

function recovers(probe: Probe, failure: string): boolean {
  const { board, host, verdicts, lastAnswerAddress: address } = probe;
  const { state } = host.enumerator;
  const code = 'usb-enumeration-failed';
  const configuration = Number(/SET_CONFIGURATION (\d+)/.exec(failure)?.[1]);
  probe.waitFor(
    () => state.progress === 'done' || state.progress === 'failed',
    LATER_TRIES * REQUEST_PATIENCE,
  );
  if (state.progress === 'done') {
    const hint = 'turn USB on only when the firmware is ready to answer';
    verdicts.accuse({
      code,
      severity: 'warning',
      message: `at the host's first try, ${failure}`,
      hint,
      address,
    });
  } else if (configuration > 1) {
    verdicts.doubt(
      'usb-not-checked',
      `bConfigurationValue is ${configuration}, and the chip is only known to accept 1`,
    );
  } else if (address === undefined && isBare(board) && usesPorts(board)) {
    verdicts.doubt('usb-not-checked', `on a board with no parts, ${failure}; ${ADD_PART}`);
  } else
    verdicts.accuse({
      code,
      message: failure,
      hint: `em78 run --usb --log usb shows the traffic; ${ADD_PART}`,
      address,
    });
  return state.progress === 'done';
}

function isBare({ config }: Board): boolean {
  return config.parts.every(({ kind }) => kind.type === 'usb-host' || kind.type === 'supply');
}

/** Firmware that is busy with its pins may be waiting for something that the real board has. */
function usesPorts(board: Board): boolean {
  const executed = new Set<number>();
  board.loop.inspector = (pc) => !executed.add(pc);
  board.runFor(GLANCE);
  board.loop.inspector = undefined;
  return [...executed].some((pc) => {
    const decoded = decode(board.firmware.image.words[pc]);
    return (
      decoded?.instruction.readsRegister && decoded.operand >= FIRST_PORT && decoded.operand <= LAST_PORT
    );
  });
}
