import { lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inputError } from '../../base/diagnostic.js';
import { printable } from '../../base/format.js';
import { PROJECT_FILE } from '../../firmware/find-project.js';
import { writeProjectFile } from '../../firmware/project-file.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { fileError } from '../files.js';
import { inPackage } from '../package-root.js';
import { print } from '../terminal.js';

export function run(template: string, folder: string): ExitStatus {
  const files = new Map([...templateFiles(template)].map(([name, text]) => [join(folder, name), text]));
  const written: string[] = [];
  let current = folder;
  try {
    for (current of files.keys()) {
      if (!lstatSync(current, { throwIfNoEntry: false })) continue;
      throw inputError(
        'file-exists',
        'this file exists already, so nothing was written',
        { file: current },
        'choose another folder',
      );
    }
    for (const [path, text] of files) {
      mkdirSync(dirname((current = path)), { recursive: true });
      writeFileSync(path, text, { flag: 'wx' });
      written.push(path);
    }
  } catch (error) {
    for (const path of written) rmSync(path, { force: true });
    throw fileError('write', current, error);
  }
  const quoted = (path: string): string => (/^[\w./\\:-]+$/.test(path) ? path : `"${path}"`);
  const typing = template.startsWith('keyboard') ? ' --type Hello' : '';
  const next = [
    `em78 run ${quoted(folder)}${typing}`,
    `em78 test ${quoted(folder)}`,
    `em78 web ${quoted(folder)}`,
  ];
  print(
    [`Wrote ${files.size} files to ${folder}. Try:`, ...next.map((command) => `  ${command}`)]
      .map(printable)
      .join('\n'),
  );
  return EXIT.fine;
}

/** The example's own files and a project file, with the shared ones that it includes and the schemas moved inside it. */
function templateFiles(template: string): Map<string, string> {
  const read = (...path: string[]): string => readFileSync(inPackage(...path), 'utf8');
  const files = new Map(
    readdirSync(inPackage('examples', template), { recursive: true, encoding: 'utf8' })
      .filter((name) => !lstatSync(inPackage('examples', template, name)).isDirectory())
      .map((name) => [name, read('examples', template, name)]),
  );
  const schema = '# yaml-language-server: $schema=../../schemas/project.schema.json';
  files.set(PROJECT_FILE, `${schema}\n${writeProjectFile({ firmware: 'main.asm' })}`);
  for (const [name, text] of files) {
    const includes = name.startsWith('common/')
      ? /^\s*INCLUDE "(?!em78m611e)([^"]+)"/gm
      : /"\.\.\/common\/([^"]+)"/g;
    for (const [, shared] of text.matchAll(includes))
      files.set(`common/${shared}`, read('examples', 'common', shared));
    for (const [, file] of text.matchAll(/\.\.\/\.\.\/schemas\/(\S+)/g))
      files.set(`schemas/${file}`, read('schemas', file));
  }
  return new Map(
    [...files].map(([name, text]) => [
      name,
      text.replaceAll('../common/', 'common/').replaceAll('../../schemas/', 'schemas/'),
    ]),
  );
}
