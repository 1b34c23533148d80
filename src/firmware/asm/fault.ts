import type { Note } from '../../base/diagnostic.js';
import type { Span } from './span.js';

/** Past these a source is refused. */
export const LIMITS = {
  includeDepth: 64,
  macroDepth: 256,
  parentheses: 256,
  /** In all files together. Each costs memory, which a line that a macro repeats does not. */
  sourceLines: 200_000,
  tokens: 300_000,
  characters: 8 << 20,
  /** After expansion. */
  lines: 2_000_000,
  errors: 500,
  /** Macros of one name. A call may have to try each. */
  overloads: 64,
  // These only end a hopeless source sooner than `lines` would.
  tokensInLine: 20_000,
  words: 65_536,
  madeByMacros: 100_000,
  repeatedErrors: 50_000,
} as const;

/** What is wrong with one statement. It is thrown, reported, and assembly goes on with the next. */
export class Fault {
  /** Worked out on demand where that is slow. */
  hint?: string | (() => string | undefined);
  notes?: Note[];

  constructor(
    readonly code: string,
    readonly message: string,
    readonly span: Span,
    more: Pick<Fault, 'hint' | 'notes'> = {},
  ) {
    this.hint = more.hint;
    this.notes = more.notes;
  }
}

/** A fault that ends the assembly, since going on would take too long or only repeat it. */
export class FatalFault extends Fault {}

/** Keeps a message readable when it quotes a very long token. */
export function quote(text: string): string {
  return `'${text.length > 80 ? `${text.slice(0, 77)}...` : text}'`;
}
