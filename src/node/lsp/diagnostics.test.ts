import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { until, writing } from '../../../test/support/language-client.js';
import { runCheck } from './check-thread.js';

const HEADER = 'INCLUDE "em78m611e.inc"';
const FAR = `${HEADER} | top: CALL far | BANK 0 | $here: JMP $here | ORG 0x400 | far: PAGE 0 | RET`;

describe('errors', () => {
  it('follow unsaved text into other files, and go when it is closed', async () => {
    const editor = await writing({
      'main.asm': 'n == 1 | INCLUDE "b.inc"',
      'b.inc': 'top: MOV A,@n | JMP top',
    });
    expect(editor.problems('main.asm')).toEqual([]);
    await editor.write('main.asm', 'INCLUDE "b.inc"');
    await until(() => editor.problems('b.inc'));
    expect([editor.problems('main.asm'), editor.problems('b.inc')]).toEqual([
      ['1 not-checked'],
      ['1 undefined-symbol'],
    ]);
    await editor.tell('didClose', { textDocument: { uri: editor.uri('main.asm') } });
    await until(() => editor.problems('b.inc')?.length === 0 && editor.problems('main.asm')?.length === 0);
  });

  it("have the editor's positions after a mark, CRLF, an emoji and a partial change", async () => {
    const editor = await writing({ 'main.asm': '\ufeffCLR x\r\n/* 😀 */ CLR 5\r\n' });
    const range = { start: { line: 1, character: 13 }, end: { line: 1, character: 14 } };
    const textDocument = { uri: editor.uri('main.asm'), version: 9 };
    await editor.tell('didChange', { textDocument, contentChanges: [{ range, text: 'y' }] });
    await until(() => editor.problems('main.asm')?.length === 2);
    const [first, second] = editor.published.get(textDocument.uri)!.diagnostics;
    expect([first.range.start, second.range]).toEqual([{ line: 0, character: 5 }, range]);
  });

  it('in a macro also show at its call, and never in the built-in header', async () => {
    const editor = await writing({ 'main.asm': `${HEADER} | m MACRO | CLR x | ENDM | m | FJMP 0x1C00` });
    expect(editor.problems('main.asm')).toEqual(['3 undefined-symbol', '5 undefined-symbol', '6 user-error']);
    expect(editor.published.size).toBe(1);
  });

  it('follow files that appear, change and vanish on disk', async () => {
    const editor = await writing({ 'main.asm': 'INCLUDE "b.inc" | top: JMP top+n' });
    const path = join(editor.folder, 'b.inc');
    const shows = (problems: string) => until(() => editor.problems('main.asm')?.join() === problems);
    await shows('1 include-not-found');
    expect(editor.messages('main.asm')).toMatch(/under "include" in em78.yaml$/);
    writeFileSync(path, 'k == 0');
    await shows('2 undefined-symbol');
    writeFileSync(path, 'n == 0');
    expect(await editor.hover('main.asm', '+^n')).toMatch(/constant 0x00/);
    await shows('');
    rmSync(path);
    await editor.connection.sendNotification('workspace/didChangeWatchedFiles', { changes: [] });
    await shows('1 include-not-found');
  });

  it('are given for a document that has no file', async () => {
    const editor = await writing({ 'main.asm': '' });
    await editor.write('untitled:Untitled-1', `${HEADER}\nCLR STATUS\nCLR x`);
    expect(editor.problems('untitled:Untitled-1')).toEqual(['3 undefined-symbol']);
  });
});

