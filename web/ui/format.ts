import { nameOf } from '../../src/asm/file-system.js';
import { SECOND } from '../../src/circuit/time.js';
import { hex } from '../../src/diagnostics/hex.js';

/** Joins the names that are not false. */
export function classes(...names: (string | false | undefined)[]): string {
  return names.filter(Boolean).join(' ');
}

export function byte(value: number): string {
  return hex(value).slice(2);
}

/** Of a fixed width, with the microseconds set apart: `1.250 000 s`. */
export function clockTime(ticks: number): string {
  return `${(ticks / SECOND).toFixed(6).replace(/\d{3}$/, ' $&')} s`;
}

export function shortPlace({ file, line }: { file: string; line?: number }): string {
  return line === undefined ? nameOf(file) : `${nameOf(file)}:${line}`;
}
