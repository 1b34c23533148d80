import type { Command } from 'commander';
import type * as z from 'zod';
import { boardFields, parseBoard } from '../src/board/board-config.js';
import { Board } from '../src/board/board.js';
import { plainData } from '../src/board/data-file.js';
import { FINDINGS } from '../src/check/finding.js';
import { COMMAND_GROUPS } from '../src/debug/console/console.js';
import { hex } from '../src/diagnostics/hex.js';
import { WARNINGS } from '../src/diagnostics/warnings.js';
import { blankImage } from '../src/image/image.js';
import { DEFAULT_OPTIONS, OPTION_SPELLINGS } from '../src/image/options.js';
import { INSTRUCTIONS, isSkip } from '../src/isa/instructions.js';
import { PACKAGES } from '../src/isa/pins.js';
import { registerNamed, REGISTERS } from '../src/isa/registers.js';
import { createProgram } from '../src/node/program.js';
import { PART_TYPES } from '../src/parts/catalog.js';
import type { Part, PartType } from '../src/parts/part.js';
import { expectation, scenario, scenarioFields, step } from '../src/scenario/scenario-file.js';
import { jsonSchema } from './schemas.js';

const code = (text: unknown): string => `\`${String(text)}\``;

function table(titles: string[], rows: unknown[][]): string {
  const line = (cells: unknown[]): string =>
    `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [titles, titles.map(() => '---'), ...rows].map(line).join('\n');
}

function fields(schema: z.ZodType, withDefaults = true): string {
  const { properties = {}, required = [] } = jsonSchema(schema);
  const rows = Object.entries(properties).flatMap(([name, property]) => {
    if (typeof property !== 'object') return [];
    const choices =
      property.enum && property.enum.length < 8 && withDefaults
        ? `: ${property.enum.map(code).join(', ')}`
        : '';
    const preset =
      typeof property.default === 'object' || property.default === undefined ? '' : code(property.default);
    return [[code(name), `${property.description}${choices}`, required.includes(name) ? 'required' : preset]];
  });
  if (rows.length === 0) return '';
  return withDefaults
    ? table(['Field', 'Meaning', 'Default'], rows)
    : table(
        ['Field', 'Meaning'],
        rows.map((row) => row.slice(0, 2)),
      );
}

/** A part with the least that it needs, to ask it for its actions and readings. */
export function samplePart({ type, fields: schema }: PartType): Part {
  const samples: Record<string, unknown> = { volts: 1, rows: ['P50'], columns: ['P51'], keys: ['A'] };
  const needed = (jsonSchema(schema).required ?? []).map((name) => [name, samples[name] ?? 'P50']);
  const config = parseBoard(plainData({ parts: [{ type, ...Object.fromEntries(needed) }] }));
  return new Board({ image: blankImage() }, config).part(type);
}

function describePart(kind: PartType): string {
  const { actions = {}, readings = {} } = samplePart(kind);
  const list = (title: string, members: object): string => {
    const names = Object.keys(members).map(code);
    return names.length > 0 ? `${title}: ${names.join(', ')}.` : '';
  };
  const members = [list('Actions', actions), list('Readings', readings)].filter(Boolean).join(' ');
  return [`### ${kind.type}`, kind.summary, fields(kind.fields), members].filter(Boolean).join('\n\n');
}

export function commands(): readonly Command[] {
  return createProgram(() => {}).commands;
}

function describeCommands(): string {
  const flagsOf = (command: Command): string[][] =>
    command.options.map(({ flags, description, argChoices, defaultValue }) => [
      code(flags),
      description +
        (argChoices ? `: ${argChoices.map(code).join(', ')}` : '') +
        (defaultValue === undefined ? '' : ` (default: ${defaultValue})`),
    ]);
  const all = commands().flatMap((command) => flagsOf(command).map(String));
  const isShared = (row: string[]): boolean => all.filter((other) => other === String(row)).length > 3;
  const shared = [
    ...new Map(
      commands()
        .flatMap(flagsOf)
        .filter(isShared)
        .map((row) => [row[0], row]),
    ).values(),
  ];
  const sections = commands().map((command) => {
    const own = flagsOf(command).filter((row) => !isShared(row));
    const usage = code(`em78 ${command.name()} ${command.usage().replace('[options] ', '')}`);
    return [
      `### ${command.name()}`,
      `${usage}: ${command.description()}.`,
      own.length > 0 ? table(['Flag', 'Meaning'], own) : '',
    ];
  });
  return [...sections.flat(), '### Flags that several commands share', table(['Flag', 'Meaning'], shared)]
    .filter(Boolean)
    .join('\n\n');
}

function describeInstructions(): string {
  const flagNames = (mask: number): string =>
    registerNamed('R3')
      .fields.filter(({ bit }) => mask & (1 << bit))
      .map(({ name }) => name)
      .reverse()
      .join(' ');
  return table(
    ['Instruction', 'Word', 'Effect', 'Flags', 'Cycles'],
    INSTRUCTIONS.map((each) => [
      code(`${each.mnemonic} ${each.syntax}`.trim()),
      hex(each.opcode, 4),
      each.summary,
      flagNames(each.flags),
      isSkip(each) ? '1 or 2' : each.mnemonic === 'TBL' ? 2 : each.cycles,
    ]),
  );
}

function describeRegisters(): string {
  const rows = REGISTERS.map(({ name, alias, space, address, reset, summary, fields: bits }) => [
    [...new Set([name, alias])].map(code).join(', '),
    `${space} ${hex(address)}`,
    hex(reset),
    [
      summary,
      ...bits.map(
        (field) =>
          `${field.width > 1 ? `${field.bit + field.width - 1}–` : ''}${field.bit} ${code(field.name)}: ${field.summary}`,
      ),
    ].join('<br>'),
  ]);
  return table(['Register', 'Address', 'Reset', 'Meaning and bits'], rows);
}

const codes = (meanings: object): string =>
  table(
    ['Code', 'Meaning'],
    Object.entries(meanings).map(([name, text]) => [code(name), text]),
  );
const onOff = (value: unknown): unknown => (typeof value === 'boolean' ? (value ? 'on' : 'off') : value);

/** The docs' reference tables, by the name in their `generated` comment. */
export const REFERENCE: Record<string, () => string> = {
  commands: describeCommands,
  instructions: describeInstructions,
  registers: describeRegisters,
  packages: () =>
    table(
      ['Package', 'Pins from 1 upward'],
      Object.entries(PACKAGES).map(([name, legs]) => [code(name), legs.join(' ')]),
    ),
  'code-options': () =>
    table(
      ['Option', 'Values', 'Default', 'Meaning'],
      [...OPTION_SPELLINGS].map(([name, { key, accepts, summary }]) => [
        code(name),
        accepts,
        onOff(DEFAULT_OPTIONS[key]),
        summary,
      ]),
    ),
  'debugger-commands': () =>
    table(
      ['Command', 'Also', 'Does'],
      Object.values(COMMAND_GROUPS)
        .flat()
        .map(({ usage, aliases = [], summary }) => [code(usage), aliases.map(code).join(', '), summary]),
    ),
  warnings: () => codes(WARNINGS),
  findings: () => codes(FINDINGS),
  'board-fields': () => fields(boardFields),
  parts: () => PART_TYPES.map(describePart).join('\n\n'),
  'scenario-file-fields': () => fields(scenarioFields),
  'scenario-fields': () => fields(scenario),
  steps: () => fields(step, false),
  expectations: () => fields(expectation, false),
};
