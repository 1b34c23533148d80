import type { FindingCode } from '../../analysis/check/finding.js';
import { complete } from '../../base/task.js';
import { MILLISECOND } from '../../base/time.js';
import { Board } from '../../board/board.js';
import { withUsbHost } from '../../board/board-config.js';
import { HOST_PATIENCE } from '../../board/driver.js';
import { configurationOf } from '../../parts/usb-host/device-model.js';
import type { UsbHost } from '../../parts/usb-host/usb-host.js';
import { BOOT_LAYOUTS, bootKindOf } from '../../protocols/hid/boot.js';
import { outputTrials } from './output-reports.js';
import { hasPeers, switchOffPeers } from './peers.js';
import { watchBootReports } from './reports.js';
import { stimuliOf, type Stimulus } from './stimuli.js';
import type { UsbTester } from './tester.js';
import { checkFirstUse, SETTLE } from './use/first-use.js';
import { isPlain, type Key } from './use/keys.js';
import { toggleLock, wrongLed } from './use/lock-leds.js';
import { type Occasion, repeatTrials, type Trial } from './use/trial.js';
import { User } from './use/user.js';

/** A brisk tap, which is over soon after the host has resumed. */
const TAP = 60 * MILLISECOND;

/** After one of these errors, whatever else fails would follow from it. */
const CAUSES: FindingCode[] = ['usb-descriptor', 'usb-report-descriptor', 'usb-hid-request', 'usb-report'];

const OCCASIONS = {
  boot: {
    when: 'in the boot protocol',
    code: 'usb-report',
    hint: 'after SET_PROTOCOL 0, send the layout of HID 1.11 appendix B, without an id',
  },
  reset: {
    when: 'after a bus reset',
    code: 'usb-reenumeration',
    hint: 'on RESET_IF, return to the state that the firmware has at its first enumeration',
  },
  resume: {
    when: 'after a suspend and a resume',
    code: 'usb-resume',
    hint: 'when SUSPENDED clears, undo all that was done for the suspend',
  },
  wakeup: {
    when: 'after the device has woken the host',
    code: 'usb-wakeup',
    hint: 'when SUSPENDED clears, clear DEVICE_RESUME, go back to the resonator and undo all that was done for the suspend',
  },
} satisfies Record<string, Occasion>;

/** Uses the device after enumeration, and again in each other state in which a USB host may have it. False if it is too broken for that. */
export function checkUse(tester: UsbTester): boolean {
  const { board, host, findings } = tester;
  if (CAUSES.some((code) => findings.has(code, 'error'))) return false;
  const user = new User(board, host);
  tester.rewind();
  if (hasPeers(board)) {
    switchOffPeers(board);
    tester.mark();
  }
  const { keys, passed } = checkFirstUse(user, findings);
  const outputs = outputTrials(tester, user);
  const repeat = (occasion: Occasion): void => {
    user.wait(SETTLE);
    // Whatever the host fails to get through has a finding of its own.
    if (!findings.has(occasion.code, 'error') && complete(user.waitForHost()))
      repeatTrials(user, [...passed, ...outputs], occasion, findings);
  };

  tester.rewind();
  host.enumerateAgain();
  if (tester.awaitEnumeration() === undefined) repeat(OCCASIONS.reset);

  if (suspend(tester, () => toggleLock(user, 'CapsLock'))) {
    host.resume();
    const dark = findings.has('lock-led') ? undefined : wrongLed(user);
    const { when, hint } = OCCASIONS.resume;
    if (dark) findings.report({ ...dark, message: `${when}, ${dark.message}`, hint });

    // Anew, since firmware may change its keys with a lock.
    suspend(tester);
    host.resume();
    repeat(OCCASIONS.resume);
    if (configurationOf(tester.descriptors)?.remoteWakeup && checkWakeup(tester, user, keys))
      repeat(OCCASIONS.wakeup);
  }
  checkBootUse(tester, passed);
  return true;
}

