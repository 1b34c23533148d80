import { type InputError, inputError } from '../base/diagnostic.js';
import { digest as digestOfText } from '../base/digest.js';
import type { SavedState } from '../sim/circuit/store.js';
import type { Board } from './board.js';
import { MIGRATIONS } from './migrations.js';

const FORMAT = 'em78-snapshot';

const VERSION = MIGRATIONS.length + 1;

/** Settings by the name of what they belong to. */
type Settings = Record<string, Record<string, unknown>>;

type Refuse = (code: string, message: string) => InputError;

interface Content {
  /** A digest of the ROM. */
  rom: string;
  options: Record<string, unknown>;
  chip: Record<string, unknown>;
  parts: Settings;
  state: SavedState;
  /** By name, for a board that has any. */
  peers?: Record<string, Content>;
}

/** The whole state of a board, its parts and its peers, as JSON. Between runs only. */
export function saveSnapshot({ boards: [main, ...peers] }: Board): string {
  const contentOf = (board: Board): Content => ({ ...identify(board), state: board.circuit.store.save() });
  const content = contentOf(main);
  if (peers.length > 0) content.peers = Object.fromEntries(peers.map((peer) => [peer.name, contentOf(peer)]));
  return `${JSON.stringify({ format: FORMAT, version: VERSION, checksum: digest(content), content })}\n`;
}

/** Throws an InputError, and leaves the board as it was, unless the snapshot is of the same firmware and board. */
export function loadSnapshot({ boards }: Board, text: string, file?: string): void {
  const refuse: Refuse = (code, message) =>
    inputError(code, message, file === undefined ? undefined : { file });
  const { version, content } = unpack(text, refuse);
  const [main, ...peers] = boards;
  const { peers: saved = {} } = content;
  prepare(main, content, version, refuse);
  const missing = missingName(saved, Object.fromEntries(peers.map(({ name }) => [name, {}])), 'peer');
  if (missing) throw refuse('other-board', `the snapshot is of another board: ${missing}`);
  for (const peer of peers)
    prepare(peer, saved[peer.name], version, (code, message) =>
      refuse(code, `${message}, for the peer '${peer.name}'`),
    );
  for (const board of boards)
    board.circuit.store.restore((board === main ? content : saved[board.name]).state);
}

/** Brings one board's content up to date, and throws unless it is that board's. */
function prepare(board: Board, content: Content, version: number, refuse: Refuse): void {
  const own = identify(board);
  const firmware =
    content.rom === own.rom
      ? difference(content.options, own.options, 'the code options')
      : 'its ROM differs';
  if (firmware) throw refuse('other-firmware', `the snapshot is of another firmware: ${firmware}`);

  for (const migrate of MIGRATIONS.slice(version - 1)) migrate(content, board);
  const wiring =
    difference(content.chip, own.chip, 'the chip') ??
    missingName(content.parts, own.parts, 'part') ??
    Object.keys(own.parts)
      .map((name) => difference(content.parts[name], own.parts[name], `the part '${name}'`))
      .find(Boolean) ??
    missingName(content.state, board.circuit.store.save(), 'state');
  if (wiring) throw refuse('other-board', `the snapshot is of another board: ${wiring}`);
}

function unpack(text: string, refuse: Refuse): { version: number; content: Content } {
  const damaged = refuse('damaged-snapshot', 'the snapshot is damaged or cut short');
  let outer: { format?: unknown; version?: unknown; checksum?: unknown; content?: unknown } | undefined;
  let checksum: string | undefined;
  try {
    outer = JSON.parse(text.trim());
    checksum = digest(outer?.content ?? null);
  } catch {
    if (text.includes(FORMAT)) throw damaged;
  }
  if (outer?.format !== FORMAT) throw refuse('not-a-snapshot', 'this is not an em78 snapshot');
  const { version } = outer;
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) throw damaged;
  if (version > VERSION) {
    const message = `the snapshot has version ${version} and needs a later em78; this one reads up to ${VERSION}`;
    throw refuse('later-snapshot', message);
  }
  if (!outer.content || outer.checksum !== checksum) throw damaged;
  return { version, content: outer.content as Content };
}

function identify({ firmware: { image }, chip, config, parts }: Board): Omit<Content, 'state'> {
  const settings: Settings = Object.fromEntries([...parts.keys()].map((name) => [name, {}]));
  for (const { name, kind, fields, loaded } of config.parts) {
    // A file counts by what it holds, wherever it lies.
    settings[name] = { type: kind.type, ...fields, ...(loaded && { file: loaded.digest }) };
  }
  const { model, package: packageName, seed, megahertz } = chip.variant;
  return {
    rom: digest([...image.words]),
    options: { ...image.options },
    chip: { model, package: packageName, seed: seed ?? null, ...(megahertz && { megahertz }) },
    parts: settings,
  };
}

/** Only what the snapshot holds is compared, so that a later em78 may add settings that have defaults. */
function difference(saved: Settings[string], own: Settings[string], owner: string): string | undefined {
  const key = Object.keys(saved).find((each) => canonical(saved[each]) !== canonical(own[each]));
  return key && `'${key}' differs in ${owner}`;
}

function missingName(saved: object, own: object, noun: string): string | undefined {
  const extra = Object.keys(saved).find((name) => !Object.hasOwn(own, name));
  if (extra !== undefined) return `it has a ${noun} '${extra}' that this board lacks`;
  const missing = Object.keys(own).find((name) => !Object.hasOwn(saved, name));
  return missing && `it lacks this board's ${noun} '${missing}'`;
}

/** JSON in which white space and the order of keys, which tools change, make no difference. */
function canonical(data: unknown): string {
  return JSON.stringify(data, (_, value: unknown) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

function digest(data: unknown): string {
  return digestOfText(canonical(data));
}
