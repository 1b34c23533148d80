import { formatPlace } from '../../base/diagnostic.js';
import type { Firmware } from '../../firmware/firmware.js';
import { type Finding, SILENCEABLE } from './finding.js';
import { readIgnoreComments } from './ignore-comment.js';

/** Finds each `em78-ignore` that cannot be read, once, however often its file is included. */
export function unreadableIgnores({ sourceMap }: Firmware): Finding[] {
  const findings = new Map<string, Finding>();
  for (const { place: line, addresses } of sourceMap?.lines ?? []) {
    for (const comment of readIgnoreComments(line.lineText ?? '', SILENCEABLE)) {
      if ('codes' in comment) continue;
      const { column, length, fault, hint } = comment;
      const place = { ...line, column, length };
      const message = `this em78-ignore silences nothing, since ${fault}`;
      const address = addresses.at(0);
      findings.set(formatPlace(place), {
        code: 'unreadable-ignore',
        severity: 'warning',
        message,
        place,
        address,
        hint,
      });
    }
  }
  return [...findings.values()];
}
