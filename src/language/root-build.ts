import { type FileSystem, folderOf, nameOf } from '../base/file-system.js';
import type { ParseCache } from '../firmware/asm/sources.js';
import type { ProjectSettings } from '../firmware/project-file.js';
import type { Flags } from '../board/board-reader.js';
import { bareBoard, type BoardConfig } from '../board/board-config.js';
import { ProjectReader } from '../tools/workbench/project-reader.js';
import { isBareSource } from './roots.js';
import { type Attempt, buildUnit } from './unit.js';

class RootReader extends ProjectReader {
  /** Without its peers, whose faults then make no difference. */
  boardAlone(path: string | undefined): BoardConfig {
    if (path === undefined) return bareBoard();
    const source = this.yaml(path);
    const { data } = source;
    if (!data || typeof data !== 'object' || Array.isArray(data)) return this.boardOf(source);
    const fields = Object.entries(data).filter(([key]) => key.toLowerCase() !== 'peers');
    return this.boardOf({ ...source, data: Object.fromEntries(fields) });
  }
}

/** What came of building from a project file or a source. */
export interface RootBuild extends Attempt {
  root: string;
  /** The files and folders that it looked at. */
  inputs: Set<string>;
  reader: RootReader;
  settings?: ProjectSettings;
}

export function buildRoot(root: string, files: FileSystem, flags: Flags, cache?: ParseCache): RootBuild {
  const inputs = new Set<string>();
  const noting: FileSystem = {
    list: (folder) => (inputs.add(folder), files.list(folder)),
    read: (path) => (inputs.add(path), files.read(path)),
  };
  const reader = new RootReader(noting, flags);
  let settings: ProjectSettings | undefined;
  const attempt = buildUnit((inspect) => {
    settings = reader.settingsOf(root);
    const watched = { ...settings, inspect, cache, isSource: isBareSource(root) };
    return reader.build(watched);
  });
  return { ...attempt, root, inputs, reader, settings };
}

/** Whether it could not even start. */
export function isBroken({ unit, diagnostics }: RootBuild): boolean {
  return !unit && diagnostics.some(({ severity }) => severity === 'error');
}

/** These texts, by path, in place of the files or beside them. */
export function withTexts(files: FileSystem, texts: ReadonlyMap<string, string>): FileSystem {
  return {
    read: (path) => texts.get(path) ?? files.read(path),
    list(folder) {
      const more = [...texts.keys()].filter((path) => folderOf(path) === folder).map(nameOf);
      return more.length === 0 ? files.list(folder) : [...new Set([...(files.list(folder) ?? []), ...more])];
    },
  };
}
