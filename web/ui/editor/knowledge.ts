import { computed } from '@preact/signals';
import { hex } from '../../../src/diagnostics/hex.js';
import { HEADER_NAME } from '../../../src/isa/header.js';
import { type Instruction, INSTRUCTIONS, isSkip } from '../../../src/isa/instructions.js';
import { type Field, findRegister, maskOf, REGISTERS } from '../../../src/isa/registers.js';
import { analysis } from '../../state/build.js';
import { project, sourceOf } from '../../state/workspace.js';
import type { Line } from '../../worker/view.js';

export interface Definition {
  name: string;
  kind: 'label' | 'variable' | 'constant' | 'macro';
  /** Its value, or a macro's parameters. */
  detail: string;
  place: Line & { column?: number };
}

/** What a hover shows: a heading, a sentence, and a table. */
export interface Help {
  title: string;
  text?: string;
  rows?: string[][];
}

const FLAGS = ['Z', 'DC', 'C', 'T', 'P'];

/** By upper-case name, as of the last build. */
export const definitions = computed(() => {
  const found = new Map<string, Definition>();
  for (const file of [HEADER_NAME, ...Object.keys(project.value.files)]) {
    sourceOf(file)
      ?.split('\n')
      .forEach((text, index) => {
        const [, name, parameters] = /^\s*([\p{L}\p{N}_]+):?\s+MACRO\b([^;]*)/iu.exec(text) ?? [];
        if (name)
          found.set(name.toUpperCase(), {
            name,
            kind: 'macro',
            detail: parameters.trim(),
            place: { file, line: index + 1 },
          });
      });
  }
  for (const { name, kind, value, bit, isRegister, place } of analysis.value?.symbols ?? []) {
    const detail =
      kind === 'label'
        ? hex(value, 4)
        : value < 0
          ? `${value}`
          : `${hex(value)}${bit === undefined ? '' : `.${bit}`}`;
    found.set(name.toUpperCase(), {
      name,
      kind: isRegister || bit !== undefined ? 'variable' : kind,
      detail,
      place,
    });
  }
  return found;
});

function instructionRow(instruction: Instruction): string[] {
  const { mnemonic, syntax, summary, flags, cycles } = instruction;
  const changed = FLAGS.filter((name) => flags & maskOf(name)).join(' ');
  const time = isSkip(instruction) ? '1 or 2 cycles' : cycles === 1 ? '1 cycle' : `${cycles} cycles`;
  return [`${mnemonic} ${syntax}`, summary, [time, changed].filter(Boolean).join('; ')];
}

function bitsOf({ bit, width }: Field): string {
  return width === 1 ? `${bit}` : `${bit + width - 1}–${bit}`;
}

/** The comment on a definition's line, or else the one just above it. */
function commentOn({ file, line }: Line): string {
  const lines = sourceOf(file)?.split('\n') ?? [];
  const beside = /;\s*(.*)/.exec(lines[line - 1] ?? '')?.[1];
  const above: string[] = [];
  for (let index = line - 2; /^\s*;/.test(lines[index] ?? ''); index--)
    above.unshift(lines[index].replace(/^\s*;\s*/, ''));
  return beside ?? above.slice(0, 6).join(' ');
}

export function helpOn(word: string): Help | undefined {
  const key = word.toUpperCase();
  const definition = definitions.value.get(key);
  if (definition && definition.place.file !== HEADER_NAME)
    return {
      title: `${definition.name}: ${definition.kind} ${definition.detail}`,
      text: commentOn(definition.place),
    };
  const forms = INSTRUCTIONS.filter(({ mnemonic }) => mnemonic === key);
  if (forms.length > 0) return { title: key, rows: forms.map(instructionRow) };
  const register = findRegister(key);
  if (register) {
    const { name, alias, space, address, summary, fields } = register;
    const rows = fields.toReversed().map((field) => [bitsOf(field), field.name, field.summary]);
    return {
      title: `${alias} (${name}): ${space === 'file' ? '' : `${space} `}register ${hex(address)}`,
      text: summary,
      rows,
    };
  }
  for (const { alias, fields } of REGISTERS) {
    const field = fields.find(({ name }) => name === key);
    if (field)
      return {
        title: `${key}: bit${field.width > 1 ? 's' : ''} ${bitsOf(field)} of ${alias}`,
        text: field.summary,
      };
  }
  return (
    definition && {
      title: `${definition.name}: ${definition.kind} ${definition.detail}`,
      text: commentOn(definition.place),
    }
  );
}
