import * as z from 'zod';
import { pinName } from '../isa/pins.js';
import { has } from '../sim/circuit/nets.js';
import { REGULATOR_VOLTS } from '../sim/circuit/voltage.js';
import { ohms, pin } from './fields.js';
import { partType } from './part.js';

/** What is left of the 5 V supply behind the diode. */
const VOLTS_BEHIND_DIODE = REGULATOR_VOLTS;
/** Stands in for the diode's own resistance, so that an LED without a resistor is still no strong driver. */
const LEAST_OHMS = 100;

export const led = partType({
  type: 'led',
  summary: 'An LED from the supply to a pin, or from a pin to ground.',
  fields: z.strictObject({
    pin: pin.describe('The pin that lights it'),
    active: z.enum(['low', 'high']).default('low').describe('The level that lights it'),
    ohms: ohms.default(330).describe("Its resistor; with 0 it needs the pin's LED sink"),
    color: z.enum(['red', 'green', 'blue', 'yellow', 'white']).default('green').describe('For the workbench'),
  }),
  pins: (config) => [config.pin],
  create(config, socket) {
    const { nets, warnings } = socket.circuit;
    const litWhenHigh = config.active === 'high';
    // It loads the net, so a pin that floats or is only pulled does not light it.
    socket.driver(config.pin).set(litWhenHigh ? 0 : VOLTS_BEHIND_DIODE, Math.max(config.ohms, LEAST_OHMS));
    const lit = (): boolean => socket.isHigh(config.pin) === litWhenHigh;
    const checkCurrent = (): void => {
      if (!lit() || (!litWhenHigh && has(nets.state.ledSinks, config.pin))) return;
      const name = pinName(config.pin);
      const message = `${name} lights an LED that has no resistor, but no LED sink limits the current`;
      warnings.warn('led-without-sink', message, name);
    };
    if (config.ohms === 0) {
      socket.watch(config.pin, checkCurrent);
      nets.ledSinksChanged.listen(checkCurrent);
    }
    return { readings: { lit } };
  },
});
