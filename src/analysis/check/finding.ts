import type { Diagnostic } from '../../base/diagnostic.js';
import { type Firmware, linesAt } from '../../firmware/firmware.js';
import { USB_FINDINGS } from './usb-codes.js';

/** Every finding of `em78 check`, with what it means. The codes are stable. */
export const FINDINGS = {
  'wrong-page':
    'A jump, call or table lands away from its label or in blank ROM, or the interrupt handler jumps before it selects a page.',
  'table-crosses-block': 'Entries of a computed jump lie beyond its 256-word block, where it cannot reach.',
  'table-too-short': 'A mask or a comparison lets an index through that leads past the end of its table.',
  'stack-overflow':
    'Calls, with an interrupt on top, nest deeper than the stack; or a routine is left without a return.',
  'stack-underflow': 'The main program reaches a return with nothing on the stack.',
  'skip-into-macro': 'A skip passes over only the first word of a longer macro.',
  'interrupt-clobbers':
    'The handler changes a flag, the page, the bank, R4, the FIFO address, `EXTRA` or A, and interrupted code relies on it.',
  'interrupt-flag-not-cleared': 'An interrupt is enabled, and the handler never clears its flag.',
  'blank-rom': 'The program runs off the end of its code into blank ROM.',
  'undefined-opcode': 'The program reaches a word that is no instruction.',
  ...USB_FINDINGS,
} as const;

export type FindingCode = keyof typeof FINDINGS;

/** A fault in the firmware. Its `notes` are the path that leads to it, and its `hint` says how to mend it. */
export interface Finding extends Diagnostic {
  code: FindingCode;
  severity: 'error' | 'warning';
  address?: number;
}

/** Something that the analysis cannot decide. It is no fault. */
export interface CheckNote extends Diagnostic {
  severity: 'note';
  address?: number;
}

/** Whether `; em78-ignore` stands on the line, or on any line that made the word, with this code or with none. */
export function isSilenced(
  firmware: Firmware,
  { code, address, place }: Pick<Finding | CheckNote, 'code' | 'address' | 'place'>,
): boolean {
  const lines = [place, ...(address === undefined ? [] : linesAt(firmware, address))];
  return lines.some((line) => {
    const list = /\bem78-ignore(?![\w-]):?([\w\s,-]*)/i.exec(line?.lineText ?? '')?.[1];
    const words = list
      ?.toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean);
    return words !== undefined && (words.length === 0 || words.includes(code));
  });
}

/** A finding or a note as `--json` prints it. */
export function toJson({
  code,
  severity,
  message,
  place,
  address,
  hint,
  notes = [],
}: Finding | CheckNote): object {
  const path = notes.map((note) => ({
    message: note.message,
    file: note.place?.file,
    line: note.place?.line,
  }));
  return { code, severity, message, file: place?.file, line: place?.line, address, hint, path };
}
