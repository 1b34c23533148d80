import type { Input } from '../board/board.js';
import { inputError } from '../diagnostics/diagnostic.js';
import type { Value } from '../parts/part.js';

/** Reads `PART ACTION [VALUE]`. The value is JSON if it can be, else text. A blank line or a comment gives nothing. */
export function parseActionLine(line: string): Input | undefined {
  const text = line.trim();
  if (text === '' || text.startsWith('#')) return undefined;
  const [, part, action, rest] = /^(\S+)\s+(\S+)\s*(.*)$/s.exec(text) ?? [];
  if (!part)
    throw inputError(
      'bad-action',
      `'${text}' names no action`,
      undefined,
      'write PART ACTION [VALUE], such as x turn 10',
    );
  return rest ? { part, action, value: parseValue(rest, action) } : { part, action };
}

function parseValue(text: string, action: string): Value {
  // Text to type is never a number or a list, however much it looks like one.
  if (action === 'type' && !text.startsWith('"')) return text;
  try {
    return JSON.parse(text) as Value;
  } catch {
    return Number.isNaN(Number(text)) ? text : Number(text);
  }
}
