import type { Firmware } from '../asm/source-map.js';
import { usedWords } from '../image/image.js';
import { checkClobbers } from './clobbers.js';
import type { Doubt, Finding } from './finding.js';
import { Inspection } from './inspection.js';
import { checkInterruptFlags } from './interrupt-flags.js';
import { checkPages } from './pages.js';
import { checkPaths } from './paths.js';
import { checkSkips } from './skips.js';
import { checkStack, type StackUse } from './stack.js';
import { checkTables } from './tables.js';

export interface CheckResult {
  findings: Finding[];
  /** What the analysis could not decide. */
  notes: Doubt[];
  stack: StackUse;
  /** The words used in each page. */
  rom: number[];
  /** Whether it was also run against a USB host. */
  usbChecked?: boolean;
}

/** Follows every path of the firmware without running it. */
export function checkFirmware(firmware: Firmware): CheckResult {
  const inspection = new Inspection(firmware);
  const { main, handler } = inspection.flow;
  if (!main.isWhole || handler?.isWhole === false) {
    inspection.doubt('too-complex', undefined, 'the firmware has too many paths; some were not followed');
  }
  for (const rule of [checkPages, checkTables, checkPaths, checkSkips, checkClobbers, checkInterruptFlags])
    rule(inspection);
  const stack = checkStack(inspection);
  const { found } = inspection;
  return {
    findings: found.filter((result) => result.severity !== 'note'),
    notes: found.filter((result) => result.severity === 'note'),
    stack,
    rom: usedWords(firmware.image),
  };
}
