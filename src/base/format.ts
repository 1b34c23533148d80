import { type Diagnostic, inputError, type Place, withPlace } from './diagnostic.js';

const EXCERPT_WIDTH = 160;
const DOUBLE_WIDTH = /[\p{Script=Han}\p{Script=Hangul}\u3000-\u30ff\uff01-\uff60]/u;

/** The text for a terminal, without a final newline. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  if (typeof diagnostic?.message !== 'string')
    throw inputError('bad-argument', 'formatDiagnostic needs a diagnostic');
  const { severity, code, message, place, hint, notes = [] } = diagnostic;
  const lines = [withPlace(place, `${severity}: ${message} [${code}]`), ...excerpt(place)];
  if (hint) lines.push(`  hint: ${hint}`);
  for (const note of notes) lines.push(`  ${withPlace(note.place, `note: ${note.message}`)}`);
  return lines.map(printable).join('\n');
}

/** Keeps text from a file or a device from acting on the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, '\ufffd');
}

function excerpt(place: Place | undefined): string[] {
  if (place?.lineText === undefined) return [];
  const offset = (place.column ?? 1) - 1;
  const start = offset < EXCERPT_WIDTH ? 0 : offset - EXCERPT_WIDTH / 2;
  const shown = place.lineText.slice(start, start + EXCERPT_WIDTH).trimEnd();
  if (place.column === undefined) return [`    ${shown}`];
  const indent = [...shown.slice(0, offset - start).padEnd(offset - start)].map(blank).join('');
  const width = Math.max(1, Math.min(place.length ?? 1, shown.length - (offset - start)));
  return [`    ${shown}`, `    ${indent}^${'~'.repeat(width - 1)}`];
}

function blank(character: string): string {
  if (character === '\t') return character;
  return DOUBLE_WIDTH.test(character) ? '  ' : ' ';
}