describe('the root of a file', () => {
  const USE = 'RETL @n';
  const APJ = '[MCU] | NAME=EM78P520N | [Source Files] | file0=$\\Top.DT';
  it.each([
    ['a main.asm above', { 'sub/x.inc': USE, 'main.asm': 'n == 1 | INCLUDE "SUB\\X.inc"' }],
    [
      'the nearest that includes it',
      { 'a/x.inc': USE, 'a/main.asm': 'n == 2', 'main.asm': 'n == 1 | INCLUDE "a/x.inc"' },
    ],
    [
      'the nearer of two',
      { 'a/x.inc': USE, 'a/main.asm': 'n == 1 | INCLUDE "x.inc"', 'main.asm': 'n == 2 | INCLUDE "a/x.inc"' },
    ],
    ['an .apj', { 'x.inc': USE, 'p.apj': APJ, 'top.dt': 'n == 1 | INCLUDE "x.inc"' }],
    ['a project file', { 'main.asm': USE, 'em78.yaml': 'define: { n: 1 }' }],
    [
      'a project file that names the main.asm',
      { 'src/main.asm': USE, 'em78.yaml': 'firmware: src/main.asm | define: { n: 1 }' },
    ],
    [
      'a project beside it',
      { 'lib/x.inc': USE, 'p/main.asm': 'n == 1 | INCLUDE "x.inc"', 'p/em78.yaml': 'include: [../lib]' },
    ],
    ['itself', { 'x.h': `n == 1 | ${USE}`, 'main.asm': 'n == 2' }],
  ])('is %s', async (_, files) => {
    const editor = await writing(files);
    expect(await editor.hover(Object.keys(files)[0], '@^n')).toMatch(/^n: constant 0x01/);
  });

  it('is an .apj further up that names the main.asm, for its chip', async () => {
    const editor = await writing({
      'src/main.asm': 'top: LJMP top',
      'p.apj': APJ.replace('Top.DT', 'src\\main.asm'),
    });
    expect(await editor.hover('src/main.asm', '^LJMP')).toMatch(/At 0x0000: 0x1EB0 0x0000/);
  });

  it('is, for a shared file, the project that was opened last, with its settings', async () => {
    const editor = await writing({
      'a/main.asm': 'n == 1 | INCLUDE "../lib/x.inc"',
      'b/src/main.asm': 'INCLUDE "../../lib/x.inc"',
      'b/em78.yaml': 'firmware: src/main.asm | define: { n: 2 }',
      'lib/x.inc': USE,
    });
    await editor.write('b/src/main.asm');
    await editor.write('lib/x.inc');
    expect(await editor.hover('lib/x.inc', '@^n')).toMatch(/^n: constant 0x02/);
  });

  it('is not silently a main.asm below a project file that cannot be read', async () => {
    const editor = await writing({
      'src/main.asm': 'top: JMP top',
      'em78.yaml': 'firmware: src/main.asm | chip: [',
    });
    expect(editor.messages('src/main.asm')).toMatch(/em78.yaml is not used/);
  });

  it('changes when an unsaved INCLUDE does', async () => {
    const editor = await writing({ 'x.inc': 'k == n | DW k', 'main.asm': 'n == 1' });
    expect(editor.problems('x.inc')).toEqual(['1 undefined-symbol']);
    await editor.write('main.asm', 'n == 1\ntop: JMP top\nINCLUDE "x.inc"');
    expect(editor.problems('x.inc')).toEqual([]);
  });

  it('is not a project file that cannot be read, and the user is told', async () => {
    const editor = await writing({ 'main.asm': 'top: JMP top', 'em78.yaml': 'version: 1 | chip: PIC16' });
    expect(editor.messages('main.asm')).toMatch(/em78.yaml is not used: em78.yaml:2: unknown chip/);
    await until(() => editor.problems('em78.yaml')?.join() === '2 unknown-chip');
  });
});

it('dims the branches that are never taken', async () => {
  const editor = await writing({
    'main.asm': `IF 0 | NOP | IF 1 | NOP | ELSE | ENDIF | ELSEIF 0 | NOP | ELSE | INCLUDE "g.inc" | INCLUDE "g.inc" | ENDIF
top: JMP top | IFDEF x | INCLUDE "off.inc" | ENDIF`,
    'g.inc': 'IFNDEF g | g == 1 | m MACRO | NOP | ENDM | ENDIF',
    'off.inc': 'CLR nothing',
  });
  const dimmed = editor.published.get(editor.uri('main.asm'))!.diagnostics;
  expect(
    dimmed.map(({ range, severity, tags }) => [range.start.line + 1, range.end.line + 1, severity, tags]),
  ).toEqual([
    [2, 6, 4, [1]],
    [8, 8, 4, [1]],
    [15, 15, 4, [1]],
  ]);
  await editor.write('g.inc');
  await editor.write('off.inc');
  expect([editor.problems('g.inc'), editor.problems('off.inc')]).toEqual([[], ['1 not-checked']]);
});

