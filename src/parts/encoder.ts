import * as z from 'zod';
import { SECOND } from '../base/time.js';
import { REGULATOR_VOLTS } from '../sim/circuit/voltage.js';
import { Contacts } from './contacts.js';
import { duration, pin, positiveDuration } from './fields.js';
import { partType, taking } from './part.js';

/** The levels of A and B. Forwards, A leads. */
const PHASES = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

const detents = z.int().min(-1e6).max(1e6);

/** How far to turn, and if not at the board's pace, at how many detents a second. */
export const turnValue = z.union(
  [detents, z.strictObject({ by: detents, speed: z.number().min(0.001).max(1e6) })],
  { error: 'expected a whole number, or one with a speed such as { by: 10, speed: 50 }' },
);

export const encoder = partType({
  type: 'encoder',
  summary: 'A quadrature encoder that drives two pins. One step is one edge; forwards, A leads.',
  fields: z.strictObject({
    a: pin.describe('Phase A'),
    b: pin.describe('Phase B'),
    step: positiveDuration
      .prefault('2ms')
      .describe('The time between steps, unless a turn has its own speed'),
    detent: z
      .literal([1, 2, 4])
      .default(1)
      .describe('The steps from one detent to the next; `turn` and `position` count detents'),
    bounce: duration.prefault('0ms').describe('How long a phase chatters after each edge'),
  }),
  pins: ({ a, b }) => [a, b],
  stimuli: ({ detent }) => [8, -8].map((steps) => ({ action: 'turn', value: steps / detent })),
  create(config, socket) {
    // In steps, and ticks between steps.
    const state = socket.state('shaft', { position: 0, target: 0, interval: config.step });
    const drivers = [config.a, config.b].map((each) => socket.driver(each));
    for (const driver of drivers) driver.set(0, 0);
    const contacts = new Contacts(socket, config.bounce, (phase, high) =>
      drivers[phase].set(high ? REGULATOR_VOLTS : 0, 0),
    );
    const timer = socket.timer('step', () => {
      state.position += Math.sign(state.target - state.position);
      phasesAt(state.position).forEach((level, phase) => contacts.set(phase, level === 1));
      if (state.position !== state.target) timer.after(state.interval);
    });
    return {
      actions: {
        turn: taking(turnValue, (turn) => {
          const { by, speed } = typeof turn === 'number' ? { by: turn, speed: undefined } : turn;
          state.target += by * config.detent;
          state.interval = speed === undefined ? config.step : Math.round(SECOND / (speed * config.detent));
          if (timer.deadline > socket.now + state.interval) timer.after(state.interval);
        }),
      },
      readings: {
        position: () => state.position / config.detent,
        busy: () => state.position !== state.target || contacts.isBouncing,
      },
    };
  },
});

export function phasesAt(position: number): number[] {
  return PHASES[((position % 4) + 4) % 4];
}
