import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/diagnostic.js';
import { writeCds } from '../../src/firmware/image/cds.js';
import type { Project } from '../../src/tools/workbench/project.js';
import { assembled } from '../../test/support/assembly.js';
import { damaged } from '../../test/support/fuzz.js';
import { buildService } from '../worker/builder.js';
import { mergeFiles } from './merging.js';
import { openFiles } from './opening.js';
import { buildProject } from './reading.js';
import { writeZip } from './zip.js';

function open(files: Record<string, BlobPart>, current?: Project) {
  return openFiles(
    Object.entries(files).map(([path, content]) => ({ path, file: new Blob([content]) })),
    current,
  );
}

async function projectFrom(files: Record<string, BlobPart>) {
  const opened = await open(files);
  if (!('project' in opened)) throw new Error('no project was opened');
  return opened.project;
}

const apj = (chip: string) => `[MCU]\r\nNAME=${chip}\r\n[Source Files]\r\nfile0=$\\TOP.ASM\r\n`;

test('a folder opens at its project file for this chip, finds includes in any folder, and leaves the rest out', async () => {
  const project = await projectFrom({
    'fw/a-other.apj': apj('EM78P520'),
    'fw/rx/Rx.APJ': apj('EM78M611E'),
    'fw/rx/top.asm': Buffer.from('\ufeffINCLUDE "table.txt" ; 键盘\r\n', 'utf16le'),
    'fw/rx/top.cds': 'built earlier',
    'fw/lib/TABLE.TXT': 'WDTC\r\x1a',
    'fw/notes.txt': 'not included',
    'fw/.git/x.asm': 'NOP',
  });
  expect(project.main).toBe('fw/rx/Rx.APJ');
  expect(Object.keys(project.files).sort()).toEqual([
    'fw/a-other.apj',
    'fw/lib/TABLE.TXT',
    'fw/rx/Rx.APJ',
    'fw/rx/board.yaml',
    'fw/rx/top.asm',
  ]);
  expect(project.files['fw/rx/top.asm']).toBe('INCLUDE "table.txt" ; 键盘\n');
  expect(buildProject(project).image.words[0]).toBe(0x0004);
});

test('without a project file, the main source is one that nothing includes', async () => {
  expect((await projectFrom({ 'a.asm': 'NOP', 'b.asm': 'INCLUDE "A.ASM"' })).main).toBe('b.asm');
});

test('an image opens as source for the same words and code options', async () => {
  const { image } = assembled('; em78-option frequency=12\nloop: WDTC\nJMP loop');
  const rebuilt = buildProject(await projectFrom({ 'FW.CDS': writeCds(image) })).image;
  expect([rebuilt.words, rebuilt.options.frequency]).toEqual([image.words, 12]);
});

test('files that the open project lacks are added to it, even if they are sources', async () => {
  const project = await projectFrom({ 'main.asm': 'INCLUDE "lib.asm"' });
  expect(await open({ 'lib/lib.asm': 'NOP' }, project)).toEqual({
    files: { 'lib/lib.asm': 'NOP' },
    originals: {},
    skipped: [],
  });
  expect(await open({ 'other.asm': 'NOP' }, project)).toHaveProperty('project');
});

test.each([
  [{ 'cut.cds': 'x' }, /^cut.cds: /],
  [{ 'photo.png': 'x' }, /^photo.png: .*no firmware/],
  [{ 'main.asm': `${'x'.repeat(100)}\0x` }, /^main.asm:1: .*not a text file/],
  [{ 'big.asm': new Uint8Array(17 << 20) }, /^big.asm: .*larger than 16 MiB/],
  [{ 'p.zip': 'PK' }, /^p.zip: .*damaged/],
])('an unusable file is refused by name %#', (files, message) =>
  expect(open(files)).rejects.toThrow(message),
);

test('an exported project opens again, and a damaged one is refused or loses only whole files', async () => {
  const files = { 'é ü/main.asm': 'NOP ; 键盘\n', 'é ü/board.yaml': 'parts: []\n' };
  const zip = new Uint8Array(
    await writeZip(
      Object.fromEntries(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)])),
    ).arrayBuffer(),
  );
  expect((await projectFrom({ 'p.zip': zip })).files).toEqual(files);
  await fc.assert(
    fc.asyncProperty(damaged(zip), async (bytes) => {
      const opened = await open({ 'p.zip': bytes }).catch((error) =>
        expect(error).toBeInstanceOf(InputError),
      );
      if (opened && 'project' in opened)
        expect(opened.project.files[opened.project.main]).toBe('NOP ; 键盘\n');
    }),
  );
});

test('changes on disk and in the browser are merged by file, and no text is lost', () => {
  const before = { 'a.inc': '1', 'b.inc': '1', 'c.inc': '1', 'gone.inc': '1' };
  const onDisk = { 'a.inc': 'disk', 'b.inc': '1', 'c.inc': 'disk' };
  const inBrowser = { ...before, 'b.inc': 'page', 'c.inc': 'page', 'new.inc': 'page' };
  expect(mergeFiles(before, onDisk, inBrowser)).toEqual({
    files: {
      'a.inc': 'disk',
      'b.inc': 'page',
      'c.inc': 'disk',
      'c (browser).inc': 'page',
      'new.inc': 'page',
    },
    rescued: ['c (browser).inc'],
  });
});

test('a folder brings the recordings that its board names, and a lone one is added', async () => {
  const vcd = '$timescale 1 ms $end $var wire 1 ! D0 $end $enddefinitions $end #0 1!';
  const project = await projectFrom({
    'fw/main.asm': 'JMP $',
    'fw/board.yaml': 'parts: [{ type: recording, file: in/capture.vcd, signals: { D0: P60 } }]',
    'fw/in/capture.vcd': vcd,
    'fw/trace.vcd': vcd,
  });
  expect(Object.keys(project.files).sort()).toEqual(['fw/board.yaml', 'fw/in/capture.vcd', 'fw/main.asm']);
  expect(buildService.analyse(project)).toMatchObject({ ok: true, diagnostics: [] });
  expect(await open({ 'other.vcd': vcd }, project)).toEqual({
    files: { 'other.vcd': vcd },
    originals: {},
    skipped: [],
  });
});

test('a project file that comes alone is for the open project', async () => {
  const project = await projectFrom({ 'main.asm': 'NOP' });
  expect(await open({ 'em78.yaml': 'version: 1' }, project)).toHaveProperty('files', {
    'em78.yaml': 'version: 1',
  });
});

test.each([
  { 'fw.apj': apj('EM78P301N'), 'top.asm': 'loop: CALL loop' },
  { 'fw.cpj': apj('EM78P301N'), 'fw_bp.dt': 'loop: CALL loop' },
  { 'em78.yaml': 'chip: EM78P301N', 'main.asm': 'loop: CALL loop' },
])('firmware for a chip that cannot run says so, and is still checked %#', async (files) => {
  const project = await projectFrom(files as Record<string, string>);
  expect(buildService.analyse(project)).toMatchObject({
    ok: false,
    assembles: true,
    builds: [{ chip: 'EM78P301N' }],
    boardFault: { code: 'cannot-run' },
  });
  expect(buildService.check(project).diagnostics).toContainEqual(
    expect.objectContaining({ code: 'stack-overflow' }),
  );
});
