import * as z from 'zod';
import { REGULATOR_VOLTS, SUPPLY_VOLTS } from '../sim/circuit/voltage.js';
import { ohms, pin, volts } from './fields.js';
import { type Part, partType, type Socket, taking } from './part.js';

/** A part with one number that the `set` action changes. */
function adjustable(
  socket: Socket,
  reading: string,
  schema: z.ZodType<number>,
  first: number,
  apply: (value: number) => void,
): Part {
  const state = socket.state('setting', { value: first });
  apply(first);
  return {
    actions: { set: taking(schema, (value) => apply((state.value = value))) },
    readings: { [reading]: () => state.value },
  };
}

export const voltage = partType({
  type: 'voltage',
  summary: 'A voltage source that drives a pin.',
  fields: z.strictObject({
    pin: pin.describe('The pin that it drives'),
    volts: volts.describe('At the start'),
  }),
  pins: (config) => [config.pin],
  create(config, socket) {
    const driver = socket.driver(config.pin);
    return adjustable(socket, 'volts', volts, config.volts, (value) => driver.set(value, 0));
  },
});

const position = z.number().min(0).max(1);

export const potentiometer = partType({
  type: 'potentiometer',
  summary: 'A potentiometer between ground and 3.3 V, with its wiper on a pin.',
  fields: z.strictObject({
    pin: pin.describe("The wiper's pin"),
    position: position.default(0.5).describe('At the start, from 0 (ground) to 1'),
    ohms: ohms.default(10_000).describe('From end to end'),
  }),
  pins: (config) => [config.pin],
  stimuli: () => [0, 1].map((value) => ({ action: 'set', value })),
  create(config, socket) {
    const driver = socket.driver(config.pin);
    return adjustable(socket, 'position', position, config.position, (value) =>
      driver.set(value * REGULATOR_VOLTS, value * (1 - value) * config.ohms),
    );
  },
});

export const resistor = partType({
  type: 'resistor',
  summary: 'A pull-up or pull-down resistor.',
  fields: z.strictObject({
    pin: pin.describe('The pin that it pulls'),
    to: z.enum(['low', 'high']).default('high').describe('Ground or 3.3 V'),
    ohms: ohms.default(10_000).describe('Its value'),
  }),
  pins: (config) => [config.pin],
  create(config, socket) {
    socket.driver(config.pin).set(config.to === 'high' ? REGULATOR_VOLTS : 0, config.ohms);
    return {};
  },
});

export const supply = partType({
  type: 'supply',
  summary: "The chip's supply. Every board has one; list it only to give it another voltage.",
  fields: z.strictObject({
    volts: volts
      .prefault(SUPPLY_VOLTS)
      .describe('At the start, and after `on`; but if it is too low to start the chip, `on` gives 5 V'),
  }),
  pins: () => [],
  create(config, { circuit, startVolts }) {
    if (config.volts !== SUPPLY_VOLTS) {
      // A supply rises from nothing, so one that stays below the start threshold never starts the chip.
      circuit.setSupply(0);
      circuit.setSupply(config.volts);
    }
    return {
      actions: {
        set: taking(volts, (value) => circuit.setSupply(value)),
        off: () => circuit.setSupply(0),
        on: () => circuit.setSupply(config.volts > startVolts ? config.volts : SUPPLY_VOLTS),
      },
      readings: { volts: () => circuit.supplyVolts },
    };
  },
});
