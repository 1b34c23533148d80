import { expect } from 'vitest';
import { checkFirmware } from '../../src/analysis/check/check.js';
import { assembled, HEADER } from './assembly.js';

/** Statements may be separated by ` | `. */
export function firmwareOf(source: string) {
  return assembled(HEADER + source.replaceAll(' | ', '\n'));
}

/**
 * Checks a source in which `; !code` marks each line that must have an error, `; ~code` a warning and `; ?code` a note.
 * Nothing else may be reported. With `bare`, the analysis sees only the image.
 */
export function expectFindings(
  source: string,
  { bare = false, model }: { bare?: boolean; model?: string } = {},
) {
  const firmware = firmwareOf(source);
  const result = checkFirmware(bare ? { image: firmware.image } : firmware, model);
  const marks = [...firmware.sourceMap.lines].flatMap(({ place, addresses }) =>
    [...(place.lineText?.matchAll(/; ([!~?][a-z-]+)/g) ?? [])].map(([, mark]) => ({
      mark,
      addresses,
      line: place.line,
    })),
  );
  const found = [...result.findings, ...result.notes].map(({ severity, code, address }) => {
    const line = marks.find(({ addresses }) => addresses.includes(address!))?.line ?? `address ${address}`;
    return `${line} ${{ error: '!', warning: '~', note: '?' }[severity]}${code}`;
  });
  expect(found.sort()).toEqual(marks.map(({ line, mark }) => `${line} ${mark}`).sort());
  return result;
}
