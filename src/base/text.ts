import { guessCodePage } from './code-page.js';
import { inputError } from './diagnostic.js';

export const LINE_END = /\r\r?\n|\r|\n/g;

const SAMPLE_BYTES = 4096;
/** It never ends inside a line end. */
const PIECE = /[^]{1,4096}(?:\r?\n)?/g;
const MARKS: [encoding: string, bytes: number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
/** Names that Windows users know and `TextDecoder` does not. */
const ALIASES = new Map([
  ['cp936', 'gbk'],
  ['cp950', 'big5'],
  ['cp932', 'shift_jis'],
  ['latin-1', 'windows-1252'],
  ['utf16', 'utf-16le'],
  ['utf16le', 'utf-16le'],
  ['utf16be', 'utf-16be'],
]);

/** Of a file as a `FileSystem` gives it, which may be text already. */
export function textOf(content: Uint8Array | string, file: string, encoding?: string): string {
  return typeof content === 'string' ? normalizeText(content) : decodeText(content, file, encoding);
}

/** The one place where users' text files are decoded. Lines end in LF afterwards. */
export function decodeText(bytes: Uint8Array, file: string, encoding?: string): string {
  const text = normalizeText(decode(bytes, encodingOf(bytes, file, encoding)));
  const nul = text.indexOf('\0');
  if (nul >= 0) {
    const line = text.slice(0, nul).split('\n').length;
    throw inputError('not-text', 'this is not a text file: it holds a zero byte', { file, line });
  }
  return text;
}

/** A byte-order mark wins over `encoding`, which wins over detection. */
export function encodingOf(bytes: Uint8Array, file: string, encoding?: string): string {
  const marked = MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
  if (marked === 'utf-32')
    throw inputError('not-text', 'the file is in UTF-32', { file }, 'save it as UTF-8');
  const chosen = encoding === undefined ? undefined : checkEncoding(encoding);
  return marked ?? unmarkedUtf16(bytes) ?? chosen ?? detect(bytes);
}

/** Where a final Ctrl-Z or padding begins. */
export function endOfText(text: string): number {
  let end = text.length;
  for (let at = end - 1; at >= 0 && '\x1a\0\r\n'.includes(text[at]); at--) {
    if (text[at] === '\x1a' || text[at] === '\0') end = at;
  }
  return end;
}

/** Drops marks and a final Ctrl-Z, and ends every line in LF. */
export function normalizeText(text: string): string {
  // Piece by piece, since replacing millions of line ends at once takes hundreds of megabytes.
  return text
    .slice(0, endOfText(text))
    .replace(/^\ufeff+/, '')
    .replace(PIECE, (piece) => piece.split(LINE_END).join('\n'));
}

/** Gives the standard name of an encoding that a user named. */
export function checkEncoding(name: string): string {
  try {
    return new TextDecoder(ALIASES.get(name.toLowerCase()) ?? name).encoding;
  } catch {
    const hint = 'try utf-8, gbk, big5, shift_jis or windows-1252';
    throw inputError('unknown-encoding', `unknown encoding '${name}'`, undefined, hint);
  }
}

/** With line ends as they are. */
export function decode(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding);
  // Streaming avoids a short cut in some versions of Node, which reads Windows-1252 as Latin-1.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** In UTF-16, every ASCII character has a zero byte, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  let little = 0;
  let big = 0;
  for (let at = 0; at + 1 < sample.length; at += 2) {
    if (sample[at] !== 0 && sample[at + 1] === 0) little++;
    if (sample[at] === 0 && sample[at + 1] !== 0) big++;
  }
  if (Math.max(little, big) <= sample.length / 16) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

/** A few broken characters, as in a comment that an editor cut, still leave a file UTF-8. */
function detect(bytes: Uint8Array): string {
  const text = new TextDecoder().decode(bytes);
  if (!text.includes('\ufffd')) return 'utf-8';
  let whole = 0;
  let broken = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0xfffd) broken++;
    // Two-byte sequences arise by chance in Chinese code pages, except those for Latin letters.
    else if (code >= 0x800 || (code >= 0xa0 && code <= 0xff)) whole++;
  }
  return whole >= broken ? 'utf-8' : guessCodePage(bytes);
}
