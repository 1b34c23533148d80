import { expect, it } from 'vitest';
import { assemble } from '../../test/support/device.js';
import { parseBoard } from '../board/board-config.js';
import { catchInput, type Diagnostic } from './diagnostic.js';
import { formatDiagnostic } from './format.js';
import { readYaml } from './yaml-file.js';

const boardDiagnostics = (text: string): Diagnostic[] =>
  catchInput(
    () => parseBoard(readYaml(text, 'b.yaml')).warnings,
    ({ diagnostics }) => diagnostics,
  );

it.each([
  ['top： JMP 0', "1:4: error: unexpected full-width colon '：' (U+FF1A)"],
  ['five ＝ 5', 'full-width equals sign'],
  ['MOV A，@1', 'full-width comma'],
  ['NOP ；why', 'full-width semicolon'],
  ['INCLUDE “a.inc”', 'curly quote'],
  ['ＮＯＰ', "full-width character 'Ｎ'"],
  ['; em78-option frequency＝12', 'full-width equals sign'],
])('the assembler names the look-alike in %j', (source, words) => {
  expect(formatDiagnostic(assemble(source).diagnostics[0])).toContain(words);
});

it.each([
  ['parts:\n  - type: led\n    pin：P92', "3:8: error: YAML does not take the full-width colon '：'"],
  ['parts:\n  - type：led\n    pin: P92', 'full-width colon'],
  ['parts：\n  - type: led', 'full-width colon'],
  ['parts:\n  - type：usb-host', 'full-width colon'],
  ['parts: [{ type: led, pin：P92 }]', 'full-width colon'],
  ['parts: [{ type: led，pin: P92 }]', 'full-width comma'],
  ['parts: [{ type: led, name: a，pin：P92 }]', 'full-width comma'],
  ['parts: [{ type: led, pin: P92, name: a，active：high }]', 'full-width comma'],
  ['parts: [{ type: pulses, pin: P92, durations: [1ms、2ms] }]', 'ideographic comma'],
  ['parts: [{ type: pulses, pin: P92, durations: 【1ms】 }]', 'full-width bracket'],
])('a board file names the look-alike in %j', (text, words) => {
  expect(formatDiagnostic(boardDiagnostics(text)[0])).toContain(words);
});

it('leaves Chinese names and comments alone', () => {
  expect(boardDiagnostics('parts: [{ type: led, pin: P92, name: 灯（红） }] # 注意：红色')).toEqual([]);
  expect(boardDiagnostics('parts: a: b # 注意：红色')[0].message).not.toContain('full-width');
});
