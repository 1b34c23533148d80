import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { ROOT, scratch } from '../support/cli.js';

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });

function packed(folder: string) {
  // The build is fresh, and the other tests are using it.
  const name = run(ROOT, 'npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', folder)
    .trim()
    .split('\n')
    .at(-1)!;
  return join(folder, name);
}

/** The working tree as a repository of its own, so that what is not committed yet is tested too. */
function repository(folder: string) {
  const copy = join(folder, 'repository');
  const files = run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(copy, file));
  run(copy, 'git', 'init', '--quiet');
  run(copy, 'git', 'add', '.');
  run(
    copy,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '--quiet',
    '-m',
    'Test',
  );
  return `git+${pathToFileURL(copy).href}`;
}

const PROGRAM = `import { buildFirmware, createBoard, type Board } from 'em78';
const board: Board = createBoard(buildFirmware('a.asm', { files: { 'a.asm': 'MOV A,@42\\nJMP $' } }));
board.run('1ms');
// @ts-expect-error: the types are real, so this is refused.
void (() => board.run(true));
export const a: number = board.value('A');
`;

it.each([
  ["npm pack's file", packed],
  ['a git URL', repository],
])('installs from %s, and everything works outside the checkout', async (_, source) => {
  const folder = scratch();
  const cwd = join(folder, 'user');
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  run(cwd, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source(folder));
  const em78 = join(cwd, 'node_modules/.bin/em78');

  run(cwd, em78, 'init', 'keyboard', 'kb');
  expect(run(cwd, em78, 'run', 'kb/main.asm', '--type', 'Hi', '--strict')).toMatch(/Text +Hi/);
  expect(run(cwd, em78, 'test', 'kb')).toMatch(/\d+ passed, 0 failed/);
  expect(run(cwd, em78, 'check', 'kb/main.asm')).toContain('No findings');

  const server = spawn(em78, ['web', 'kb/main.asm', '--port', '0'], { cwd });
  onTestFinished(() => void server.kill());
  const [url] = /http:\S+/.exec(String((await once(server.stdout, 'data'))[0]))!;
  const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text())![1];
  expect((await fetch(new URL(script, url))).status).toBe(200);

  writeFileSync(join(cwd, 'main.ts'), PROGRAM);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  run(
    cwd,
    process.execPath,
    tsc,
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'main.ts',
  );
  const { outputFiles } = buildSync({
    entryPoints: [join(cwd, 'main.ts')],
    bundle: true,
    platform: 'browser',
    globalName: 'user',
    write: false,
  });
  expect(runInNewContext(`${outputFiles[0].text}; user.a`, { TextDecoder, TextEncoder })).toBe(42);
});
