import type { Assumption } from '../../src/analysis/check/assumptions.js';
import { checkFirmware, type CheckResult } from '../../src/analysis/check/check.js';
import { type Variable, variablesOf } from '../../src/analysis/variables.js';
import { catchInput, type Diagnostic, inputError } from '../../src/base/diagnostic.js';
import { Board } from '../../src/board/board.js';
import { type BoardConfig, MAIN_BOARD } from '../../src/board/board-config.js';
import type { Build } from '../../src/firmware/build.js';
import { changedOptions, IMAGE_WRITERS } from '../../src/firmware/image/formats.js';
import { countWords } from '../../src/firmware/image/image.js';
import { type Project, tolerate } from '../../src/tools/workbench/project.js';
import { checkOnHosts } from '../../src/tools/conformance/check-on-board.js';
import { archiveOf } from '../project/archive.js';
import { openFiles } from '../project/opening.js';
import { boardOf, boardSettingsOf, buildProject } from '../project/reading.js';

/** The firmware of one board. */
export interface BoardBuild {
  name: string;
  /** The name of its device. */
  chip: string;
  assembles: boolean;
  words: number;
  /** Its sources, from the root on. */
  files: string[];
}

export interface Analysis {
  /** False if a firmware or a board cannot run. */
  ok: boolean;
  /** The main board's firmware can then be checked, even if it cannot run. */
  assembles: boolean;
  /** Why firmware that assembles cannot run. */
  boardFault?: Diagnostic;
  diagnostics: Diagnostic[];
  /** The main board's, and then those of its peers. */
  builds: BoardBuild[];
}

export interface StackDepth {
  depth: number;
  isComplete: boolean;
}

export interface Findings {
  diagnostics: Diagnostic[];
  /** By board. */
  stacks: Map<string, StackDepth>;
  assumptions: Assumption[];
}

export interface RunFindings {
  diagnostics: Diagnostic[];
  /** Firmware for a chip without USB may only have been run by itself. */
  hadHost: boolean;
}

/** By board. An edit mostly changes one firmware, and the others need no new check. */
const lastChecks = new Map<string, { key: string; result: CheckResult }>();

function checked(name: string, build: Build, model: string | undefined): CheckResult {
  const { image, sourceMap } = build;
  const key = JSON.stringify([{ ...image, device: image.device.name }, [...(sourceMap?.files ?? [])], model]);
  const last = lastChecks.get(name);
  const result = last?.key === key ? last.result : checkFirmware(build, model);
  lastChecks.set(name, { key, result });
  return result;
}

/** Of those boards whose firmware can be read. */
function buildsOf(project: Project): { name: string; build: Build }[] {
  return boardSettingsOf(project).flatMap(({ name, settings }, index) => {
    const build = (): Build => buildProject(project, settings);
    // The board file's entry tells of a peer that cannot.
    const built = index === 0 ? build() : tolerate(build);
    return built ? { name, build: built } : [];
  });
}

/** What has no place, as in an image, would be taken for the main board's. */
function ofBoard(name: string, diagnostics: Diagnostic[]): Diagnostic[] {
  return diagnostics.map((each) =>
    each.place || name === MAIN_BOARD ? each : { ...each, message: `${name}: ${each.message}` },
  );
}

/** Boards may share a source, and so what is said of it. */
function distinct<T>(lists: T[][]): T[] {
  const said = new Set<string>();
  return lists.flatMap((list) => {
    const fresh = list.filter((each) => !said.has(JSON.stringify(each)));
    for (const each of fresh) said.add(JSON.stringify(each));
    return fresh;
  });
}

/** A page has no -I, and the server looks for a file only once the line that names it is saved. */
function withPageHint(diagnostic: Diagnostic, { top }: Project): Diagnostic {
  const { code, hint } = diagnostic;
  const isMissing =
    (code === 'include-not-found' && hint?.includes('-I')) || (code === 'file-not-found' && !hint);
  if (!isMissing) return diagnostic;
  return {
    ...diagnostic,
    hint: top
      ? 'if it is on disk, save this file, or give em78 web its folder with -I'
      : 'drop the file, or the folder that holds it, on this page',
  };
}

