import { checkFirmware } from '../../src/analysis/check/check.js';
import { type Variable, variablesOf } from '../../src/analysis/variables.js';
import { catchInput, type Diagnostic, inputError } from '../../src/base/diagnostic.js';
import { folderOf, memoryFiles } from '../../src/base/file-system.js';
import { readYaml } from '../../src/base/yaml-file.js';
import { Board } from '../../src/board/board.js';
import { type BoardConfig, parseBoard } from '../../src/board/board-config.js';
import { DEFAULT_DEVICE } from '../../src/devices/catalog.js';
import { type Build, buildFile } from '../../src/firmware/build.js';
import type { SourceSymbol } from '../../src/firmware/firmware.js';
import { changedOptions, IMAGE_WRITERS } from '../../src/firmware/image/formats.js';
import { countWords } from '../../src/firmware/image/image.js';
import type { Project } from '../../src/firmware/project.js';
import { checkOnHosts } from '../../src/tools/conformance/check-on-board.js';
import { openFiles } from '../project/opening.js';

export interface Analysis {
  /** False if the firmware or the board cannot run. */
  ok: boolean;
  diagnostics: Diagnostic[];
  symbols: SourceSymbol[];
  words: number;
}

export interface Findings {
  diagnostics: Diagnostic[];
  stackDepth: number;
}

/** A page has no -I, so unless `em78 web` says otherwise, includes are looked for in all of a project's folders. */
export function buildProject({
  main,
  files,
  includeDirs = foldersOf(files),
  defines,
  codeOptions,
}: Project): Build {
  return buildFile(main, files[main], {
    device: DEFAULT_DEVICE,
    files: memoryFiles(files),
    includeDirs,
    defines,
    codeOptions,
  });
}

function foldersOf(files: Project['files']): string[] {
  return [...new Set(Object.keys(files).map(folderOf))].sort();
}

function withoutFlags(diagnostic: Diagnostic): Diagnostic {
  const { code, hint } = diagnostic;
  const isMissing =
    (code === 'include-not-found' && hint?.includes('-I')) || (code === 'file-not-found' && !hint);
  return isMissing
    ? { ...diagnostic, hint: 'drop the file, or the folder that holds it, on this page' }
    : diagnostic;
}

export function boardOf({ board, files }: Project): BoardConfig {
  return parseBoard(readYaml(files[board], board), memoryFiles(files));
}

/** Everything that can be said of a project without running it. */
export const buildService = {
  openFiles,

  analyse(project: Project): Analysis {
    const faults: Diagnostic[] = [];
    const attempt = <T>(work: () => T): T | undefined =>
      catchInput(work, (error) => void faults.push(...error.diagnostics));
    const build = attempt(() => buildProject(project));
    const config = attempt(() => boardOf(project));
    // Only wiring the two together shows a pin that the package lacks.
    if (build?.ok && config) attempt(() => new Board(build, config, 'interpreter'));
    return {
      ok: faults.length === 0 && build?.ok === true,
      diagnostics: [...(build?.diagnostics ?? []), ...(config?.warnings ?? []), ...faults].map(withoutFlags),
      symbols: [...(build?.sourceMap?.symbols.values() ?? [])],
      words: build ? countWords(build.image) : 0,
    };
  },

  check(project: Project): Findings {
    const { findings, notes, stack } = checkFirmware(
      buildProject(project),
      catchInput(
        () => boardOf(project).chip,
        () => undefined,
      ),
    );
    return { diagnostics: [...findings, ...notes], stackDepth: stack.depth };
  },

  /** Finding their banks takes as long as a check, so the machine does not wait for it. */
  variables(project: Project): Variable[] {
    return variablesOf(buildProject(project));
  },

  /** It runs the firmware against a host for many simulated seconds. Undefined for firmware that speaks to none. */
  checkUsb(project: Project): Diagnostic[] | undefined {
    const { usbChecked, ps2Checked, findings, notes } = checkOnHosts(buildProject(project), boardOf(project));
    return usbChecked || ps2Checked ? [...findings, ...notes] : undefined;
  },

  /** `lost` has the code options that the format has no room for. */
  image(project: Project, extension: string): { bytes: Uint8Array; lost: string[] } {
    const { ok, image } = buildProject(project);
    const writer = IMAGE_WRITERS.get(extension);
    if (!ok || !writer) throw inputError('cannot-write', 'there is no image while the firmware has errors');
    return { bytes: writer.write(image), lost: changedOptions(image, writer) };
  },
};