/** False if the bus does not stay suspended. */
function suspend(tester: UsbTester, prepare?: () => void): boolean {
  tester.rewind();
  prepare?.();
  tester.wait(SETTLE);
  tester.host.suspend(true);
  tester.wait(SETTLE);
  return tester.host.isSuspended;
}

/** Gives true, and leaves the device just woken, if something on the board wakes the host and the device then answers. */
function checkWakeup(tester: UsbTester, user: User, keys: Key[]): boolean {
  const { board, host, findings } = tester;
  const warn = (message: string, hint: string): void =>
    findings.report({ code: 'usb-wakeup', severity: 'warning', message, hint }, hint);
  const wakes = ({ input, undo }: Stimulus): boolean => {
    user.rewind();
    user.act(input);
    user.wait(TAP);
    if (undo) user.act(undo);
    return user.waitFor(() => !host.isSuspended, 3 * SETTLE, SETTLE);
  };
  suspend(tester);
  user.mark();

  const stimuli = stimuliOf(board);
  // A plain key is the surest to change no mode of the firmware.
  const first = [...keys.filter(isPlain).map(tapOf), ...stimuli].find(wakes);
  if (!first) {
    const claim = 'the device declares remote wake-up, but';
    if (hasPeers(board))
      findings.undecided(
        'usb-wakeup',
        `${claim} nothing on this board wakes the host, and its peers were not tried`,
      );
    else if (stimuli.length === 0)
      findings.undecided('usb-wakeup', `${claim} the board has no key or control to try it with`);
    else
      warn(
        `${claim} no key or control of the board wakes the host`,
        'on the slow clock, set DEVICE_RESUME while REMOTE_WAKEUP reads 1; or clear bit 5 of bmAttributes',
      );
    return false;
  }
  user.wait(SETTLE);
  const answer = tester.wrongDeviceDescriptor();
  if (answer) {
    const { when, code, hint } = OCCASIONS.wakeup;
    findings.report({
      code,
      message: `${when}, it fails ${answer.name}: ${answer.outcome}`,
      hint,
      address: board.chip.cpu.state.pc,
    });
    return false;
  }

  for (const key of keys) {
    const { name, sends = '' } = key;
    if (!wakes(tapOf(key)))
      warn(
        `the key ${name} does not wake the host, although others do`,
        'before sleeping, drive every line of the matrix and read the ports that wake the chip',
      );
    else if (!user.await(() => user.arrived.includes(sends)))
      warn(
        `the key ${name} wakes the host, but is lost`,
        'remember the key that woke the chip, and report it once the bus has resumed',
      );
  }
  return wakes(first);
}

function tapOf({ part, name: value }: Key): Stimulus {
  return { input: { part, action: 'press', value }, undo: { part, action: 'release', value } };
}

/** On a board of its own, whose host is a BIOS. */
function checkBootUse(tester: UsbTester, passed: Trial[]): void {
  const { interfaces, findings, engine } = tester;
  const { firmware, config } = tester.board;
  if (!interfaces.some((hid) => BOOT_LAYOUTS[bootKindOf(hid)])) return;
  const board = new Board(firmware, withUsbHost(config, 'bios'), engine);
  const host = board.usbHost as UsbHost;
  const user = new User(board, host);
  switchOffPeers(board);
  if (user.waitFor(() => host.ready, 4 * HOST_PATIENCE) && host.hid.interfaces.length > 0) {
    // A report that was waiting in the FIFO still has the old form.
    user.wait(SETTLE);
    watchBootReports(tester, host);
    return repeatTrials(user, passed, OCCASIONS.boot, findings);
  }
  const cause = host.enumerator.obstacle ?? board.circuit.warnings.entries.at(-1)?.message;
  findings.report({
    code: 'usb-report',
    severity: 'warning',
    message: `a BIOS cannot use the device: ${cause}`,
    hint: 'put `profile: bios` on the usb-host; em78 run --log usb then shows the traffic',
  });
}
