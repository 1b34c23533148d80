import { nameOf } from '../../src/base/file-system.js';
import { hex } from '../../src/base/hex.js';
import { SECOND } from '../../src/base/time.js';

/** Joins the names that are not false. */
export function classes(...names: (string | false | undefined)[]): string {
  return names.filter(Boolean).join(' ');
}

export function hexByte(value: number): string {
  return hex(value).slice(2);
}

/** Of a fixed width, with the microseconds set apart: `1.250 000 s`. */
export function clockTime(ticks: number): string {
  return `${(ticks / SECOND).toFixed(6).replace(/\d{3}$/, ' $&')} s`;
}

export function shortPlace({ file, line }: { file: string; line?: number }): string {
  return line === undefined ? nameOf(file) : `${nameOf(file)}:${line}`;
}
