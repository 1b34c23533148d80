import { expect, it } from 'vitest';
import { firmwareOf } from '../../../test/support/findings.js';
import { checkFirmware } from './check.js';

/** The jump lands in page 1. */
const check = (comment: string) => checkFirmware(firmwareOf(`BS PS0 | top: JMP top ${comment}`)).findings;
const codes = (comment: string) => check(comment).map(({ code }) => code);

it.each([
  '; em78-ignore',
  '; EM78-Ignore: Wrong-Page, blank-rom',
  '; em78-ignore unknown-jump wrong-page blank-rom: 原因：not stack-overflow',
  '/* em78-ignore */',
])('is silenced by %s', (comment) => {
  expect(codes(comment)).toEqual([]);
});

it.each(['; em78-ignore stack-overflow', '; em78-ignore stack-overflow: not wrong-page', '; em78 is silent'])(
  'is not silenced by %s',
  (comment) => {
    expect(codes(comment)).toEqual(['wrong-page']);
  },
);

it.each([
  ['; em78-ignore：stack-overflow', "the full-width '：'", "write ':'"],
  ['; em78-ignore wrong-page：why', "the full-width '：'", "write ':'"],
  ['; em78-ignore wrong-page，blank-rom', "the full-width '，'", "write ','"],
  ['; em78-ignore wrong-pgae', "'wrong-pgae' is not", "did you mean 'wrong-page'"],
  ['; em78-ignore wrong-page, pages', "'pages' is not", 'code: reason'],
  ['; em78-ignore wrong-page it is meant', "'it' is not", 'code: reason'],
  ['; em78-ignore (stack-overflow)', "unexpected '('", 'code: reason'],
  ['; em78-ignore; stack-overflow', "unexpected ';'", 'code: reason'],
  ['; em78-ignore 堆栈', "unexpected '堆'", 'code: reason'],
  ['; em78_ignore wrong-page', "spelt 'em78_ignore'", 'em78-ignore'],
  ['; em78-ignore-line', "spelt 'em78-ignore-line'", 'em78-ignore'],
])('silences nothing with %s, and says why', (comment, message, hint) => {
  expect(check(comment)).toMatchObject([
    { code: 'wrong-page' },
    {
      code: 'unreadable-ignore',
      severity: 'warning',
      message: expect.stringContaining(message) as string,
      hint: expect.stringContaining(hint) as string,
      place: { line: 3, column: 16 },
    },
  ]);
});

it('reads comments on lines without code, and takes no name for one', () => {
  const source =
    '; em78-ignore usb-strng | m MACRO | NOP ; em78-ignore x | ENDM | m | m | em78_ignore: JMP $';
  expect(checkFirmware(firmwareOf(source)).findings.map(({ place }) => place?.line)).toEqual([2, 4]);
});
