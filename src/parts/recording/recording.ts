import * as z from 'zod';
import { type DataFile, warningAt, within } from '../../base/data-file.js';
import { inputError } from '../../base/diagnostic.js';
import { digest } from '../../base/digest.js';
import { formatDuration, NEVER } from '../../base/time.js';
import { REGULATOR_VOLTS } from '../../sim/circuit/voltage.js';
import { duration, pin } from '../fields.js';
import { partType, taking } from '../part.js';
import { FLOATING, indexAt, readTracks } from './tracks.js';
import { VcdFile } from './vcd-file.js';

export const recording = partType({
  type: 'recording',
  summary: "Plays signals of a VCD file, such as a logic analyser's capture, onto pins.",
  fields: z.strictObject({
    file: z.string().min(1).describe('The VCD file, relative to this one'),
    signals: z
      .record(z.string(), pin)
      .refine((table) => Object.keys(table).length > 0, 'expected at least one entry')
      .refine(
        (table) => new Set(Object.values(table)).size === Object.keys(table).length,
        'a pin is listed twice',
      )
      .describe('Pins by signal name, such as `{ D0: P92 }`'),
    autoplay: z.boolean().default(true).describe('Whether it starts with the run, or waits for `play`'),
    drive: z
      .enum(['push-pull', 'open-drain'])
      .default('push-pull')
      .describe('Whether a 1 drives 3.3 V or lets go'),
  }),
  pins: ({ signals }) => Object.values(signals),
  load({ signals }, source, read, used) {
    const { path, text } = read('file');
    const table = within(source, 'signals');
    const names = inWrittenOrder(Object.keys(signals), table);
    const { tracks, end } = readTracks(new VcdFile(text, path), names, table, used);
    const warnings = names
      .filter((_, which) => tracks[which].levels.every((level) => level === FLOATING))
      .map((name) =>
        warningAt(
          table,
          [name],
          'empty-signal',
          `'${name}' is never 0 or 1 in the recording, so it does not drive its pin`,
        ),
      );
    return { digest: digest(text), names, tracks, end, warnings };
  },
  create(config, socket, { names, tracks, end }) {
    // The time of the run at which the file's time is zero.
    const state = socket.state('playback', { origin: 0 });
    // Snapshots hold the drivers in the order in which they are made.
    const byName = new Map(Object.entries(config.signals).map(([name, each]) => [name, socket.driver(each)]));
    const drivers = names.flatMap((name) => byName.get(name) ?? []);
    /** Gives the time of the next change, or of the end. */
    const show = (time: number): number =>
      tracks.reduce((next, track, which) => {
        const index = indexAt(track, time);
        const level = track.levels[index];
        if (level === FLOATING || (level === 1 && config.drive === 'open-drain')) drivers[which].release();
        else drivers[which].set(level * REGULATOR_VOLTS, 0);
        return Math.min(next, track.times[index + 1] ?? end);
      }, end);
    const advance = (): void => {
      const time = socket.now - state.origin;
      const next = show(time);
      if (next > time) timer.at(state.origin + next);
      else timer.cancel();
    };
    const timer = socket.timer('change', advance);
    const play = (from: number): void => {
      if (from > end) throw inputError('bad-value', `'${socket.name}' is only ${formatDuration(end)} long`);
      state.origin = socket.now - from;
      advance();
    };
    if (config.autoplay) play(0);
    else show(0);
    return {
      actions: {
        // A scenario and the debugger give a bare 0 as a number.
        play: taking(
          z.preprocess((from) => String(from ?? 0), duration),
          play,
        ),
        stop: () => timer.cancel(),
      },
      readings: { busy: () => timer.deadline !== NEVER },
    };
  },
});

/** An object lists keys that are numbers first, and in rising order. */
function inWrittenOrder(names: string[], table: DataFile): string[] {
  return names
    .map((name) => ({ name, line: 0, column: 0, ...table.placeOf([name]) }))
    .sort((a, b) => a.line - b.line || a.column - b.column)
    .map(({ name }) => name);
}
