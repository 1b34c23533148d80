/** A character that an input method or a word processor puts in place of an ASCII one. */
export interface LookAlike {
  index: number;
  /** Such as `full-width colon '：' (U+FF1A)`. */
  description: string;
  /** What was meant. */
  plain: string;
}

const FULL_WIDTH_NAMES: Record<string, string> = {
  ':': 'colon',
  ';': 'semicolon',
  ',': 'comma',
  '=': 'equals sign',
  '(': 'parenthesis',
  ')': 'parenthesis',
};

/** Those that Unicode does not fold to ASCII. */
const OTHERS: Record<string, [name: string, plain: string]> = {
  '、': ['ideographic comma', ','],
  '。': ['ideographic full stop', '.'],
  '【': ['full-width bracket', '['],
  '】': ['full-width bracket', ']'],
  '“': ['curly quote', '"'],
  '”': ['curly quote', '"'],
  '‘': ['curly quote', "'"],
  '’': ['curly quote', "'"],
  '–': ['dash', '-'],
  '—': ['dash', '-'],
  '−': ['minus sign', '-'],
};

const LOOK_ALIKE = new RegExp(`[\uff01-\uff5e${Object.keys(OTHERS).join('')}]`);

/** The first one in the text. */
export function findLookAlike(text: string): LookAlike | undefined {
  const index = text.search(LOOK_ALIKE);
  if (index < 0) return undefined;
  const character = text[index];
  const folded = character.normalize('NFKC');
  const [name, plain] = OTHERS[character] ?? [
    `full-width ${FULL_WIDTH_NAMES[folded] ?? 'character'}`,
    folded,
  ];
  const code = character.charCodeAt(0).toString(16).toUpperCase();
  return { index, description: `${name} '${character}' (U+${code})`, plain };
}

/** A hint for text that was not understood, if it holds one. */
export function lookAlikeHint(text: string): string | undefined {
  const found = findLookAlike(text);
  return found && `the ${found.description} is not '${found.plain}'`;
}
