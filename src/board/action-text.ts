import { catchInput, inputError } from '../base/diagnostic.js';
import { readYaml } from '../base/yaml-file.js';
import type { Value } from '../parts/part.js';
import type { Input } from './board.js';

/** Reads `PART ACTION [VALUE]`, for the debugger and for USB/IP's input. */
export function parseAction(line: string): Input {
  const [, part, action, rest] = /^(\S+)\s+(\S+)\s*(.*)$/s.exec(line.trim()) ?? [];
  if (part) return rest ? { part, action, value: parseActionValue(action, rest) } : { part, action };
  const hint = 'write PART ACTION [VALUE], such as x turn 10';
  throw inputError('bad-action', `'${line.trim()}' names no action`, undefined, hint);
}

/** A number, or a value as a scenario writes it on one line, which takes in JSON. Anything else is text. */
export function parseActionValue(action: string, text: string): Value {
  // Text to type is never a number or a list, however much it looks like one.
  if (action.toLowerCase() === 'type') {
    const quoted = text.startsWith('"') ? readValue(text) : text;
    return typeof quoted === 'string' ? quoted : text;
  }
  // Digits after a zero are bytes, as in `output 02`.
  if (Number.isFinite(Number(text)) && !/^0[\dbe]/i.test(text)) return Number(text);
  return /^(["'[{]|(true|false|null)$)/.test(text) ? readValue(text) : text;
}

function readValue(text: string): Value {
  // A lone bracket or quote may be the name of a key.
  return catchInput(
    () => readYaml(text, 'the value').data as Value,
    () => text,
  );
}
