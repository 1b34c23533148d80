import * as z from 'zod';
import { has } from '../sim/circuit/nets.js';
import { REGULATOR_VOLTS } from '../sim/circuit/voltage.js';
import { byte, parsed, pin } from './fields.js';
import { partType } from './part.js';

const REGISTER_COUNT = 128;
const READ = 0x80;
const NO_COMMAND = -1;

const address = parsed(
  (text) =>
    /^(\d+|0x[\da-f]+)$/i.test(text) && Number(text) < REGISTER_COUNT ? String(Number(text)) : undefined,
  (text) => `'${text}' is no register address; they run from 0 to 0x7F`,
);

export const spiRegisters = partType({
  type: 'spi-registers',
  summary:
    'An SPI slave with 128 byte registers. The first byte is the address, with bit 7 set for a read; ' +
    'further bytes go on to the next registers. The highest bit comes first.',
  fields: z.strictObject({
    select: pin.describe('Active low'),
    clock: pin.describe('MOSI is taken, and MISO is valid, at its rising edge'),
    mosi: pin.describe('Data to the slave'),
    miso: pin.describe('Data from the slave, driven only during a read'),
    fixed: z.record(address, byte).default({}).describe('Registers that keep a value and ignore writes'),
  }),
  pins: ({ select, clock, mosi, miso }) => [select, clock, mosi, miso],
  create(config, socket) {
    const registers = new Uint8Array(REGISTER_COUNT).map((_, index) => config.fixed[index] ?? 0);
    const state = socket.state('slave', { registers, command: NO_COMMAND, shift: 0, bits: 0 });
    const miso = socket.driver(config.miso);

    const takeByte = (value: number): void => {
      const index = state.command & ~READ;
      if (state.command === NO_COMMAND) return void (state.command = value);
      if ((state.command & READ) === 0 && !(index in config.fixed)) registers[index] = value;
      state.command = (state.command & READ) | ((index + 1) % REGISTER_COUNT);
    };
    socket.watch(config.select, () => {
      state.command = NO_COMMAND;
      state.bits = 0;
      miso.release();
    });
    // Firmware may clock this bus all day, so the listener goes to the nets directly.
    const { nets } = socket.circuit;
    const { levels } = nets.state;
    const { select, mosi } = config;
    nets.watch([config.clock], (_, high) => {
      if (has(levels, select)) return;
      if (high) {
        state.shift = ((state.shift << 1) | Number(has(levels, mosi))) & 0xff;
        state.bits = (state.bits + 1) & 7;
        if (state.bits === 0) takeByte(state.shift);
      } else if (state.command >= READ) {
        miso.set(((registers[state.command & ~READ] >> (7 - state.bits)) & 1) * REGULATOR_VOLTS, 0);
      }
    });
    return { readings: { registers: () => [...registers] } };
  },
});
