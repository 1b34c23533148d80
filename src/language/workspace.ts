import { type FileSystem, folderOf } from '../base/file-system.js';
import type { ParseCache } from '../firmware/asm/sources.js';
import type { Flags } from '../board/board-reader.js';
import { buildRoot, isBroken, type RootBuild, withTexts } from './root-build.js';
import {
  isBareSource,
  isPath,
  isProjectFile,
  nearestFirst,
  rootsAbove,
  rootsBelow,
  sourcesIn,
} from './roots.js';
import type { Unit } from './unit.js';

/** Each project beside a file must be assembled to see whether it includes that file. */
const MOST_NEIGHBOURS = 24;
/** Most of these are parts that nothing uses, which take little time. */
const MOST_LOOSE_SOURCES = 100;
const TOO_MANY = 'There are too many projects here to read them all. Those further away were not searched.';

export interface Disk extends FileSystem {
  /** With their whole paths. Without it, the editor's folders are not searched below their top. */
  subfolders?(folder: string): string[];
}

/** The texts that an editor has open, over the files on disk. It builds on demand, and again only after `changed`. */
export class Workspace {
  readonly texts = new Map<string, string>();
  private readonly files: FileSystem;
  private readonly builds = new Map<string, RootBuild>();
  private readonly cache: ParseCache = new Map();
  private folders: string[] = [];
  private below?: ReturnType<typeof rootsBelow>;

  constructor(
    private readonly disk: Disk,
    readonly flags: Flags = {},
  ) {
    this.files = withTexts(disk, this.texts);
  }

  /** The editor's folders, where projects may include files that lie outside their own. */
  setFolders(folders: string[]): void {
    this.folders = folders;
    this.below = undefined;
  }

  /** Without a text, the file is closed. */
  setText(path: string, text: string | undefined): void {
    const isEdit = text !== undefined && this.texts.has(path);
    if (text === undefined) this.texts.delete(path);
    else this.texts.set(path, text);
    const isOnlyOpen = !isEdit && !this.disk.list(folderOf(path))?.some((name) => path.endsWith(`/${name}`));
    this.forget(isOnlyOpen ? [path, folderOf(path)] : [path]);
  }

  /** For files and folders on disk. */
  changed(paths: string[]): void {
    this.below = undefined;
    this.forget(paths.filter((path) => !this.texts.has(path)));
  }

  /** The build that a file belongs to, and the project files above it that could not be read. */
  rootOf(file: string): { build: RootBuild; broken: RootBuild[] } {
    const above = rootsAbove(file, this.files);
    const holds = (root: string): boolean => this.build(root).unit?.files.has(file) ?? false;
    const nearest = above.find(holds) ?? this.neighboursOf(file).roots.find(holds) ?? file;
    // A project further up may name that very source, and knows its chip and its settings.
    const main = this.build(nearest).unit?.main;
    const namesIt = (root: string): boolean => this.build(root).unit?.main === main && holds(root);
    const projects = [...new Set([...above, ...rootsAbove(nearest, this.files)])].filter(
      (each) => !isBareSource(each),
    );
    const root = [...projects.filter(isProjectFile), ...projects].find(namesIt) ?? nearest;
    const nearer = above.includes(root) ? above.slice(0, above.indexOf(root)) : above;
    const mayBeMeant = (each: string): boolean =>
      isProjectFile(each)
        ? nearer.includes(each) || !isProjectFile(root)
        : nearer.includes(each) && (isBareSource(root) || folderOf(each) !== folderOf(root));
    const broken = projects.filter(mayBeMeant).map((each) => this.build(each));
    return { build: this.build(root), broken: broken.filter(isBroken) };
  }

  /** A built-in header belongs to the first open file that includes it. */
  unitOf(file: string): Unit | undefined {
    if (isPath(file)) return this.rootOf(file).build.unit;
    return this.sources()
      .map((each) => this.rootOf(each).build.unit)
      .find((unit) => unit?.files.has(file));
  }

  /** The open files, without project files. */
  sources(): string[] {
    return [...this.texts.keys()].filter(isBareSource);
  }

  /** The file's own build, then all others that are open or near. `gap` tells of any that are left out. */
  buildsAround(file: string): { builds: RootBuild[]; gap?: string } {
    const { roots, isWhole } = this.neighboursOf(file);
    const owners = [file, ...this.sources()].filter(isPath).map((each) => this.rootOf(each).build);
    const near = [...rootsAbove(file, this.files), ...roots].map((root) => this.build(root));
    const loose = this.looseSources(file, [...owners, ...near]);
    const all = [...new Set([...owners, ...near, ...loose.builds])];
    // Without the settings of the project that names it, a source is not what anyone builds.
    const isNamed = ({ root, unit }: RootBuild): boolean =>
      all.some(
        (other) =>
          other.root !== root && (other.unit?.main === root || (unit && other.settings?.firmware === root)),
      );
    const builds = all.filter((build) => owners.includes(build) || !isNamed(build));
    const unread = all.find((build) => isProjectFile(build.root) && isBroken(build));
    if (unread)
      return { builds, gap: `${unread.root} cannot be read, so its firmware may not have been searched.` };
    return { builds, gap: isWhole && loose.isWhole ? undefined : TOO_MANY };
  }

  /** What a build would be with these texts. */
  tryOut(root: string, texts: ReadonlyMap<string, string>): RootBuild {
    return buildRoot(root, withTexts(this.files, texts), this.flags, new Map(this.cache));
  }

  /** Firmware that is named neither main.asm nor by a project: the sources that no other build includes. */
  private looseSources(file: string, known: RootBuild[]): { builds: RootBuild[]; isWhole: boolean } {
    const isIn = (builds: RootBuild[], source: string): boolean =>
      builds.some(({ root, unit }) => root !== source && unit?.files.has(source));
    const sources = new Set([...sourcesIn(folderOf(file), this.files), ...this.searchFolders().sources]);
    const others = [...sources].filter(
      (each) => !isIn(known, each) && !known.some(({ root }) => root === each),
    );
    const builds = nearestFirst(others, file)
      .slice(0, MOST_LOOSE_SOURCES)
      .map((source) => this.build(source));
    return {
      builds: builds.filter(({ root }) => !isIn(builds, root)),
      isWhole: others.every((source) => builds.some(({ root }) => root === source) || isIn(builds, source)),
    };
  }

  private searchFolders(): ReturnType<typeof rootsBelow> {
    return (this.below ??= rootsBelow(
      this.folders,
      this.files,
      (folder) => this.disk.subfolders?.(folder) ?? [],
    ));
  }

  private neighboursOf(file: string): { roots: string[]; isWhole: boolean } {
    const { roots, isWhole } = this.searchFolders();
    // A shared file is most likely being read for the project that was opened last.
    const ofOpenFiles = this.sources()
      .toReversed()
      .flatMap((each) => rootsAbove(each, this.files));
    const all = [...new Set([...ofOpenFiles, ...nearestFirst(roots, file)])];
    return { roots: all.slice(0, MOST_NEIGHBOURS), isWhole: isWhole && all.length <= MOST_NEIGHBOURS };
  }

  private build(root: string): RootBuild {
    const build = this.builds.get(root) ?? buildRoot(root, this.files, this.flags, this.cache);
    this.builds.set(root, build);
    return build;
  }

  private forget(paths: string[]): void {
    if (this.texts.size === 0) for (const kept of [this.builds, this.cache]) kept.clear();
    for (const [root, { inputs }] of this.builds)
      if (paths.some((path) => inputs.has(path))) this.builds.delete(root);
  }
}
