import { type FileSystem, joinPath, pathBeside } from '../../base/file-system.js';
import { MAX_PEERS, peerFields } from '../../board/board-config.js';
import type { BoardReader, Flags } from '../../board/board-reader.js';
import type { Build } from '../../firmware/build.js';
import type { ProjectSettings } from '../../firmware/project-file.js';
import { withDefaults } from '../../firmware/settings.js';
import { tolerate } from './project.js';
import { ProjectReader } from './project-reader.js';

/** How the firmware of one board is built. */
export interface BoardSettings {
  name: string;
  settings: ProjectSettings;
}

/** Finds the peers of a project that may be full of errors, since mending them is what the workbench is for. */
export class SystemReader extends ProjectReader {
  /** Every build searches `lastFolders` after its own. */
  constructor(
    files: FileSystem,
    flags: Flags = {},
    private readonly topFolder?: string,
    private readonly lastFolders: string[] = [],
  ) {
    super(files, flags, topFolder);
  }

  override build(settings: ProjectSettings): Build {
    return super.build(this.withLastFolders(settings));
  }

  withLastFolders(settings: ProjectSettings): ProjectSettings {
    return { ...settings, includeDirs: [...new Set([...(settings.includeDirs ?? []), ...this.lastFolders])] };
  }

  /** In the order of `Board.boards`. An entry that cannot be read is left out; `board` says why. */
  peersOf({ board }: ProjectSettings): BoardSettings[] {
    const found: BoardSettings[] = [];
    const visit = (file: string | undefined, prefix: string, chain: string[]): void => {
      if (file === undefined || chain.includes(joinPath('.', file))) return;
      const { peers } = (tolerate(() => this.yaml(file).data) ?? {}) as { peers?: unknown };
      for (const entry of Array.isArray(peers) ? peers : []) {
        const fields = peerFields.safeParse(entry).data;
        if (!fields || found.length >= MAX_PEERS) continue;
        const own = { board: fields.board && pathBeside(file, fields.board) };
        const { includeDirs } = this.flags;
        const settings = tolerate(() =>
          this.settingsOf(pathBeside(file, fields.firmware), own, { includeDirs }),
        );
        if (!settings) continue;
        found.push({ name: prefix + fields.name, settings });
        visit(settings.board, `${prefix}${fields.name}.`, [...chain, joinPath('.', file)]);
      }
    };
    visit(board, '', []);
    return found;
  }

  /** By path, for the sources that do not share the main board's: the encoding that is given, if any. */
  otherEncodings(main: ProjectSettings): Map<string, string | undefined> {
    const sourcesOf = (settings: ProjectSettings): string[] =>
      [settings.firmware, ...(tolerate(() => this.build(settings).sourceMap?.files.keys()) ?? [])].map(
        (path) => joinPath('.', path),
      );
    const encodings = new Map<string, string | undefined>();
    for (const { settings } of this.peersOf(main))
      if (settings.encoding !== main.encoding)
        for (const path of sourcesOf(settings)) encodings.set(path, settings.encoding);
    if (encodings.size > 0) for (const path of sourcesOf(main)) encodings.delete(path);
    return encodings;
  }

  protected override withIncludes(folders: string[]): BoardReader {
    const flags = withDefaults({ includeDirs: folders }, this.flags);
    return new SystemReader(this.files, flags, this.topFolder, this.lastFolders);
  }
}
