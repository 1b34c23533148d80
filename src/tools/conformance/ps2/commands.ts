import type { DeviceKind } from '../../../protocols/ps2/commands.js';
import { type Key, keyTrial } from '../use/keys.js';
import type { Ps2Tester } from './tester.js';

/** Bytes from the host, all that should come back (`..` is any byte), and whether Linux needs that to be so. */
type Exchange = [command: string, answer: string, isNeeded?: boolean];

const EXCHANGES: Record<DeviceKind, Exchange[]> = {
  keyboard: [
    ['ed 07 ed 00', 'fa fa fa fa', true],
    ['ee', 'ee'],
    ['f0 02', 'fa fa'],
    ['f0 00', 'fa fa 02'],
    ['f2', 'fa ab ..'],
    ['f3 00', 'fa fa'],
    ['f4', 'fa', true],
    ['f5', 'fa'],
    ['f6', 'fa'],
    ['ff', 'fa aa', true],
    ['ee fe', 'ee ee'],
    ['f4 fe', 'fa fa'],
    ['ef', 'fe f[ec]'],
  ],
  mouse: [
    ['e7 e6', 'fa fa'],
    ['e8 02', 'fa fa'],
    ['f5 e8 01 f3 28 e9', 'fa fa fa fa fa fa 00 01 28'],
    ['f0 ea', 'fa fa'],
    ['ee 12 ec', 'fa 12 fa'],
    ['f2', 'fa 0[034]', true],
    ['f3 64', 'fa fa'],
    ['f4', 'fa', true],
    ['f6 e9', 'fa fa 00 02 64'],
    // The host enables a mouse that has restarted.
    ['ff', 'fa aa 00 fa.*', true],
    ['f4 fe', 'fa fa'],
    ['e0', 'fe f[ec]'],
  ],
};

/** After IBM's technical references for the keyboard and the mouse. Gives whether the reset command works. The key works by itself. */
export function checkCommands(tester: Ps2Tester, key?: Key): boolean {
  const { host, findings } = tester;
  const failed = EXCHANGES[host.device].filter(([command, answer, isNeeded]) => {
    tester.rewind();
    const received = tester.command(command);
    if (new RegExp(`^${answer}$`).test(received)) {
      // Only 0xF5 stops the scan, and a reset has trials of its own.
      const fault = key && !['f5', 'ff'].includes(command) && keyTrial(key)(tester);
      const hint = 'go on scanning after every command but f5';
      if (fault)
        findings.report(
          { code: 'ps2-command', severity: 'warning', message: `after ${command}, ${fault.message}`, hint },
          hint,
        );
      return false;
    }
    const severity = isNeeded ? 'error' : 'warning';
    const message = `the device answers ${command} with ${received || 'nothing'}, not ${answer.replace(/\.\*|\[|(?<=\[.).*]/g, '')}`;
    const hint =
      'acknowledge each command and argument with fa, repeat the last byte for fe, and refuse what is unknown with fe';
    findings.report({ code: 'ps2-command', severity, message, hint }, severity);
    return true;
  });

  tester.rewind();
  const received = tester.command('f4', 'send-bad-parity');
  if (received !== 'fe fa')
    tester.warn(
      'ps2-line',
      `the device answers a byte of wrong parity with ${received || 'nothing'}`,
      'ask for it again with fe',
    );
  return !failed.some(([command]) => command === 'ff');
}
