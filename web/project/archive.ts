import { catchInput } from '../../src/base/diagnostic.js';
import { encodeAsUtf8, encodeText } from '../../src/base/encode-text.js';
import { type FileSystem, folderOf, joinPath } from '../../src/base/file-system.js';
import type { Build } from '../../src/firmware/build.js';
import { PROJECT_FILE, projectFileIn } from '../../src/firmware/find-project.js';
import { type ProjectSettings, writeProjectFile } from '../../src/firmware/project-file.js';
import { withDefaults } from '../../src/firmware/settings.js';
import { type Originals, originalOf } from '../../src/tools/workbench/originals.js';
import { encodingFor, hasScenarioName, type Project, tolerate } from '../../src/tools/workbench/project.js';
import { SystemReader } from '../../src/tools/workbench/system-reader.js';
import { copyName, includesOf, isYaml } from './project.js';
import { buildProject, filesIn, imagesOf, readerOf, settingsOf } from './reading.js';
import { writeZip } from './zip.js';

type Contents = Record<string, Uint8Array>;

export interface Archive {
  zip: Blob;
  /** Where it is not all that the user would expect. */
  warnings: string[];
}

/** A ZIP file whose folder the commands take as firmware. It is built here as they would, to be sure of that. */
export function archiveOf(project: Project, originals: Originals = {}): Archive {
  const warnings: string[] = [];
  const settings = tolerate(() => settingsOf(project));
  const encodings = settings && readerOf(project).otherEncodings(settings);
  const encoded = Object.entries(project.files).map(([path, text]): [string, Uint8Array] => {
    const original = originalOf(originals, path, text);
    if (original?.holds) return [path, original.bytes];
    const encoding = encodingFor(path, settings?.encoding, encodings);
    const given = [text, path, original?.bytes ?? utf8(''), encoding] as const;
    const bytes = catchInput(
      () => encodeText(...given),
      ({ message }) => {
        warnings.push(`${message}. The ZIP file has it in UTF-8.`);
        return catchInput(
          () => encodeAsUtf8(...given),
          () => utf8(text),
        );
      },
    );
    return [path, bytes];
  });
  const contents = { ...imagesOf(project), ...Object.fromEntries(encoded) };
  const folders = (project.folders ?? []).filter((folder) => folder !== '.');
  if (!settings) {
    warnings.push(`${project.main} has errors, so the ZIP file does not build.`);
    return { zip: writeZip(contents, folders), warnings };
  }

  // The plainest that gives the same image: the project's own file, its settings, or the page's folders too.
  const choices = [settings, readerOf(project).withLastFolders(settings)].map((each) =>
    withProjectFiles(contents, each, project),
  );
  if (isYaml(project.main) && folderOf(project.main) === '.' && !hasFlags(project)) choices.unshift(contents);
  const wanted = imageOf(() => buildProject(project));
  const chosen = choices.find((each) => {
    const reader = new SystemReader(filesIn(each, folders));
    return wanted !== undefined && imageOf(() => reader.build(reader.settingsOf('.'))) === wanted;
  });
  if (!chosen && wanted) warnings.push('On the command line, the ZIP file does not build as it does here.');
  if (chosen) warnings.push(...peerWarnings(project, settings, filesIn(chosen, folders)));
  for (const path of wholeIncludes(project))
    warnings.push(
      `${path} is included by its whole path, so on this computer that file wins over the ZIP file's.`,
    );
  const fallback = choices[0] === contents ? contents : (choices.at(-1) as Contents);
  return { zip: writeZip(chosen ?? fallback, folders), warnings };
}

/** A project file's include folders do not serve its peers, as `-I` and the page's folders do. */
function peerWarnings(project: Project, main: ProjectSettings, unpacked: FileSystem): string[] {
  const [here, there] = [readerOf(project), new SystemReader(unpacked)];
  const peersThere = there.peersOf(there.settingsOf('.'));
  return here.peersOf(main).flatMap(({ name, settings }) => {
    const wanted = imageOf(() => here.build(settings));
    const own = peersThere.find((each) => each.name === name)?.settings;
    const buildsWith = (folders: string[]): boolean =>
      own !== undefined &&
      imageOf(() => there.build(withDefaults({ ...own, includeDirs: folders }, own))) === wanted;
    if (wanted === undefined || buildsWith([])) return [];
    const all = here.withLastFolders(settings).includeDirs ?? [];
    const needed = [...all.map((folder) => [folder]), all].find(buildsWith);
    return needed
      ? `On the command line, the peer '${name}' needs ${needed.map((folder) => `-I ${folder}`).join(' ')}.`
      : `On the command line, the peer '${name}' does not build as it does here.`;
  });
}

function wholeIncludes({ files, top }: Project): Set<string> {
  const included = Object.values(files).flatMap(includesOf);
  return new Set(included.filter((path) => top !== undefined && path.startsWith(top)));
}

function hasFlags({ chip, includeDirs, defines, codeOptions, encoding, isBoardGiven }: Project): boolean {
  const tables = [includeDirs, defines, codeOptions];
  return (
    Boolean(chip ?? encoding ?? isBoardGiven) || tables.some((table) => Object.keys(table ?? {}).length > 0)
  );
}

/** Scenarios go by the project file beside them, so they get one too if there is anything to say. */
function withProjectFiles(contents: Contents, settings: ProjectSettings, project: Project): Contents {
  const result = { ...contents };
  const beside = folderOf(project.main);
  const isPlain = !hasFlags(project) && (isYaml(project.main) || !settings.includeDirs?.length);
  const hasScenarios = Object.keys(contents).some(
    (path) => hasScenarioName(path) && folderOf(path) === beside,
  );
  for (const folder of new Set(['.', hasScenarios && !isPlain ? beside : '.'])) {
    const from = (path: string): string => relativePath(folder, path);
    const text = writeProjectFile({
      ...settings,
      firmware: from(settings.firmware),
      board: settings.board && from(settings.board),
      includeDirs: settings.includeDirs?.map(from),
    });
    const own = projectFileIn(folder, filesIn(contents));
    if (own) result[copyName(own, 'original', (name) => Object.hasOwn(result, name))] = result[own];
    result[own ?? joinPath(folder, PROJECT_FILE)] = utf8(text);
  }
  return result;
}

function relativePath(folder: string, path: string): string {
  if (folder === '.' || path.startsWith('/')) return path;
  if (`${path}/`.startsWith(`${folder}/`)) return path.slice(folder.length + 1) || '.';
  return joinPath('..', relativePath(folderOf(folder), path));
}

/** For comparing. Undefined if it does not build. */
function imageOf(build: () => Build): string | undefined {
  const { ok, image } = catchInput(build, (): Partial<Build> => ({}));
  return ok && image
    ? JSON.stringify([image.device.name, image.model, image.options, image.words.join(), image.placed.join()])
    : undefined;
}

function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}
