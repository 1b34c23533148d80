import * as z from 'zod';
import { inputError } from '../base/diagnostic.js';
import { NEVER } from '../base/time.js';
import { REGULATOR_VOLTS } from '../sim/circuit/voltage.js';
import { pin, positiveDuration } from './fields.js';
import { partType, taking } from './part.js';

const MAX_WAITING = 1_000_000;

const durations = z.array(positiveDuration);

export const pulses = partType({
  type: 'pulses',
  summary: 'Drives a pin through a train of pulses.',
  fields: z.strictObject({
    pin: pin.describe('The pin that it drives'),
    start: z.enum(['low', 'high']).default('low').describe('The level at the start'),
    durations: durations.default([]).describe('The level flips after each, and then stays'),
    symbols: z
      .record(z.string().length(1), durations)
      .default({})
      .describe('Durations by single character, for `play` to spell a message with'),
  }),
  pins: (config) => [config.pin],
  create(config, socket) {
    // The next duration is the last of the list.
    const state = socket.state('train', { high: config.start === 'high', remaining: [] as number[] });
    const driver = socket.driver(config.pin);
    const show = (): void => driver.set(state.high ? REGULATOR_VOLTS : 0, 0);
    const startNext = (): void => {
      const next = state.remaining.pop();
      if (next !== undefined) timer.after(next);
    };
    const timer = socket.timer('flip', () => {
      state.high = !state.high;
      startNext();
      show();
    });
    const play = (trains: number[][]): void => {
      if (trains.reduce((sum, { length }) => sum + length, state.remaining.length) > MAX_WAITING)
        throw inputError('limit', `'${socket.name}' can have ${MAX_WAITING} durations waiting at most`);
      state.remaining = [...trains.flat().reverse(), ...state.remaining];
      if (timer.deadline === NEVER) startNext();
    };
    const spell = (character: string): number[] => {
      if (Object.hasOwn(config.symbols, character)) return config.symbols[character];
      throw inputError('unknown-symbol', `'${socket.name}' has no symbol '${character}'`);
    };
    show();
    play([config.durations]);
    return {
      actions: {
        play: taking(z.union([durations, z.string()]), (train) =>
          play(typeof train === 'string' ? [...train.replace(/\s/g, '')].map(spell) : [train]),
        ),
      },
      readings: { busy: () => timer.deadline !== NEVER },
    };
  },
});
