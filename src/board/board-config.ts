import * as z from 'zod';
import {
  type DataFile,
  errorAt,
  firstVersion,
  type Path,
  plainData,
  validate,
  warningAt,
  within,
} from '../base/data-file.js';
import { catchInput, type Diagnostic, FirmwareError, inputError } from '../base/diagnostic.js';
import { type FileSystem, memoryFiles } from '../base/file-system.js';
import { lookAlikeHint } from '../base/look-alikes.js';
import { didYouMean } from '../base/suggest.js';
import { DEVICES } from '../devices/catalog.js';
import type { Firmware } from '../firmware/firmware.js';
import { type Image, modelOf } from '../firmware/image/image.js';
import { clockingOf } from '../isa/device.js';
import { describePins, parsePin, type Pin, pinName } from '../isa/pins.js';
import { PART_TYPES } from '../parts/catalog.js';
import type { Loaded, PartType, ReadFile, Used } from '../parts/part.js';
import type { Profile } from '../parts/usb-host/device-model.js';
import type { ChipVariant } from '../sim/chip.js';
import { PartFiles } from './part-files.js';

export interface PartConfig {
  name: string;
  kind: PartType;
  /** As its type's schema gives them. */
  fields: Record<string, unknown>;
  loaded?: Loaded;
  /** Where it was written. */
  source: DataFile;
}

/** Another board of the same simulation. */
export interface PeerConfig {
  /** That of a peer's own peer begins with the other's, as in `hub.pad`. */
  name: string;
  firmware: Firmware;
  /** Of that firmware, if it is from a file. */
  path?: string;
  /** Its own peers are listed beside it, and its warnings and files are among the main board's. */
  config: BoardConfig;
  /** What its build had to say. */
  diagnostics: Diagnostic[];
  /** Where it was written. */
  source: DataFile;
}

/** A board file, checked. */
export interface BoardConfig {
  /** Without these, the firmware decides. */
  chip?: string;
  package?: string;
  /** With the place that gives it. */
  clock?: { megahertz: number; source: DataFile };
  seed?: number;
  parts: PartConfig[];
  peers: PeerConfig[];
  /** What the file says but probably does not mean. */
  warnings: Diagnostic[];
  /** The paths of the files that its parts and its peers have read. */
  files: string[];
}

/** Parts share nets and one event queue, so each makes the others a little slower. */
const MAX_PARTS = 1000;

export const MAX_PEERS = 16;

/** What peers call the board that names them. */
export const MAIN_BOARD = 'main';

export const peerFields = z.strictObject({
  name: z
    .string()
    .regex(/^[\p{L}_][\p{L}\p{N}_-]*$/u, 'expected letters, digits, _ and -, with a letter first')
    .describe('The prefix of its parts and names, as in `pad.fire`'),
  firmware: z.string().min(1).describe('A source, an `.apj`, an image, or an `em78.yaml` or its folder'),
  board: z
    .string()
    .min(1)
    .optional()
    .describe('Its board file; the default is that of its project, else `board.yaml` beside its firmware'),
});

export const partName = z
  .string()
  .min(1)
  .optional()
  .describe('For scenarios and the debugger; the default is its type');

export const boardFields = z.strictObject({
  version: firstVersion,
  chip: z
    .enum(DEVICES.flatMap(({ models }) => Object.keys(models)))
    .optional()
    .describe(
      "The chip's variant, which may lack some peripherals; the default is the one that the project or image names, else one that has them all",
    ),
  package: z
    .enum(DEVICES.flatMap(({ packages }) => Object.keys(packages)))
    .optional()
    .describe('Wiring a pin that it lacks is an error; the default follows the code options'),
  megahertz: z
    .number()
    .min(0.1)
    .max(20)
    .optional()
    .describe(
      'The main crystal or RC oscillator, on a chip whose code options give only a range; the default is a usual value in that range',
    ),
  seed: z.int().optional().describe('Makes RAM, A and the flags start at random instead of zero'),
  parts: z
    .array(z.looseObject({ type: z.string(), name: partName }))
    .max(MAX_PARTS)
    .nullish()
    .describe('What is wired to the chip'),
  peers: z
    .array(peerFields)
    .max(MAX_PEERS, `a board can have ${MAX_PEERS} at most`)
    .nullish()
    .describe('[Other boards](boards.md#peers) that run on the same clock and share the air'),
});