/** Unlike `em78 check`, the page checks the code of peers too. */
function withPeersChecked(note: Diagnostic, { peers }: BoardConfig): Diagnostic {
  if (note.code !== 'not-run' || peers.length === 0) return note;
  const names = peers.map(({ name }) => name).join(', ');
  const message = `the code of the peers (${names}) was checked, but not pairing or what their input does; try those in a scenario`;
  return { ...note, message };
}

/** Everything that can be said of a project without running it. */
export const buildService = {
  openFiles,
  archive: archiveOf,

  analyse(project: Project): Analysis {
    const faults: Diagnostic[] = [];
    const attempt = <T>(work: () => T): T | undefined =>
      catchInput(work, (error) => void faults.push(...error.diagnostics));
    const builds = attempt(() => buildsOf(project)) ?? [];
    const build = builds.at(0)?.build;
    // A fault in a project file would otherwise be told twice.
    const config = build && attempt(() => boardOf(project));
    // Only wiring the two together shows a pin that the package lacks.
    if (build?.ok && config) attempt(() => new Board(build, config, 'interpreter'));
    const said = [
      ...builds.map((each) => ofBoard(each.name, each.build.diagnostics)),
      config?.warnings ?? [],
      faults,
    ];
    return {
      ok: faults.length === 0 && build?.ok === true,
      assembles: build?.ok === true,
      boardFault: builds.every((each) => each.build.ok) && build ? faults[0] : undefined,
      diagnostics: distinct(said).map((each) => withPageHint(each, project)),
      builds: builds.map(({ name, build: { ok, image, sourceMap } }) => ({
        name,
        chip: image.device.name,
        assembles: ok,
        words: countWords(image),
        files: [...(sourceMap?.files.keys() ?? [])],
      })),
    };
  },

  check(project: Project): Findings {
    const config = tolerate(() => boardOf(project));
    const results = buildsOf(project).flatMap(({ name, build }, index) => {
      const own = index === 0 ? config : config?.peers.find((peer) => peer.name === name)?.config;
      return build.ok ? { name, ...checked(name, build, own?.chip) } : [];
    });
    return {
      diagnostics: distinct(
        results.map(({ name, findings, notes }) => ofBoard(name, [...findings, ...notes])),
      ),
      stacks: new Map(results.map(({ name, stack }) => [name, stack])),
      assumptions: distinct(results.map(({ assumptions }) => assumptions)),
    };
  },

  /** By board. Finding their banks takes as long as a check, so the machine does not wait for it. */
  variables(project: Project): Map<string, Variable[]> {
    return new Map(
      buildsOf(project).flatMap(({ name, build }) => (build.ok ? [[name, variablesOf(build)]] : [])),
    );
  },

  /** It runs the firmware against a host for many simulated seconds. Undefined for firmware that speaks to none. */
  checkUsb(project: Project): RunFindings | undefined {
    const config = boardOf(project);
    const { usbChecked, ps2Checked, wasRunAlone, findings, notes } = checkOnHosts(
      buildProject(project),
      config,
    );
    const hadHost = Boolean(usbChecked || ps2Checked);
    const diagnostics = [...findings, ...notes.map((note) => withPeersChecked(note, config))];
    return hadHost || wasRunAlone ? { diagnostics, hadHost } : undefined;
  },

  /** `lost` has the code options that the format has no room for. */
  image(project: Project, extension: string): { bytes: Uint8Array; lost: string[] } {
    const { ok, image } = buildProject(project);
    const writer = IMAGE_WRITERS.get(extension);
    if (!ok || !writer) throw inputError('cannot-write', 'there is no image while the firmware has errors');
    return { bytes: writer.write(image), lost: changedOptions(image, writer) };
  },
};
