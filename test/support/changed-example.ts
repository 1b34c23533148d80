import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { memoryFiles } from '../../src/base/file-system.js';
import { readYaml } from '../../src/base/yaml-file.js';
import { type BoardConfig, parseBoard } from '../../src/board/board-config.js';
import type { Firmware } from '../../src/firmware/firmware.js';
import { type DeviceFault, FindingLog } from '../../src/tools/conformance/finding-log.js';
import { checkPs2 } from '../../src/tools/conformance/ps2/suite.js';
import { checkUsb } from '../../src/tools/conformance/suite.js';
import { ROOT } from './cli.js';
import { buildFile } from './device.js';

/** Lines are separated by ` | `, and white space within one does not matter. */
export type Change = [file: string, from: string, to: string];

export interface Subject {
  firmware: Firmware;
  board: BoardConfig;
}

/** The first two, one of the second port, and the modifiers. A check's time goes with the number of keys. */
const KEPT_COLUMNS = [0, 1, 8, 12];

function withFewerKeys(board: string) {
  return board.replace(/(?<=^ {6}- )(\w+ +){12}\w+$/gm, (row) =>
    row
      .split(/ +/)
      .map((key, column) => (KEPT_COLUMNS.includes(column) ? key : '--'))
      .join(' '),
  );
}

export function replaced(source: string, from: string, to: string) {
  const pattern = new RegExp(
    from
      .replace(/[$()*+.?[\]^{}]/g, '\\$&')
      .replaceAll(' | ', '[^\\n]*\\s+')
      .replaceAll(' ', '\\s+'),
  );
  expect(source).toMatch(pattern);
  return source.replace(pattern, () => to.replaceAll(' | ', '\n'));
}

/** An example with these changes and with fewer keys. `own` files take the place of its own. */
export function exampleWith(name: string, own: Record<string, string>, ...changes: Change[]): Subject {
  const files = Object.fromEntries(
    ['common', name].flatMap((folder) =>
      readdirSync(join(ROOT, 'examples', folder)).map((file) => [
        `${folder}/${file}`,
        own[file] ?? withFewerKeys(readFileSync(join(ROOT, 'examples', folder, file), 'utf8')),
      ]),
    ),
  );
  for (const [file, from, to] of changes) {
    const path = Object.keys(files).find((each) => each.endsWith(`/${file}`))!;
    files[path] = replaced(files[path], from, to);
  }
  const main = `${name}/main.asm`;
  const firmware = buildFile(main, files[main], { files: memoryFiles(files) });
  expect(firmware.diagnostics).toEqual([]);
  return { firmware, board: parseBoard(readYaml(files[`${name}/board.yaml`], 'board.yaml')) };
}

export function example(name: string, ...changes: Change[]) {
  return exampleWith(name, {}, ...changes);
}

class Found extends Error {}

/** What the suites find, each with its severity and code first. They stop at one that is `wanted`. */
export function findingsOf({ firmware, board }: Subject, wanted?: RegExp) {
  const lines = () =>
    [...log.findings, ...log.notes].map(({ severity, code, message }) => `${severity} ${code}: ${message}`);
  const log: FindingLog = new (class extends FindingLog {
    override report(fault: DeviceFault, topic?: string) {
      super.report(fault, topic);
      if (wanted && lines().some((line) => wanted.test(line))) throw new Found();
    }
  })(firmware);
  const isPs2First = wanted && board.parts.some(({ kind }) => kind.type === 'ps2-host');
  try {
    for (const suite of isPs2First ? [checkPs2, checkUsb] : [checkUsb, checkPs2]) suite(firmware, board, log);
  } catch (error) {
    if (!(error instanceof Found)) throw error;
  }
  return lines();
}

export function expectFinding(subject: Subject, wanted: RegExp) {
  expect(findingsOf(subject, wanted)).toContainEqual(expect.stringMatching(wanted));
}