const HOSTS = ['usb-host', 'ps2-host'];

export function bareBoard(): BoardConfig {
  return parseBoard(plainData({}));
}

/** Builds what an entry of `peers` names, and adds it to the board. */
export type AddPeer = (config: BoardConfig, fields: z.output<typeof peerFields>, source: DataFile) => void;

/**
 * Throws an InputError that points at the first fault. `files` holds those that parts name.
 * A user's file may have peers, which a `BoardReader` builds.
 */
export function parseBoard(
  file: DataFile,
  files: FileSystem = memoryFiles({}),
  addPeer?: AddPeer,
): BoardConfig {
  const partFiles = new PartFiles(files);
  const { parts, peers, ...settings } = validate(boardFields, { ...file, data: file.data ?? {} });
  const config: BoardConfig = {
    chip: settings.chip,
    package: settings.package,
    clock: settings.megahertz === undefined ? undefined : { megahertz: settings.megahertz, source: file },
    seed: settings.seed,
    parts: [],
    peers: [],
    warnings: [...(file.warnings ?? [])],
    files: partFiles.paths,
  };
  (parts ?? []).forEach((_, index) => addPart(config, within(file, 'parts', index)));
  if (!config.parts.some(({ kind }) => kind.type === 'supply'))
    addPart(config, plainData({ type: 'supply' }));
  const used: Used = { changes: 0 };
  for (const part of config.parts) {
    const read: ReadFile = (field) => partFiles.read(within(part.source, field));
    part.loaded = part.kind.load?.(part.fields, part.source, read, used);
    config.warnings.push(...(part.loaded?.warnings ?? []));
  }
  for (const [index, fields] of (peers ?? []).entries()) {
    if (!addPeer) throw new Error('a board with peers needs a BoardReader');
    addPeer(config, fields, within(file, 'peers', index));
  }
  return config;
}

/** A fault that has no place of its own is shown at the peer's entry. */
export function asPeer<T>(name: string, source: DataFile, work: () => T): T {
  return catchInput(work, (error) => {
    if (error.diagnostics.every(({ place }) => place)) throw error;
    const [{ code, message, hint }] = error.diagnostics;
    throw error instanceof FirmwareError ? error : errorAt(source, [], code, `${name}: ${message}`, hint);
  });
}

/** All that there is to say about the files of a board, the builds of its peers included. */
export function diagnosticsOf({ warnings, peers }: BoardConfig): Diagnostic[] {
  return [...warnings, ...new Set(peers.flatMap(({ diagnostics }) => diagnostics))];
}

/** The same board with this kind of host on its cable, in place of any other. */
export function withHost(config: BoardConfig, type: 'usb-host' | 'ps2-host', fields?: object): BoardConfig {
  if (config.parts.some(({ kind }) => kind.type === type)) return config;
  const changed = { ...config, parts: config.parts.filter(({ kind }) => !HOSTS.includes(kind.type)) };
  addPart(changed, plainData({ type, ...fields }));
  return changed;
}

/** The same board with a USB host of this profile. */
export function withUsbHost(config: BoardConfig, profile: Profile): BoardConfig {
  const parts = withHost(config, 'usb-host').parts.map((part) =>
    part.kind.type === 'usb-host' ? { ...part, fields: { ...part.fields, profile } } : part,
  );
  return { ...config, parts };
}

