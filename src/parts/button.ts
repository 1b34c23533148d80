import * as z from 'zod';
import { REGULATOR_VOLTS } from '../sim/circuit/voltage.js';
import { Contacts } from './contacts.js';
import { duration, pin } from './fields.js';
import { partType } from './part.js';

export const button = partType({
  type: 'button',
  summary: 'A push button from a pin to ground or to 3.3 V.',
  fields: z.strictObject({
    pin: pin.describe('The pin that it switches'),
    to: z.enum(['low', 'high']).default('low').describe('The level while it is pressed'),
    bounce: duration.prefault('0ms').describe('How long the contact chatters'),
  }),
  pins: (config) => [config.pin],
  stimuli: () => [{ action: 'press', undo: 'release' }],
  create(config, socket) {
    const driver = socket.driver(config.pin);
    const contacts = new Contacts(socket, config.bounce, (_, closed) => {
      if (closed) driver.set(config.to === 'high' ? REGULATOR_VOLTS : 0, 0);
      else driver.release();
    });
    return {
      actions: { press: () => contacts.set(0, true), release: () => contacts.set(0, false) },
      readings: { pressed: () => contacts.pressed.length > 0 },
    };
  },
});
