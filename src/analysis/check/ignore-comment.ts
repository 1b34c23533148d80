import { didYouMean } from '../../base/suggest.js';

const KEYWORD = 'em78-ignore';
/** The keyword, and what was probably meant to be it. */
const LIKE_KEYWORD = /\bem78[^a-z\d]?ig[\w-]*/gi;
const FORM = `write '${KEYWORD} code, code: reason' in ASCII`;

/** One `em78-ignore`. It names `codes`, or none for all; or it has a `fault`, and then silences nothing. */
export type IgnoreComment = { column: number; length: number } & (
  { codes: string[] } | { fault: string; hint: string }
);

export function readIgnoreComments(line: string, known: readonly string[]): IgnoreComment[] {
  const commentAt = line.search(/[;/]/);
  return [...line.matchAll(LIKE_KEYWORD)].flatMap(({ 0: word, index }): IgnoreComment | [] => {
    const span = { column: index + 1, length: word.length };
    if (word.toLowerCase() === KEYWORD)
      return { ...span, ...readCodes(line.slice(index + word.length), known) };
    // Outside a comment it is a name of the firmware's.
    if (commentAt < 0 || index < commentAt) return [];
    return { ...span, fault: `it is spelt '${word}'`, hint: FORM };
  });
}

function readCodes(
  text: string,
  known: readonly string[],
): { codes: string[] } | { fault: string; hint: string } {
  const [read, list = ''] = /^:?([\w\s,-]*)/.exec(text) ?? [''];
  const codes = list.toLowerCase().match(/[\w-]+/g) ?? [];
  const unknown = codes.find((code) => !known.includes(code));
  if (unknown !== undefined)
    return { fault: `'${unknown}' is not the code of a finding`, hint: didYouMean(unknown, known) ?? FORM };
  const rest = text.slice(read.length);
  // Whatever follows a bare keyword may have been meant to narrow it.
  const isEnd = rest === '' || rest.startsWith('*/') || (codes.length > 0 && /^[:;]/.test(rest));
  if (isEnd) return { codes };
  const [character] = rest;
  const isWide = /[\uff01-\uff5e]/.test(character);
  return {
    fault: `it has ${isWide ? 'the full-width' : 'an unexpected'} '${character}'`,
    hint: isWide ? `write '${character.normalize('NFKC')}' instead` : FORM,
  };
}
