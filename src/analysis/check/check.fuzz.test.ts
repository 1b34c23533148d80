import fc from 'fast-check';
import { expect, it } from 'vitest';
import { tangledImages } from '../../../test/support/fuzz.js';
import { checkFirmware } from './check.js';
import { formatFinding, formatSummary } from './report.js';

it('reports on any image', () => {
  fc.assert(
    fc.property(tangledImages, (image) => {
      const result = checkFirmware({ image });
      for (const finding of result.findings)
        expect(formatFinding(finding, 'x')).toMatch(/^x:0x[\dA-F]{4}: .*\n {2}hint/);
      expect(formatSummary(result)).toContain(`${result.stack.chain.length} of 8 levels`);
    }),
  );
});
