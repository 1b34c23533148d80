import { catchInput } from '../../base/diagnostic.js';
import type { Board } from '../../board/board.js';
import { parsePrintable } from './value-format.js';

export interface LogMessage {
  text: string;
  format(): string;
}

/** Text in which `{count}` or `{/d count}` stands for a value, as `print` shows it. */
export function parseLogMessage(board: Board, text: string): LogMessage {
  const parts = text.split(/\{([^{}]+)\}/).map((part, index): (() => string) => {
    if (index % 2 === 0) return () => part;
    const { format } = parsePrintable(board, part.trim(), true);
    return () => catchInput(format, ({ message }) => `<${message}>`);
  });
  return { text, format: () => parts.map((part) => part()).join('') };
}