describe('findings', () => {
  it('come with progress, stay while their line does, and go with em78-ignore', async () => {
    const editor = await writing(
      { 'main.asm': FAR },
      { capabilities: { window: { workDoneProgress: true } } },
    );
    await editor.checked();
    expect(editor.problems('main.asm')).toContain('2 wrong-page');
    const progress = () => editor.notifications.filter(({ method }) => method === '$/progress');
    await until(() => progress().length === 2);
    expect(progress().map(({ params }) => params.value.kind)).toEqual(['begin', 'end']);
    const actions = await editor.ask('codeAction', 'main.asm', '^CALL');
    const { edit } = actions.find(({ title }) => title.startsWith('Silence wrong-page'));
    await editor.write('main.asm', editor.applied(edit)['main.asm']);
    await editor.checked();
    expect(editor.problems('main.asm')).not.toContain('2 wrong-page');
  });

  it('of an old text are never shown, and no answer waits for them', async () => {
    const waiting: { finish(): void; signal: AbortSignal }[] = [];
    const editor = await writing(
      { 'main.asm': FAR },
      {
        run: (job, signal) =>
          new Promise((resolve) => {
            const result = runCheck(job);
            waiting.push({ finish: () => resolve(result), signal });
          }),
      },
    );
    await until(() => waiting.length === 1);
    await editor.write('main.asm', 'top: JMP top');
    expect(waiting[0].signal.aborted).toBe(true);
    waiting[0].finish();
    expect(await editor.hover('main.asm', '^top')).toMatch(/label/);
    expect(editor.problems('main.asm')).toEqual([]);
  });

  it('are not implied to be none when the checker gives up', async () => {
    const files = { 'b.inc': 'JMP top', 'main.asm': 'top: INCLUDE "b.inc"' };
    const editor = await writing(files, { run: () => Promise.reject(new Error('it ran out of memory')) });
    await editor.checked();
    for (const name of Object.keys(files))
      expect(editor.messages(name)).toMatch(/^not checked: .*out of memory/);
  });

  it('say what was left out for a chip that cannot run, and for a board that cannot be read', async () => {
    const sister = await writing({ 'main.asm': '; em78-chip EM78P153B | top: JMP top' });
    await sister.checked();
    expect(sister.messages('main.asm')).toMatch(/was not run.*EM78P153B/);
    const editor = await writing(
      { 'main.asm': 'top: JMP top', 'board.yaml': 'parts: [{ type: toaster }]' },
      { run: async (job) => runCheck(job) },
    );
    await editor.checked();
    expect(editor.messages('main.asm')).toMatch(/not checked on its board/);
    writeFileSync(join(editor.folder, 'board.yaml'), 'parts: []');
    await editor.checked();
    expect([editor.problems('main.asm'), editor.problems('board.yaml')]).toEqual([[], []]);
  });

  it.each([
    ['board.yaml', '1 cannot-read', 'peers: [{ name: pad, firmware: gone.asm }]'],
    ['board.yaml', '1 bad-field', 'peers: [{ name: 7, firmware: pad/main.asm }]'],
    ['board.yaml', '1 unknown-field', 'Peers: []'],
    ['pad/main.asm', '1 undefined-symbol', 'peers: [{ name: pad, firmware: pad/main.asm }]'],
  ])('are all there in spite of peers that give %s:%s', async (file, fault, board) => {
    const editor = await writing(
      {
        // Only a run finds that the pin floats.
        'main.asm': '; em78-chip EM78P520N | top: WDTC | JBS 7,0 | NOP | JMP top',
        'board.yaml': `${board} | parts: [{ type: button, pin: P70 }]`,
        'pad/main.asm': 'CLR nothing',
      },
      { run: async (job) => runCheck(job) },
    );
    await editor.checked();
    expect(editor.problems('main.asm')).toEqual(['3 run-warning', '1 not-checked']);
    expect(editor.messages('main.asm')).toMatch(/checked without its peers/);
    expect(editor.problems(file)).toEqual([fault]);
  });

  it('follow a peer as it is edited, which is a root of its own', async () => {
    const PAD = '; em78-chip EM78P520N';
    const editor = await writing(
      {
        'main.asm': '; em78-chip EM78P520N | top: WDTC | JMP top',
        'board.yaml': 'peers: [{ name: pad, firmware: pad/main.asm }]',
        'pad/main.asm': `${PAD} | top: WDTC | JMP top`,
      },
      { run: async (job) => runCheck(job) },
    );
    await editor.checked();
    const shows = (main: string, pad: string) =>
      until(
        () => editor.problems('main.asm')?.join() === main && editor.problems('pad/main.asm')?.join() === pad,
      );
    expect(editor.problems('main.asm')).toEqual(['1 not-run']);
    await editor.write('pad/main.asm', `${PAD}\ntop: WDTC\nJMP nowhere`);
    await shows('1 not-checked', '3 undefined-symbol');
    await editor.write('pad/main.asm', `${PAD}\ntop: WDTC\nJMP top`);
    await shows('1 not-run', '');
  });
});
