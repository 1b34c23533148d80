import { nameOf } from '../../src/base/file-system.js';
import { hex } from '../../src/base/hex.js';
import { SECOND } from '../../src/base/time.js';
import { project } from '../state/workspace.js';

export const POWER_STATES = {
  normal: 'Running',
  dualClock: 'Slow clock',
  idle: 'Idle',
  powerDown: 'Asleep',
  off: 'No power',
};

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

/** With its folder, if the project has another file of that name, as each board may have a `main.asm`. */
export function shortName(path: string): string {
  const name = nameOf(path);
  const hasNamesake = Object.keys(project.value.files).some(
    (other) => other !== path && nameOf(other) === name,
  );
  return hasNamesake ? path.split('/').slice(-2).join('/') : name;
}

export function shortPlace({ file, line }: { file: string; line?: number }): string {
  return line === undefined ? shortName(file) : `${shortName(file)}:${line}`;
}
