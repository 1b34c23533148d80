import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CLI, ROOT, scratch } from './support/cli.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const blocksOf = (page: string) =>
  [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```(.*)\n([^]*?)^```$/gm)].map(([, info, body]) => ({
    info,
    body,
  }));

/** A folder as a reader has it: the examples, em78 on the path, and the package installed. */
function readersFolder() {
  const cwd = scratch({ '.bin/em78': `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n` });
  chmodSync(join(cwd, '.bin/em78'), 0o755);
  cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/em78'));
  return {
    cwd,
    env: {
      ...process.env,
      PATH: [join(cwd, '.bin'), join(ROOT, 'node_modules/.bin'), process.env.PATH].join(delimiter),
    },
  };
}

// A block marked file=NAME is written to that file. In a console block each `$` line is run, and must print the
// lines below it in that order; `...` stands for anything. It must succeed unless those lines show an error.
describe.each(PAGES.filter((page) => blocksOf(page).some(({ info }) => info === 'console')))('%s', (page) => {
  it('has commands that do what it shows', () => {
    const { cwd, env } = readersFolder();
    for (const { info, body } of blocksOf(page)) {
      const file = /file=(\S+)/.exec(info)?.[1];
      if (file) {
        mkdirSync(dirname(join(cwd, file)), { recursive: true });
        writeFileSync(join(cwd, file), body);
      }
      for (const entry of info === 'console' ? body.split(/^\$ /m).slice(1) : []) {
        const [command, ...shown] = entry.trimEnd().split('\n');
        const { status, stdout } = spawnSync('sh', ['-c', `exec 2>&1; ${command}`], {
          cwd,
          env,
          encoding: 'utf8',
        });
        let rest = stdout;
        for (const piece of shown.flatMap((line) => line.split('...')).map((text) => text.trim())) {
          expect(rest, command).toContain(piece);
          rest = rest.slice(rest.indexOf(piece) + piece.length);
        }
        if (!shown.some((line) => /error:|FAIL/.test(line))) expect(status, `${command}\n${stdout}`).toBe(0);
      }
    }
  });
});

it('links only to files that exist, and the README lists every page', () => {
  for (const page of PAGES) {
    for (const [, target] of readFileSync(join(ROOT, page), 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      expect(existsSync(join(ROOT, dirname(page), target)), `${page} links to ${target}`).toBe(true);
    }
  }
  for (const page of PAGES.slice(1))
    expect(readFileSync(join(ROOT, 'README.md'), 'utf8')).toContain(`(${page})`);
});
