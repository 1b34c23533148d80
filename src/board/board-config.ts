import * as z from 'zod';
import { MODELS } from '../chip/chip.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { packageHas, type PackageName, PACKAGES, parsePin, type Pin, pinName } from '../isa/pins.js';
import { PART_TYPES } from '../parts/catalog.js';
import type { PartType } from '../parts/part.js';
import { type DataFile, errorAt, firstVersion, type Path, plainData, validate, within } from './data-file.js';

export interface PartConfig {
  name: string;
  kind: PartType;
  /** As its type's schema gives them. */
  fields: Record<string, unknown>;
  /** Where it was written. */
  source: DataFile;
}

/** A board file, checked. */
export interface BoardConfig {
  chip: keyof typeof MODELS;
  /** Without one, the code options decide. */
  package?: PackageName;
  seed?: number;
  parts: PartConfig[];
}

export const partName = z
  .string()
  .min(1)
  .optional()
  .describe('For scenarios and the debugger; the default is its type');

export const boardFields = z.strictObject({
  version: firstVersion,
  chip: z
    .enum(Object.keys(MODELS) as (keyof typeof MODELS)[])
    .default('EM78M611ED')
    .describe('The EM78M611EA has no ADC and no EEPROM'),
  package: z
    .enum(Object.keys(PACKAGES) as PackageName[])
    .optional()
    .describe('Wiring a pin that it lacks is an error; the default follows the code options'),
  seed: z.int().optional().describe('Makes RAM, A and the flags start at random instead of zero'),
  parts: z
    .array(z.looseObject({ type: z.string(), name: partName }))
    .nullish()
    .describe('What is wired to the chip'),
});

const HOSTS = ['usb-host', 'ps2-host'];

export function bareBoard(): BoardConfig {
  return parseBoard(plainData({}));
}

/** Throws an InputError that points at the first fault. */
export function parseBoard(file: DataFile): BoardConfig {
  const {
    chip,
    package: packageName,
    seed,
    parts,
  } = validate(boardFields, { ...file, data: file.data ?? {} });
  const config: BoardConfig = { chip, package: packageName, seed, parts: [] };
  (parts ?? []).forEach((_, index) => addPart(config, within(file, 'parts', index)));
  if (!config.parts.some(({ kind }) => kind.type === 'supply'))
    addPart(config, plainData({ type: 'supply' }));
  return config;
}

/** The same board with this kind of host on its cable, in place of any other. */
export function withHost(config: BoardConfig, type: 'usb-host' | 'ps2-host'): BoardConfig {
  if (config.parts.some(({ kind }) => kind.type === type)) return config;
  const changed = { ...config, parts: config.parts.filter(({ kind }) => !HOSTS.includes(kind.type)) };
  addPart(changed, plainData({ type }));
  return changed;
}

function addPart({ parts }: BoardConfig, source: DataFile): void {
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
  const fields = validate(kind.fields.safeExtend({ name: partName }), { ...source, data: rest });
  parts.push({ name: chosen, kind, fields, source });
}

/** Throws if a part is wired to a pin that the package lacks. */
export function checkPins({ parts }: BoardConfig, packageName: PackageName): void {
  for (const { kind, fields, source } of parts) {
    const missing = kind.pins(fields).find((pin) => !packageHas(packageName, pin));
    if (missing === undefined) continue;
    const message = `the ${packageName} package has no ${pinName(missing)}`;
    throw errorAt(source, pathToPin(source.data, missing) ?? [], 'missing-pin', message);
  }
}

function pathToPin(data: unknown, pin: Pin): Path | undefined {
  if (typeof data === 'string') return parsePin(data) === pin ? [] : undefined;
  for (const [key, value] of Object.entries(data ?? {})) {
    const rest = pathToPin(value, pin);
    if (rest) return [Array.isArray(data) ? Number(key) : key, ...rest];
  }
  return undefined;
}
