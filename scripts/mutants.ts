// Measures how many faults `em78 check` finds. It turns each line of an example that makes code into NOP, one at a time,
// and keeps the faults that fail the example's scenarios. Arguments: examples, --every N to take each Nth line, and
// --offset N to start at another than the first.
import { readdirSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { checkFirmware } from '../src/analysis/check/check.js';
import type { DataFile } from '../src/base/data-file.js';
import { catchInput } from '../src/base/diagnostic.js';
import { joinPath } from '../src/base/file-system.js';
import { complete } from '../src/base/task.js';
import { readYaml } from '../src/base/yaml-file.js';
import type { BoardConfig } from '../src/board/board-config.js';
import { BoardReader } from '../src/board/board-reader.js';
import { type Build, buildFile } from '../src/firmware/build.js';
import { type Firmware, linesAt, type SourceLine } from '../src/firmware/firmware.js';
import { DISK } from '../src/node/files.js';
import { buildOptionsOf } from '../src/node/load-firmware.js';
import { type DeviceFault, FindingLog } from '../src/tools/conformance/finding-log.js';
import { checkPs2 } from '../src/tools/conformance/ps2/suite.js';
import { checkUsb } from '../src/tools/conformance/suite.js';
import { runScenario } from '../src/tools/scenario/run-scenario.js';
import { parseScenarioFile, type Scenario } from '../src/tools/scenario/scenario-file.js';

class Found extends Error {}

/** One finding settles it, and the rest of a broken device's check takes long. */
class FirstFinding extends FindingLog {
  override report(fault: DeviceFault, topic?: string): void {
    super.report(fault, topic);
    if (this.findings.length > 0) throw new Found();
  }
}

function readData(file: string): DataFile {
  return readYaml(readFileSync(file, 'utf8'), file);
}

function build(main: string, changed?: SourceLine): Build {
  const settings = buildOptionsOf({});
  const read = (path: string): string => {
    const lines = readFileSync(path, 'utf8').split('\n');
    if (changed && joinPath('.', path) === joinPath('.', changed.file))
      lines[changed.line - 1] = `${/^[\w$]+:/.exec(lines[changed.line - 1])?.[0] ?? ''} NOP`;
    return lines.join('\n');
  };
  return buildFile(main, read(main), { ...settings, files: { list: (folder) => DISK.list(folder), read } });
}

/** Instructions and macro calls, those in the bodies of macros included. */
function codeLines(firmware: Firmware): SourceLine[] {
  const all = (firmware.sourceMap?.origins ?? []).flatMap(
    (_, address) => linesAt(firmware, address) as SourceLine[],
  );
  const own = all.filter(({ file }) => file.startsWith('examples/'));
  return [...new Map(own.map((line) => [`${line.file}:${line.line}`, line])).values()];
}

function hasFinding(firmware: Firmware, board: BoardConfig): boolean {
  if (checkFirmware(firmware, board.chip).findings.length > 0) return true;
  try {
    for (const suite of [checkUsb, checkPs2]) suite(firmware, board, new FirstFinding(firmware));
    return false;
  } catch (error) {
    if (error instanceof Found) return true;
    throw error;
  }
}

function fails(scenario: Scenario, firmware: Firmware, board: BoardConfig): boolean {
  return catchInput(
    () => complete(runScenario(scenario, firmware, board)).failure !== undefined,
    () => true,
  );
}

function measure(example: string, every: number, offset: number): void {
  const folder = `examples/${example}`;
  const main = `${folder}/main.asm`;
  const board = new BoardReader(DISK).board(`${folder}/board.yaml`);
  const scenarios = readdirSync(folder)
    .filter((name) => name.endsWith('.test.yaml'))
    .flatMap((name) => parseScenarioFile(readData(`${folder}/${name}`)).scenarios);
  const isBroken = (firmware: Firmware): boolean => scenarios.some((each) => fails(each, firmware, board));
  const sound = build(main);
  if (isBroken(sound) || hasFinding(sound, board)) throw new Error(`${example} is faulty as it is`);

  const lines = codeLines(sound).filter((_, index) => index % every === offset % every);
  let [faults, found] = [0, 0];
  for (const line of lines) {
    const mutant = build(main, line);
    if (!mutant.ok || !isBroken(mutant)) continue;
    faults++;
    if (hasFinding(mutant, board)) found++;
    else console.log(`  missed ${line.file}:${line.line}: ${line.lineText?.trim()}`);
  }
  console.log(
    `${example}: ${found} of ${faults} faults found (${((100 * found) / faults).toFixed(1)}%), from ${lines.length} lines`,
  );
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { every: { type: 'string', default: '1' }, offset: { type: 'string', default: '0' } },
});
const examples =
  positionals.length > 0 ? positionals : readdirSync('examples').filter((name) => name !== 'common');
for (const example of examples) measure(example, Number(values.every), Number(values.offset));
