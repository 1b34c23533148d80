import { catchInput } from '../../../base/diagnostic.js';
import { complete } from '../../../base/task.js';
import { SECOND } from '../../../base/time.js';
import { Board } from '../../../board/board.js';
import { type BoardConfig, variantOf, withHost } from '../../../board/board-config.js';
import { describeFirmware } from '../../../board/describe.js';
import type { Firmware } from '../../../firmware/firmware.js';
import { type Ps2Host, ps2Host } from '../../../parts/ps2-host/ps2-host.js';
import type { DeviceKind } from '../../../protocols/ps2/commands.js';
import type { EngineName } from '../../../sim/engine.js';
import type { FindingLog } from '../finding-log.js';
import { hasPeers, switchOffPeers, workPeers } from '../peers.js';
import { isBare, watchWarnings } from '../run-warnings.js';
import { checkFirstUse, SETTLE } from '../use/first-use.js';
import { isPlain } from '../use/keys.js';
import { repeatTrials } from '../use/trial.js';
import { checkCommands } from './commands.js';
import { checkKeyboard } from './keyboard.js';
import { checkMouse } from './mouse.js';
import { Ps2Tester } from './tester.js';

/** Far more than the 750 ms that a self-test may take. */
const START_PATIENCE = 3 * SECOND;

/**
 * Runs the firmware against a PS/2 host: the board's own, or else one in place of any other, to which the device must
 * then introduce itself. False if it does not speak PS/2.
 */
export function checkPs2(
  firmware: Firmware,
  config: BoardConfig,
  findings: FindingLog,
  engine?: EngineName,
): boolean {
  const own = config.parts.find(({ kind }) => kind.type === ps2Host.type);
  const start = (device?: DeviceKind): Ps2Tester => {
    const board = new Board(firmware, withHost(config, 'ps2-host', device && { device }), engine);
    const tester = new Ps2Tester(board, board.ps2Host as Ps2Host, findings);
    tester.await(() => tester.bytes.length > 0, START_PATIENCE);
    tester.wait(SETTLE);
    return tester;
  };
  if (!own && !canTryPs2(firmware, config)) return false;
  let tester = start();
  if (!own && !tester.received.startsWith('aa')) return false;
  if (!own && tester.received.startsWith('aa 00')) tester = start('mouse');

  watchWarnings(tester.board, findings);
  if (!checkSelfTest(tester)) return false;
  if (hasPeers(tester.board)) {
    tester.mark();
    workPeers(tester.board);
    tester.rewind();
    switchOffPeers(tester.board);
  }
  const { keys, passed } = checkFirstUse(tester, findings);
  const { device } = tester.host;
  const [key, other = key] = keys.filter(isPlain);
  const resets = checkCommands(tester, key);
  if (key && device === 'keyboard') checkKeyboard(tester, key, other);
  if (device === 'mouse') checkMouse(tester);
  if (!resets) return true;
  tester.rewind();
  tester.command('ff');
  tester.wait(SETTLE);
  const hint = 'on 0xFF, return to the state that the firmware has after power-on';
  repeatTrials(tester, passed, { when: 'after the command 0xFF', code: 'ps2-self-test', hint }, findings);
  return true;
}

/** The host's usual pins must be there. */
function canTryPs2({ image }: Firmware, config: BoardConfig): boolean {
  return catchInput(
    () => Boolean(variantOf(withHost(config, 'ps2-host'), image)),
    () => false,
  );
}

/** False if the device says nothing at all. */
function checkSelfTest(tester: Ps2Tester): boolean {
  const { board, host, findings, received } = tester;
  const wanted = host.device === 'mouse' ? 'aa 00' : 'aa';
  const hint = `send ${wanted} within 750 ms of power-on; if the firmware waits for a part, add that to the board file`;
  if (received === '' && tester.command('f2') === '') {
    const message = `the device sends nothing and answers no command, and the firmware is ${describeFirmware(board.firmware, board.chip)}`;
    findings.report({ code: 'ps2-self-test', severity: isBare(board) ? 'warning' : 'error', message, hint });
    return false;
  }
  // A mouse has been enabled by now, and has acknowledged that.
  if (received.replace(/( fa.*)?$/, '') !== wanted)
    tester.warn(
      'ps2-self-test',
      `after power-on the device sends ${received || 'nothing'}, not ${wanted}`,
      hint,
    );
  complete(tester.waitForHost());
  return true;
}
