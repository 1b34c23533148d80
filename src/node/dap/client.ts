import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { inputError } from '../../base/diagnostic.js';
import { type Arguments, REQUESTS } from './arguments.js';

export type Location = Pick<DebugProtocol.StackFrame, 'source' | 'line' | 'column'>;

/** The editor: how it counts and names files, and the way to tell it something. */
export class Client {
  settings: Arguments<'initialize'> = REQUESTS.initialize.parse({});

  constructor(readonly send: (event: string, body?: object) => void) {}

  /** What to take from a line that counts from 1. */
  get lineShift(): number {
    return this.settings.linesStartAt1 ? 0 : 1;
  }

  get firstColumn(): number {
    return this.settings.columnsStartAt1 ? 1 : 0;
  }

  output(text: string, category: 'console' | 'stdout' | 'stderr' = 'console', location?: Location): void {
    this.send('output', { category, output: `${text}\n`, ...location });
  }

  nameOfPath(path: string): string {
    return this.settings.pathFormat === 'uri' ? pathToFileURL(path).href : path;
  }
}

/** An absolute path from a path or a `file:` URI. Users write paths in `launch` whatever the client's own format. */
export function pathOf(name: string): string {
  try {
    return /^file:/i.test(name) ? fileURLToPath(name) : resolve(name);
  } catch {
    throw inputError('cannot-read', `'${name}' names no file on this computer`);
  }
}
