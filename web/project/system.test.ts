import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { BoardReader } from '../../src/board/board-reader.js';
import { writeCds } from '../../src/firmware/image/cds.js';
import { DiskProject } from '../../src/node/workbench/disk-project.js';
import type { Project } from '../../src/tools/workbench/project.js';
import { assembled } from '../../test/support/assembly.js';
import { scratch } from '../../test/support/cli.js';
import { SYSTEM_FILES } from '../../test/support/system-project.js';
import { buildService } from '../worker/builder.js';
import { LanguageService } from '../worker/language.js';
import { archiveOf } from './archive.js';
import { openFiles } from './opening.js';
import { boardOf, filesIn } from './reading.js';

type Files = Record<string, string | Uint8Array>;

function served(files: Files, flags: (folder: string) => object = () => ({})) {
  const folder = scratch(files);
  const disk = new DiskProject(join(folder, 'rx/main.asm'), flags(folder));
  const state = () => {
    const { state: now } = disk.current();
    if ('error' in now) throw new Error(now.error);
    return now;
  };
  const save = (path: string, text: string) =>
    disk.save({ id: state().id, folder: 'rx', path, text, base: state().project.files[path] });
  return { ...state(), folder, state, save };
}

async function dropped(files: Files) {
  const opened = await openFiles(
    Object.entries(files).map(([path, content]) => ({ path, file: new Blob([content]) })),
  );
  if (!('project' in opened)) throw new Error('no project was opened');
  return opened;
}

async function zipped(...given: Parameters<typeof archiveOf>) {
  const { zip, warnings } = archiveOf(...given);
  const contents = unzipSync(new Uint8Array(await zip.arrayBuffer()));
  const peerWords = (includeDirs: string[] = []) => {
    const reader = new BoardReader(filesIn(contents), { includeDirs });
    return reader.board(reader.settingsOf('.').board).peers[0].firmware.image.words;
  };
  return { contents, warnings, peerWords };
}

const peerWords = (project: Project) => boardOf(project).peers[0].firmware.image.words;
const peers = (...entries: string[]) => `peers:\n${entries.map((entry) => `  - { ${entry} }\n`).join('')}`;

test("a peer's files are served, saved, and in the ZIP file, which opens at the main board", async () => {
  const { project, originals, save, folder } = served(SYSTEM_FILES);
  expect(project.files).toEqual(SYSTEM_FILES);
  save('lib/pad.inc', 'count == 0x14\n');
  expect(readFileSync(join(folder, 'lib/pad.inc'), 'utf8')).toBe('count == 0x14\n');

  const zip = await zipped(project, originals);
  expect([zip.warnings, zip.peerWords()]).toEqual([[], peerWords(project)]);
  for (const files of [zip.contents, SYSTEM_FILES]) {
    const { project: opened } = await dropped(files);
    expect(peerWords(opened)).toEqual(peerWords(project));
  }
});

test('all files are there behind an error, and each error is told once, in its own file', () => {
  const { project } = served({
    'rx/main.asm': 'NOP',
    'rx/board.yaml': peers('name: a, firmware: ../a/main.asm', 'name: b, firmware: ../b/main.asm'),
    'a/main.asm': 'JMP nowhere',
    'a/board.yaml': 'parts: []',
    'b/main.asm': 'NOP\nJMP elsewhere',
    'b/board.yaml': peers('name: loop, firmware: main.asm'),
  });
  expect(Object.keys(project.files)).toHaveLength(6);
  const { ok, diagnostics } = buildService.analyse(project);
  expect([ok, ...diagnostics.map(({ place }) => `${place?.file}:${place?.line}`)]).toEqual([
    false,
    'a/main.asm:1',
    'b/main.asm:2',
  ]);
});

test("a peer's firmware is checked and explained with its own settings", () => {
  const { project } = served({ ...SYSTEM_FILES, 'pad/main.asm': 'MOV A,@MARK\ndeep: CALL deep\n' });
  expect(buildService.check(project).diagnostics).toContainEqual(
    expect.objectContaining({
      code: 'stack-overflow',
      place: expect.objectContaining({ file: 'pad/main.asm' }),
    }),
  );
  const help = new LanguageService().hover(project, { file: 'pad/main.asm', line: 1, column: 9 });
  expect(JSON.stringify(help)).toContain('0x42');
});

test('each firmware has its own encoding', async () => {
  const big5 = (text: string) => iconv.encode(text, 'big5');
  const files = {
    ...SYSTEM_FILES,
    'rx/main.asm': iconv.encode('NOP ; é\n', 'latin1'),
    'pad/em78.yaml': 'encoding: big5\n',
    'pad/main.asm': big5('NOP ; 一\n'),
  };
  const { project, originals, save, folder } = served(files, () => ({ encoding: 'latin1' }));
  expect(project.files).toMatchObject({ 'rx/main.asm': 'NOP ; é\n', 'pad/main.asm': 'NOP ; 一\n' });
  expect((await dropped(files)).project.files['pad/main.asm']).toBe('NOP ; 一\n');
  const text = 'NOP ; 二\n';
  save('pad/main.asm', text);
  const { contents } = await zipped(
    { ...project, files: { ...project.files, 'pad/main.asm': text } },
    originals,
  );
  expect([readFileSync(join(folder, 'pad/main.asm')), Buffer.from(contents['pad/main.asm'])]).toEqual([
    big5(text),
    big5(text),
  ]);
});

test('a peer that is an image runs, also after a save, and is never written', async () => {
  const { image } = assembled('MOV A,@7\nJMP $');
  const files = {
    'rx/main.asm': 'NOP\n',
    'rx/board.yaml': peers('name: pad, firmware: ../pad/pad.cds'),
    'pad/pad.cds': writeCds(image),
  };
  const { state, save } = served(files);
  save('rx/main.asm', 'WDTC\n');
  expect(() => save('pad/pad.cds', 'NOP')).toThrow(/not one of the project's files/);
  const { project, withheld } = state();
  expect(withheld).toEqual([]);
  for (const words of [
    peerWords(project),
    (await zipped(project)).peerWords(),
    peerWords((await dropped(files)).project),
  ])
    expect(words).toEqual(image.words);
});

test("a peer may run the main board's own image", () => {
  const { image } = assembled('MOV A,@7\nJMP $');
  const folder = scratch({
    'both.cds': writeCds(image),
    'board.yaml': peers('name: twin, firmware: both.cds, board: twin.yaml'),
    'twin.yaml': '',
  });
  const { state } = new DiskProject(join(folder, 'both.cds'), {}).current();
  expect('project' in state && peerWords(state.project)).toEqual(image.words);
});

test('a peer finds includes as the main board does, and the ZIP file says what it then needs', async () => {
  const files = { ...SYSTEM_FILES, 'pad/em78.yaml': 'define: { MARK: 0x42 }\n' };
  const withFlag = served(files, (folder) => ({ include: [join(folder, 'lib')] }));
  for (const { project } of [withFlag, await dropped(files)]) {
    const zip = await zipped(project);
    expect(zip.warnings).toEqual(["On the command line, the peer 'pad' needs -I lib."]);
    expect(zip.peerWords(['lib'])).toEqual(peerWords(project));
  }
});

test('firmware for a chip without USB opens without a host', async () => {
  const { project } = await dropped({ 'main.asm': '; em78-chip EM78P520N\nJMP $\n' });
  expect(buildService.analyse(project)).toMatchObject({ ok: true, builds: [{ chip: 'EM78P520N' }] });
  expect(boardOf(project).parts.map(({ name }) => name)).toEqual(['supply']);
});
