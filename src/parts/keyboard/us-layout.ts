/** By key name: its character, and its character with Shift. */
const CHARACTERS = new Map<string, string>([
  ...[...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'].map((key): [string, string] => [key, key.toLowerCase() + key]),
  ...[...'1234567890'].map((key, index): [string, string] => [key, key + '!@#$%^&*()'[index]]),
  ...Object.entries({
    Space: '  ',
    Enter: '\n\n',
    Tab: '\t\t',
    Minus: '-_',
    Equal: '=+',
    LeftBracket: '[{',
    RightBracket: ']}',
    Backslash: '\\|',
    Semicolon: ';:',
    Quote: '\'"',
    Backquote: '`~',
    Comma: ',<',
    Period: '.>',
    Slash: '/?',
  }),
]);

const PAD_OPERATORS = new Map(
  Object.entries({ PadSlash: '/', PadStar: '*', PadMinus: '-', PadPlus: '+', PadEnter: '\n' }),
);

export interface Modifiers {
  shift: boolean;
  capsLock: boolean;
  numLock: boolean;
}

/** What a computer with the US layout makes of a key; empty for one that types nothing. */
export function characterOf(key: string, { shift, capsLock, numLock }: Modifiers): string {
  const padDigit = key === 'PadPeriod' ? '.' : /^Pad(\d)$/.exec(key)?.[1];
  if (padDigit) return numLock && !shift ? padDigit : '';
  const shifted = shift !== (capsLock && /^[A-Z]$/.test(key));
  return PAD_OPERATORS.get(key) ?? CHARACTERS.get(key)?.[Number(shifted)] ?? '';
}

export function strokeOf(character: string): { key: string; shift: boolean } | undefined {
  for (const [key, characters] of CHARACTERS) {
    if (characters.includes(character)) return { key, shift: characters[0] !== character };
  }
  return undefined;
}
