import type * as z from 'zod';
import { type DataFile, errorAt, fileOf } from '../base/data-file.js';
import { catchInput, FirmwareError, InputError } from '../base/diagnostic.js';
import { type FileSystem, folderOf, joinPath, pathBeside } from '../base/file-system.js';
import { textOf } from '../base/text.js';
import { readYaml } from '../base/yaml-file.js';
import { ANY_CHIP, DEVICES } from '../devices/catalog.js';
import { type Build, buildFile } from '../firmware/build.js';
import { boardNameIn, projectFileOf } from '../firmware/find-project.js';
import { type ProjectSettings, readProjectFile } from '../firmware/project-file.js';
import { type Settings, withDefaults } from '../firmware/settings.js';
import { unusedProjectNotes } from '../firmware/unused-project.js';
import { requireRunnable } from '../isa/device.js';
import {
  asPeer,
  bareBoard,
  type BoardConfig,
  MAIN_BOARD,
  MAX_PEERS,
  parseBoard,
  type peerFields,
  variantOf,
} from './board-config.js';

export type Flags = Settings & { board?: string };

type PeerFields = z.output<typeof peerFields>;

/** What the peers of one simulation have in common while they are read. */
interface Reading {
  /** The board files that led here. */
  chain: string[];
  total: { peers: number };
  builds: Map<string, Build>;
}

/** Reads firmware and boards, with their peers, from any file system: the disk, the server's or the page's. */
export class BoardReader {
  readonly files: FileSystem;

  /** Whole paths into `top` are taken for the paths from there. Of the flags, peers take only the include folders. */
  constructor(
    files: FileSystem,
    protected readonly flags: Flags = {},
    private readonly top?: string,
  ) {
    this.files = {
      list: (path) => files.list(this.local(path)),
      read: (path) => files.read(this.local(path)),
    };
  }

  /** Of a firmware, a project file or its folder. The flags win over `own`, and that over a project file. */
  settingsOf(path: string, own: Flags = {}, flags = this.flags): ProjectSettings {
    const file = projectFileOf(path, this.files);
    const project = file === undefined ? undefined : readProjectFile(file, this.files, DEVICES);
    const firmware = this.local(project?.firmware ?? path);
    const named = flags.board ?? own.board ?? project?.board;
    const board = named ?? this.boardBeside(file ?? firmware) ?? this.boardBeside(firmware);
    // A scenario file's folders are searched before those of the flags.
    const includeDirs = [own, flags, project].flatMap((each) => each?.includeDirs ?? []);
    return {
      ...withDefaults(withDefaults(flags, own), project),
      includeDirs: includeDirs.map((folder) => this.local(folder)),
      firmware,
      board: board && this.local(board),
    };
  }

  build(settings: ProjectSettings): Build {
    const { files } = this;
    return buildFile(settings.firmware, files.read(settings.firmware), { ...ANY_CHIP, ...settings, files });
  }

  /** Throws a FirmwareError if a peer's firmware does not assemble. */
  board(path: string | undefined): BoardConfig {
    return path === undefined ? bareBoard() : this.boardOf(this.yaml(path));
  }

  /** For a board that is not a file of its own. */
  boardOf(source: DataFile): BoardConfig {
    return this.parse(source, { chain: [], total: { peers: 0 }, builds: new Map() });
  }

  /** A reader whose peers search these folders first. */
  protected withIncludes(folders: string[]): BoardReader {
    return new BoardReader(this.files, withDefaults({ includeDirs: folders }, this.flags), this.top);
  }

  protected yaml(path: string): DataFile {
    return readYaml(textOf(this.files.read(path), path), path);
  }

