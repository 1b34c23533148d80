import * as z from 'zod';
import { type DataFile, warningAt } from '../../base/data-file.js';
import { type Diagnostic, inputError } from '../../base/diagnostic.js';
import { lookAlikeHint } from '../../base/look-alikes.js';
import { didYouMean } from '../../base/suggest.js';
import type { Link } from '../../sim/circuit/links.js';
import { Contacts } from '../contacts.js';
import { duration, pin, positiveDuration, words } from '../fields.js';
import { type Part, partType, type Socket, taking } from '../part.js';
import { Typist } from './typist.js';

const NO_KEY = /^-+$/;
/** A separator inside a name, or what an input method makes of `--`. A lone comma is a fair name for that key. */
const STRAY_PUNCTUATION = /.[,，、；]|[,，、；].|^[－–—−]+$/;

const fields = z
  .strictObject({
    rows: z.array(pin).min(1).describe('One pin for each row'),
    columns: z.array(pin).min(1).describe('One pin for each column'),
    keys: z.array(words).describe('For each row, its key names by column, with `--` for no key'),
    diodes: z
      .enum(['none', 'row-to-column', 'column-to-row'])
      .default('none')
      .describe('The way that current can flow through a key'),
    bounce: duration.prefault('0ms').describe('How long a contact chatters'),
    pace: positiveDuration
      .prefault('40ms')
      .describe('When typing, how long a key is down, and the gap after it'),
  })
  .superRefine(({ rows, columns, keys }, context) => {
    const complain = (message: string, ...path: (string | number)[]): void =>
      context.addIssue({ code: 'custom', message, path });
    if (keys.length !== rows.length)
      complain(`there are ${rows.length} rows but ${keys.length} lists of keys`, 'keys');
    if (new Set([...rows, ...columns]).size < rows.length + columns.length)
      complain('a pin is listed twice', 'columns');
    const seen = new Set<string>();
    keys.forEach((row, index) => {
      if (row.length > columns.length)
        complain(`${row.length} keys do not fit ${columns.length} columns`, 'keys', index);
      for (const key of row.filter((name) => !NO_KEY.test(name))) {
        if (seen.has(key.toLowerCase())) complain(`the key '${key}' is listed twice`, 'keys', index);
        seen.add(key.toLowerCase());
      }
    });
  });

export type KeyMatrixFields = z.output<typeof fields>;

export function placedKeys(keys: string[][]): { name: string; row: number; column: number }[] {
  return keys.flatMap((names, row) =>
    names.flatMap((name, column) => (NO_KEY.test(name) ? [] : { name, row, column })),
  );
}

export const keyMatrix = partType({
  type: 'key-matrix',
  summary:
    'Switches between row and column pins. Without diodes, three keys on the corners of a rectangle close the fourth.',
  fields,
  pins: ({ rows, columns }) => [...rows, ...columns],
  warnings: ({ keys, columns }, source) =>
    keys.flatMap((names, row) => rowWarning(names, row, columns.length, source) ?? []),
  stimuli: ({ keys }) =>
    placedKeys(keys).map(({ name }) => ({ action: 'press', value: name, undo: 'release' })),
  create: (config, socket) => new KeyMatrix(config, socket),
});

function rowWarning(names: string[], row: number, columns: number, source: DataFile): Diagnostic | undefined {
  const odd = names.find((name) => STRAY_PUNCTUATION.test(name));
  const hint =
    odd &&
    `${lookAlikeHint(odd) ?? 'a comma is part of the name'}; put spaces between keys, and -- for no key`;
  if (names.length < columns) {
    const message = `this row names ${names.length} of its ${columns} columns; a key that is left out shifts every later one`;
    return warningAt(
      source,
      ['keys', row],
      'short-row',
      message,
      hint ?? 'write -- for each column without a key',
    );
  }
  if (odd === undefined) return undefined;
  return warningAt(source, ['keys', row], 'odd-name', `'${odd}' is taken as the name of one key`, hint);
}

export class KeyMatrix implements Part {
  readonly actions = {
    press: taking(words, (names) => this.setAll(names, true)),
    release: taking(words, (names) => this.setAll(names, false)),
    type: taking(z.union([z.string(), z.number()]), (text) => this.typist.type(String(text))),
  };
  readonly readings = {
    pressed: () => this.contacts.pressed.map((index) => this.keys[index].name),
    busy: () => this.typist.busy,
  };
  readonly keys: { name: string; link: Link }[];
  readonly typist: Typist;
  private readonly contacts: Contacts;

  constructor(
    { rows, columns, keys, diodes, bounce, pace }: z.output<typeof fields>,
    private readonly socket: Socket,
  ) {
    const linkAt = (row: number, column: number): Link =>
      diodes === 'column-to-row'
        ? [columns[column], rows[row], true]
        : [rows[row], columns[column], diodes !== 'none'];
    this.keys = placedKeys(keys).map(({ name, row, column }) => ({ name, link: linkAt(row, column) }));
    this.contacts = new Contacts(socket, bounce, (index, closed) =>
      socket.circuit.nets.setLink(`${socket.key} ${index}`, closed ? this.keys[index].link : undefined),
    );
    const set = (key: string, down: boolean): void => this.setAll([key], down);
    this.typist = new Typist(socket, { has: (key) => this.has(key), set }, pace);
  }

  /** Key names ignore case. */
  has(key: string): boolean {
    return this.indexOf(key) >= 0;
  }

  private indexOf(key: string): number {
    return this.keys.findIndex(({ name }) => name.toLowerCase() === key.toLowerCase());
  }

  private setAll(names: string[], down: boolean): void {
    const unknown = names.find((name) => !this.has(name));
    if (unknown !== undefined) {
      const hint = didYouMean(
        unknown,
        this.keys.map(({ name }) => name),
      );
      throw inputError('unknown-key', `'${this.socket.name}' has no key '${unknown}'`, undefined, hint);
    }
    for (const name of names) this.contacts.set(this.indexOf(name), down);
  }
}
