import fc from 'fast-check';
import { expect, it } from 'vitest';
import { assemble, buildFile } from '../../../test/support/device.js';
import { damaged, unlessRefused } from '../../../test/support/fuzz.js';
import { memoryFiles } from '../../base/file-system.js';
import { formatDiagnostic } from '../../base/format.js';

const HEADS =
  'MOV|ADD|JMP|BS|RETL|IOW|NOP|DW|ORG|IF|IFDEF|ELSE|ELSEIF|ENDIF|ENDM|END|ERROR|MESSAGE|INCLUDE|m|x|m MACRO|x MACRO|x ==|y EQU|x:|$p:|';
const PIECES =
  'A|x|y|m|$|$p|x.1|x.y|0|1|63|0x1800|9z|@|,|,|(|)|+|-|/|<<|==|~|:|RPAGE|"a"|"main.asm"|\'c\'|"|/*|*/|;|; em78-option |中|\0';
const line = fc
  .tuple(
    fc.constantFrom(...HEADS.split('|')),
    fc.array(fc.constantFrom(...PIECES.split('|')), { maxLength: 4 }),
  )
  .map(([head, pieces]) => `${head} ${pieces.join(' ')}`);
const source = fc.array(line, { maxLength: 14 }).map((lines) => lines.join('\n'));

function expectSound({ ok, diagnostics }: ReturnType<typeof assemble>) {
  expect(ok).toBe(!diagnostics.some(({ severity }) => severity === 'error'));
  for (const diagnostic of diagnostics)
    expect(formatDiagnostic(diagnostic)).toMatch(/^(main\.asm|a)(:\d+)*: /);
}

it('answers any mix of statements with placed diagnostics', () => {
  fc.assert(
    fc.property(source, source, (main, a) =>
      expectSound(assemble(main, { files: memoryFiles({ a, 'main.asm': main }) })),
    ),
  );
});

it('answers any bytes', () => {
  fc.assert(fc.property(fc.uint8Array({ maxLength: 80 }), (bytes) => expectSound(assemble(bytes))));
});

it('builds or refuses any damaged project', () => {
  const project = '[MCU]\nNAME=EM78M611E\n[CODEOPTION]\nOST 0=1\nADEN=1\n[Source Files]\nFile0=$\\a.asm\n';
  const files = memoryFiles({ 'a.asm': 'RET' });
  fc.assert(
    fc.property(damaged(Buffer.from(project)), (bytes) => {
      const build = unlessRefused(() => buildFile('p.apj', bytes, { files }));
      expect(build?.image.words[0] ?? 0x12).toBe(0x12);
    }),
  );
});
