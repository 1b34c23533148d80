import { hex } from '../base/hex.js';
import { KEYWORDS } from '../firmware/asm/unknown.js';
import type { SourceLine, SourceSymbol } from '../firmware/firmware.js';
import { type Device, flagNames } from '../isa/device.js';
import { formOf } from '../isa/instructions.js';
import { describeBits } from '../isa/registers.js';

export interface SymbolInfo {
  name: string;
  kind: 'label' | 'variable' | 'constant' | 'macro';
  /** Its value, or a macro's parameters. */
  detail: string;
  place: SourceLine;
}

/** What a hover shows: a heading, a sentence, and a table. */
export interface Help {
  title: string;
  text?: string;
  rows?: string[][];
}

/** What an editor knows of a firmware: its chip, its files' texts by name, and the symbols of its last build. */
export class Knowledge {
  /** By upper-case name. */
  readonly definitions = new Map<string, SymbolInfo>();

  constructor(
    private readonly device: Device,
    private readonly files: ReadonlyMap<string, string>,
    symbols: readonly SourceSymbol[],
  ) {
    const define = (symbol: SymbolInfo): unknown => this.definitions.set(symbol.name.toUpperCase(), symbol);
    for (const [file, source] of files) {
      source.split('\n').forEach((text, index) => {
        const [, name, parameters] = /^\s*([\p{L}\p{N}_]+):?\s+MACRO\b([^;]*)/iu.exec(text) ?? [];
        if (name)
          define({ name, kind: 'macro', detail: parameters.trim(), place: { file, line: index + 1 } });
      });
    }
    for (const { name, kind, value, bit, isRegister, place } of symbols) {
      const number = value < 0 ? `${value}` : hex(value, kind === 'label' ? 4 : 2);
      const detail = bit === undefined ? number : `${number}.${bit}`;
      define({ name, kind: isRegister || bit !== undefined ? 'variable' : kind, detail, place });
    }
  }

  /** Instructions, directives and macros at the head of a line, and symbols after it. */
  completions(isHead: boolean): { name: string; kind: SymbolInfo['kind'] | 'keyword'; detail: string }[] {
    const { forms } = this.device;
    const named = [...this.definitions.values()].filter(({ kind }) => (kind === 'macro') === isHead);
    const builtIn = (isHead ? [...forms.keys(), ...KEYWORDS] : []).map((name) => {
      const detail = (forms.get(name) ?? []).map(({ syntax }) => syntax).join('  ');
      return { name, kind: 'keyword' as const, detail };
    });
    return [...builtIn, ...named];
  }

  helpOn(word: string): Help | undefined {
    const key = word.toUpperCase();
    const symbol = this.definitions.get(key);
    const builtIn =
      symbol && symbol.place.file !== this.device.headerName ? undefined : builtInHelp(this.device, key);
    if (builtIn || !symbol) return builtIn;
    const { name, kind, detail, place } = symbol;
    return {
      title: `${name}: ${kind} ${detail}`,
      text: commentOn(this.files.get(place.file) ?? '', place.line),
    };
  }
}

function builtInHelp(device: Device, key: string): Help | undefined {
  if (key === 'A') return { title: 'A: the accumulator' };
  const rows = device.forms.get(key)?.map((instruction) => {
    const { summary, flags, cycles, skips } = instruction;
    const time = skips ? '1 or 2 cycles' : cycles === 1 ? '1 cycle' : `${cycles} cycles`;
    return [
      formOf(instruction),
      summary,
      [time, flagNames(device, flags).join(' ')].filter(Boolean).join('; '),
    ];
  });
  if (rows) return { title: key, rows };
  for (const { name, alias, space, address, summary, fields } of device.registers) {
    if (name === key || alias === key) {
      const title = `${alias} (${name}): ${space === 'file' ? '' : `${space} `}register ${hex(address)}`;
      const bits = fields.toReversed().map((field) => [describeBits(field), field.name, field.summary]);
      return { title, text: summary, rows: bits };
    }
    const field = fields.find((each) => each.name === key);
    if (field)
      return {
        title: `${key}: bit${field.width > 1 ? 's' : ''} ${describeBits(field)} of ${alias}`,
        text: field.summary,
      };
  }
  return undefined;
}

/** The comment on a definition's line, or else the one just above it. */
function commentOn(source: string, line: number): string {
  const lines = source.split('\n');
  const beside = /;\s*(.*)/.exec(lines[line - 1] ?? '')?.[1];
  const above: string[] = [];
  for (let index = line - 2; /^\s*;/.test(lines[index] ?? ''); index--)
    above.unshift(lines[index].replace(/^\s*;\s*/, ''));
  return beside ?? above.slice(0, 6).join(' ');
}
