import ts from 'typescript';
import { FINDINGS } from '../src/analysis/check/finding.js';
import { DEFAULT_DEVICE } from '../src/devices/catalog.js';
import { describeValues } from '../src/isa/options.js';
import { PART_TYPES } from '../src/parts/catalog.js';
import { WARNINGS } from '../src/sim/warnings.js';
import { commands, samplePart } from './reference.js';
import { type JsonSchema, SCHEMAS } from './schemas.js';

const ENTRY = 'src/index.ts';

function exportedDeclarations(): string[] {
  const program = ts.createProgram([ENTRY], {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    skipLibCheck: true,
  });
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(ENTRY) as ts.Node) as ts.Symbol;
  const printer = ts.createPrinter({ removeComments: true });
  const print = (node: ts.Node): string =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/\s+/g, ' ');
  const signature = (node: ts.SignatureDeclaration): string => {
    const parameters = node.parameters.map(
      ({ type, initializer, questionToken }) =>
        `${type && print(type)}${initializer || questionToken ? '?' : ''}`,
    );
    return `(${parameters.join(', ')})${node.type ? `: ${print(node.type)}` : ''}`;
  };
  return checker.getExportsOfModule(module).flatMap((alias) => {
    const [node] = checker.getAliasedSymbol(alias).declarations ?? [];
    if (ts.isFunctionDeclaration(node)) return `export function ${alias.name}${signature(node)}`;
    if (!ts.isInterfaceDeclaration(node) && !ts.isClassDeclaration(node)) return print(node);
    const members: readonly ts.Node[] = node.members;
    return members.map(
      (member) =>
        `export ${alias.name} ${ts.isConstructorDeclaration(member) ? `new ${signature(member)}` : print(member)}`,
    );
  });
}

/** A schema that holds itself, as a step does, is among the `definitions`. It is listed where it first comes. */
function fieldPaths(
  schema: JsonSchema | boolean | undefined,
  path: string,
  definitions: Record<string, JsonSchema> = {},
): string[] {
  if (typeof schema !== 'object') return [];
  const known = { ...definitions, ...(schema.definitions as typeof definitions | undefined) };
  if (schema.$ref) {
    const { [schema.$ref.replace('#/definitions/', '')]: defined, ...others } = known;
    return fieldPaths(defined, path, others);
  }
  const type = schema.properties?.type;
  const here = typeof type === 'object' && type.const ? `${path}(${String(type.const)})` : path;
  return [
    ...Object.entries(schema.properties ?? {}).flatMap(([name, field]) => [
      `${here}.${name}`,
      ...fieldPaths(field, `${here}.${name}`, known),
    ]),
    ...[...(schema.anyOf ?? []), schema.items ?? []]
      .flat()
      .flatMap((inner) => fieldPaths(inner, here, known)),
  ];
}

/** One line for each thing that users can rely on, so that a change to any of them shows in a diff. */
export function recordPublicApi(): string {
  const lines = [
    ...exportedDeclarations(),
    ...commands().flatMap((command) => [
      `command ${command.name()} ${command.usage()}`,
      ...command.options.map(({ flags }) => `command ${command.name()} ${flags}`),
    ]),
    ...DEFAULT_DEVICE.options.map((option) => `code option ${option.name}: ${describeValues(option)}`),
    ...fieldPaths(SCHEMAS.board, 'field board'),
    ...fieldPaths(SCHEMAS.scenario, 'field scenario').filter(
      (line) => !line.startsWith('field scenario.board.'),
    ),
    ...PART_TYPES.flatMap((kind) => {
      const { actions = {}, readings = {} } = samplePart(kind);
      return [
        ...Object.keys(actions).map((name) => `action ${kind.type} ${name}`),
        ...Object.keys(readings).map((name) => `reading ${kind.type} ${name}`),
      ];
    }),
    ...Object.keys(WARNINGS).map((name) => `warning ${name}`),
    ...Object.keys(FINDINGS).map((name) => `finding ${name}`),
  ];
  return `# What em78 promises to keep working. Made by npm run generate, and compared in CI.\n${[...new Set(lines)].join('\n')}\n`;
}
