import { folderOf, memoryFiles } from '../../src/asm/file-system.js';
import { type Build, buildFirmware } from '../../src/asm/firmware.js';
import type { SourceSymbol } from '../../src/asm/source-map.js';
import { type BoardConfig, parseBoard } from '../../src/board/board-config.js';
import { Board } from '../../src/board/board.js';
import { readYaml } from '../../src/board/yaml-file.js';
import { checkFirmware } from '../../src/check/check.js';
import { checkUsb } from '../../src/check/usb/suite.js';
import { type Variable, variablesOf } from '../../src/debug/variables.js';
import { type Diagnostic, InputError, inputError } from '../../src/diagnostics/diagnostic.js';
import { changedOptions, IMAGE_WRITERS } from '../../src/image/formats.js';
import { usedWords } from '../../src/image/image.js';
import { openFiles } from '../project/opening.js';
import type { Project } from '../project/project.js';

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
  return buildFirmware(main, files[main], { files: memoryFiles(files), includeDirs, defines, codeOptions });
}

function foldersOf(files: Project['files']): string[] {
  return [...new Set(Object.keys(files).map(folderOf))].sort();
}

function withoutFlags(diagnostic: Diagnostic): Diagnostic {
  const isAboutFlag = diagnostic.code === 'include-not-found' && diagnostic.hint?.includes('-I');
  return isAboutFlag
    ? { ...diagnostic, hint: 'drop the file, or the folder that holds it, on this page' }
    : diagnostic;
}

export function boardOf({ board, files }: Project): BoardConfig {
  return parseBoard(readYaml(files[board], board));
}

/** Everything that can be said of a project without running it. */
export const builder = {
  openFiles,

  analyse(project: Project): Analysis {
    const faults: Diagnostic[] = [];
    const attempt = <T>(work: () => T): T | undefined => {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        faults.push(...error.diagnostics);
        return undefined;
      }
    };
    const build = attempt(() => buildProject(project));
    const config = attempt(() => boardOf(project));
    // Only wiring the two together shows a pin that the package lacks.
    if (build?.ok && config) attempt(() => new Board(build, config, 'interpreter'));
    return {
      ok: faults.length === 0 && build?.ok === true,
      diagnostics: [...(build?.diagnostics ?? []), ...faults].map(withoutFlags),
      symbols: [...(build?.sourceMap?.symbols.values() ?? [])],
      words: build ? usedWords(build.image).reduce((sum, words) => sum + words) : 0,
    };
  },

  check(project: Project): Findings {
    const { findings, notes, stack } = checkFirmware(buildProject(project));
    return { diagnostics: [...findings, ...notes], stackDepth: stack.depth };
  },

  /** Finding their banks takes as long as a check, so the machine does not wait for it. */
  variables(project: Project): Variable[] {
    return variablesOf(buildProject(project));
  },

  /** It runs the firmware against a host for many simulated seconds. Undefined for firmware that does not use USB. */
  checkUsb(project: Project): Diagnostic[] | undefined {
    const { ran, findings, notes } = checkUsb(buildProject(project), boardOf(project));
    return ran ? [...findings, ...notes] : undefined;
  },

  /** `lost` has the code options that the format has no room for. */
  image(project: Project, extension: string): { bytes: Uint8Array; lost: string[] } {
    const { ok, image } = buildProject(project);
    const writer = IMAGE_WRITERS.get(extension);
    if (!ok || !writer) throw inputError('cannot-write', 'there is no image while the firmware has errors');
    const lost = changedOptions(image.options).flatMap(({ key, setting }) =>
      writer.holds(key) ? [] : setting,
    );
    return { bytes: writer.write(image), lost };
  },
};
