/** Signs that Western comments use: € … ‘ ’ “ ” • – — ™, no-break space, § © « ® ° ± ² ³ µ · ». */
const WESTERN_SIGNS = new Set([
  0x80, 0x85, 0x91, 0x92, 0x93, 0x94, 0x95, 0x96, 0x97, 0x99, 0xa0, 0xa7, 0xa9, 0xab, 0xae, 0xb0, 0xb1, 0xb2,
  0xb3, 0xb5, 0xb7, 0xbb,
]);

/** Picks the code page in which most of the bytes above 127 make characters in everyday use. */
export function guessCodePage(bytes: Uint8Array): 'gbk' | 'big5' | 'windows-1252' {
  const gbk = pairScore(bytes, isCommonGbk);
  const big5 = pairScore(bytes, isCommonBig5);
  if (westernScore(bytes) > Math.max(gbk, big5)) return 'windows-1252';
  return big5 > gbk ? 'big5' : 'gbk';
}

function isCommonGbk(lead: number, trail: number): boolean {
  return trail >= 0xa1 && ((lead >= 0xa1 && lead <= 0xa3) || (lead >= 0xb0 && lead <= 0xd7));
}

function isCommonBig5(lead: number, trail: number): boolean {
  return lead >= 0xa1 && lead <= 0xc6 && (trail >= 0xa1 || trail <= 0x7e);
}

function pairScore(bytes: Uint8Array, isCommon: (lead: number, trail: number) => boolean): number {
  let score = 0;
  let lastPairEnd = -1;
  for (let at = 0; at + 1 < bytes.length; at++) {
    const trail = bytes[at + 1];
    if (bytes[at] < 0x81 || trail < 0x40) continue;
    // A lone high byte before an ASCII letter is more likely to be "µs" than half a character.
    const isLone = trail < 0x80 && lastPairEnd !== at && !(bytes[at + 2] >= 0x80);
    if (isCommon(bytes[at], trail)) score += isLone ? 0.5 : 2;
    lastPairEnd = ++at + 1;
  }
  return score;
}

/** Accented letters come one or two at a time, inside words. */
function westernScore(bytes: Uint8Array): number {
  let score = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte < 0xc0 && !WESTERN_SIGNS.has(byte)) continue;
    const isAlone = !(bytes[at - 1] >= 0x80 || bytes[at + 1] >= 0x80);
    const isInWord = byte >= 0xc0 && (isLetter(bytes[at - 1]) || isLetter(bytes[at + 1]));
    if (isAlone || isInWord || byte === 0xa0) score++;
  }
  return score;
}

function isLetter(byte: number): boolean {
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
}
