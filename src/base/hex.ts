/** `0x2C`: the form that sources and messages use. */
export function hex(value: number, digits = 2): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
}

/** `12ab`: the form that JSON uses. */
export function bytesToHex(bytes: Iterable<number>, separator = ''): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(separator);
}

/** Reads pairs of hex digits, with or without spaces. Gives undefined for anything else. */
export function hexToBytes(text: string): number[] | undefined {
  const groups = text.split(/\s+/).filter(Boolean);
  if (groups.some((group) => group.length % 2 !== 0 || /[^0-9a-f]/i.test(group))) return undefined;
  return (groups.join('').match(/../g) ?? []).map((pair) => parseInt(pair, 16));
}

export function sameBytes(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}