function addPart({ parts, warnings }: BoardConfig, source: DataFile): void {
  const { type, name, ...rest } = source.data as { type: string; name?: string };
  const kind = PART_TYPES.find((each) => each.type === type.toLowerCase());
  if (!kind) {
    const types = PART_TYPES.map((each) => each.type);
    const hint = didYouMean(type, types) ?? `the types are ${types.join(', ')}`;
    throw errorAt(source, ['type'], 'unknown-part', `unknown part type '${type}'`, hint);
  }
  const twins = parts.filter((other) => other.kind === kind).length;
  if (twins > 0 && [...HOSTS, 'supply'].includes(kind.type)) {
    throw errorAt(source, ['type'], 'duplicate-part', `a board can have only one ${kind.type}`);
  }
  const chosen = name ?? (twins === 0 ? kind.type : `${kind.type}-${twins + 1}`);
  if (parts.some((other) => other.name.toLowerCase() === chosen.toLowerCase())) {
    throw errorAt(source, ['name'], 'duplicate-part', `two parts are named '${chosen}'`);
  }
  if (chosen.toLowerCase() === 'supply' && kind.type !== 'supply')
    throw errorAt(source, ['name'], 'duplicate-part', `the name '${chosen}' belongs to the board's supply`);
  const fields = validate(kind.fields.safeExtend({ name: partName }), { ...source, data: { ...rest, name } });
  delete fields.name;
  // As in `{ name: fire，to：high }`, where the name swallows the next field.
  if (/[，、].*[:：]/.test(chosen))
    warnings.push(
      warningAt(
        source,
        ['name'],
        'odd-name',
        `all of '${chosen}' is taken as the name`,
        lookAlikeHint(chosen),
      ),
    );
  warnings.push(...(kind.warnings?.(fields, source) ?? []));
  parts.push({ name: chosen, kind, fields, source });
}

/** The chip that a board has for this image. Throws if a part is wired to a pin that it lacks. */
export function variantOf({ parts, seed, clock, ...named }: BoardConfig, image: Image): ChipVariant {
  const { device, options } = image;
  const { chip: model = modelOf(image), package: packageName = device.packageOf(options) } = named;
  if (!device.models[model] || !device.packages[packageName])
    throw inputError(
      'other-chip',
      `the firmware is for the ${device.name}, not the ${model} in a ${packageName}`,
    );
  for (const { kind, fields, source } of parts) {
    const missing = kind
      .pins(fields, device)
      .find((pin) => !device.packages[packageName].includes(pinName(pin)));
    if (missing === undefined) continue;
    const [path, name] = [pathToPin(source.data, missing) ?? [], pinName(missing)];
    const field = path.findLast((key) => typeof key === 'string');
    throw device.pins.includes(missing)
      ? errorAt(source, path, 'missing-pin', `the ${packageName} package has no ${name}`)
      : errorAt(
          source,
          path,
          'bad-field',
          `${field}: '${name}' is no pin; the pins are ${describePins(device.pins)}`,
        );
  }
  return { model, package: packageName, seed, ...oscillatorOf(clock, image) };
}

function oscillatorOf(
  given: BoardConfig['clock'],
  { device, options }: Image,
): Pick<ChipVariant, 'megahertz'> {
  const { megahertz, range, pll } = clockingOf(device, options);
  if (!given) return range ? { megahertz } : {};
  const [lowest, highest] = range ?? [megahertz, megahertz];
  if (!pll && given.megahertz >= lowest && given.megahertz <= highest)
    return range ? { megahertz: given.megahertz } : {};
  const chosen = pll ? 'the PLL, whose rate the firmware sets' : `${range?.join(' to ') ?? megahertz} MHz`;
  const message = `megahertz: the firmware's code options are for ${chosen}`;
  throw errorAt(given.source, ['megahertz'], 'bad-field', message, 'leave it out, or change the options');
}

function pathToPin(data: unknown, pin: Pin): Path | undefined {
  if (typeof data === 'string') return parsePin(data) === pin ? [] : undefined;
  for (const [key, value] of Object.entries(data ?? {})) {
    const rest = pathToPin(value, pin);
    if (rest) return [Array.isArray(data) ? Number(key) : key, ...rest];
  }
  return undefined;
}