  /** The path that a field of a file gives, from that file's folder. Throws at the field if nothing can be read there. */
  protected pathIn(source: DataFile, field: string, written: string): string {
    const path = pathBeside(fileOf(source), written);
    const fileMeant = (): string => (field === 'firmware' && projectFileOf(path, this.files)) || path;
    return catchInput(
      () => (this.files.read(fileMeant()), path),
      ({ message }) => {
        throw errorAt(source, [field], 'cannot-read', `${field}: ${message}`);
      },
    );
  }

  private parse(source: DataFile, reading: Reading): BoardConfig {
    const chain = [...reading.chain, joinPath('.', this.local(fileOf(source)))];
    return parseBoard(source, this.files, (config, fields, entry) =>
      this.addPeer(config, fields, entry, { ...reading, chain }),
    );
  }

  private addPeer(config: BoardConfig, fields: PeerFields, source: DataFile, reading: Reading): void {
    const { name } = fields;
    checkName(config, name, source);
    if (++reading.total.peers > MAX_PEERS)
      throw errorAt(source, [], 'limit', `there can be ${MAX_PEERS} peers at most, with those of peers`);
    const target = this.pathIn(source, 'firmware', fields.firmware);
    const board = fields.board === undefined ? undefined : this.pathIn(source, 'board', fields.board);
    const settings = this.settingsOf(target, { board }, { includeDirs: this.flags.includeDirs });
    if (settings.board !== undefined && reading.chain.includes(joinPath('.', settings.board))) {
      const message = `the peer '${name}' is on '${settings.board}', which would make that board a peer of itself`;
      const hint = board ? undefined : 'give the peer a board file of its own, with `board`';
      throw errorAt(source, board ? ['board'] : [], 'peer-loop', message, hint);
    }
    const build = reading.builds.get(target) ?? asPeer(name, source, () => this.runnable(target, settings));
    reading.builds.set(target, build);
    const own = settings.board === undefined ? bareBoard() : this.parse(this.yaml(settings.board), reading);
    asPeer(name, source, () => variantOf(own, build.image));

    const { diagnostics, image, sourceMap } = build;
    const projectFile = projectFileOf(target, this.files);
    const firmware = { image, sourceMap, projectFile };
    config.peers.push(
      {
        name,
        firmware,
        path: settings.firmware,
        config: { ...own, peers: [], warnings: [] },
        diagnostics,
        source,
      },
      ...own.peers.map((peer) => ({ ...peer, name: `${name}.${peer.name}` })),
    );
    config.warnings.push(...own.warnings);
    const read = [settings.firmware, projectFile, settings.board, ...(sourceMap?.files.keys() ?? [])];
    config.files.push(...read.filter((path) => path !== undefined), ...own.files);
  }

  private runnable(target: string, settings: ProjectSettings): Build {
    const build = this.build(settings);
    const diagnostics = [...unusedProjectNotes(target, this.files, DEVICES), ...build.diagnostics];
    if (!build.ok) throw new FirmwareError(diagnostics);
    requireRunnable(build.image.device);
    return { ...build, diagnostics };
  }

  private boardBeside(file: string): string | undefined {
    const name = boardNameIn(folderOf(file), this.files);
    return name && joinPath(folderOf(file), name);
  }

  private local(path: string): string {
    const top = this.top?.replace(/\/?$/, '/');
    return top && `${path}/`.startsWith(top) ? path.slice(top.length) || '.' : path;
  }
}

function checkName({ peers, parts }: BoardConfig, name: string, source: DataFile): void {
  const refuse = (message: string): InputError => errorAt(source, ['name'], 'duplicate-peer', message);
  const key = name.toLowerCase();
  if (key === MAIN_BOARD) throw refuse(`the name '${name}' belongs to the board that has the peers`);
  if (peers.some((other) => other.name.toLowerCase() === key)) throw refuse(`two peers are named '${name}'`);
  for (const board of [key, MAIN_BOARD]) {
    const part = parts.find((each) => each.name.toLowerCase().startsWith(`${board}.`));
    if (part) throw refuse(`the part '${part.name}' would be taken for one of the board '${board}'`);
  }
}
