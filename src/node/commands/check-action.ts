import { checkFirmware } from '../../check/check.js';
import { formatFinding, formatSummary, resultToJson } from '../../check/report.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { loadFirmware } from '../load-firmware.js';
import { print } from '../terminal.js';
import type { CheckFlags } from './check.js';

export function runCheck(path: string, flags: CheckFlags): ExitStatus {
  const firmware = loadFirmware(path, flags);
  const result = checkFirmware(firmware);
  if (flags.json) {
    print(JSON.stringify(resultToJson(result), undefined, 2));
  } else {
    for (const finding of [...result.findings, ...result.notes]) print(`${formatFinding(finding, path)}\n`);
    print(formatSummary(result));
  }
  return result.findings.some(({ severity }) => severity === 'error') ? EXIT.firmwareFault : EXIT.fine;
}
