import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { digest } from '../../base/digest.js';

/**
 * By path: the bytes that files came with, where those are not simply the text in UTF-8. They are deflated, since a
 * browser has only a few megabytes for all projects. The digest is that of the text which they held.
 */
export type Originals = Record<string, { packed: string; digest: ReturnType<typeof digest> }>;

export interface TextFile {
  path: string;
  text: string;
  bytes: Uint8Array;
}

export function packBytes(bytes: Uint8Array): string {
  return btoa(strFromU8(deflateSync(bytes), true));
}

export function unpackBytes(packed: string): Uint8Array {
  return inflateSync(strToU8(atob(packed), true));
}

export function packOriginals(files: TextFile[]): Originals {
  const special = files.filter(({ text, bytes }) => {
    const plain = strToU8(text);
    return plain.length !== bytes.length || plain.some((byte, at) => byte !== bytes[at]);
  });
  return Object.fromEntries(
    special.map(({ path, text, bytes }) => [path, { packed: packBytes(bytes), digest: digest(text) }]),
  );
}

/** `holds` says whether they are this very text, which needs no decoder: those of Node and browsers differ a little. */
export function originalOf(
  originals: Originals,
  path: string,
  text: string,
): { bytes: Uint8Array; holds: boolean } | undefined {
  if (!Object.hasOwn(originals, path)) return undefined;
  const original = originals[path];
  return {
    bytes: unpackBytes(original.packed),
    holds: original.digest === digest(text),
  };
}

export function textsOf(files: TextFile[]): Record<string, string> {
  return Object.fromEntries(files.map(({ path, text }) => [path, text]));
}
