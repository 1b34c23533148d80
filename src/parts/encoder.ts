import * as z from 'zod';
import { NEVER } from '../base/time.js';
import { REGULATOR_VOLTS } from '../sim/circuit/voltage.js';
import { pin, positiveDuration } from './fields.js';
import { partType, taking } from './part.js';

/** The levels of A and B. Forwards, A leads. */
const PHASES = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

export const encoder = partType({
  type: 'encoder',
  summary: 'A quadrature encoder that drives two pins. One step is one edge; forwards, A leads.',
  fields: z.strictObject({
    a: pin.describe('Phase A'),
    b: pin.describe('Phase B'),
    step: positiveDuration.prefault('2ms').describe('The time between steps while it turns'),
  }),
  pins: ({ a, b }) => [a, b],
  stimuli: () => [8, -8].map((value) => ({ action: 'turn', value })),
  create(config, socket) {
    const state = socket.state('shaft', { position: 0, target: 0 });
    const drivers = [config.a, config.b].map((each) => socket.driver(each));
    const show = (): void => {
      const phase = PHASES[((state.position % 4) + 4) % 4];
      drivers.forEach((driver, index) => driver.set(phase[index] * REGULATOR_VOLTS, 0));
    };
    const timer = socket.timer('step', () => {
      state.position += Math.sign(state.target - state.position);
      show();
      if (state.position !== state.target) timer.after(config.step);
    });
    show();
    return {
      actions: {
        turn: taking(z.int().min(-1e6).max(1e6), (steps) => {
          state.target += steps;
          if (timer.deadline === NEVER) timer.after(config.step);
        }),
      },
      readings: { position: () => state.position, busy: () => state.position !== state.target },
    };
  },
});
