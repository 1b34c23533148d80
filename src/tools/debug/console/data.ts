import { describeLocation, knownNames, signedHex } from '../../../analysis/names.js';
import { describeFields, variablesOf } from '../../../analysis/variables.js';
import { inputError } from '../../../base/diagnostic.js';
import { bytesToHex, hex } from '../../../base/hex.js';
import { formatDuration } from '../../../base/time.js';
import { parseExpression, parseTarget } from '../../../board/expression.js';
import { addressOf, BYTE, COMMON_RAM } from '../../../isa/core.js';
import { pinName } from '../../../isa/pins.js';
import { has } from '../../../sim/circuit/nets.js';
import { currentLocation, peekLocation, peekTarget } from '../../../sim/cpu/access.js';
import { type ConsoleCommand, type ConsoleContext, tabulate } from './command.js';
import { showInstruction } from './places.js';

const ROW_BYTES = 16;
const words = ({ session }: ConsoleContext): string[] => knownNames(session.board.firmware);

function print({ session: { board }, write }: ConsoleContext, text: string): undefined {
  const { value, target } = parseExpression(board.firmware, text);
  const result = value(board);
  const bits = target?.(board);
  const register =
    bits?.mask === BYTE && !text.startsWith('[') ? board.device.registerAt(bits.location) : undefined;
  const fields = register && describeFields(register, result);
  const isCount = /^\$?(time|cycles|depth|P[\dA-F]\.?\d)$/i.test(text) && !bits;
  const isBit = bits !== undefined && (bits.mask & (bits.mask - 1)) === 0;
  write(`${text} = ${isCount || isBit ? result : signedHex(result)}${fields ? `  ${fields}` : ''}`);
}

function showRam({ session: { board }, write }: ConsoleContext): undefined {
  const { ram } = board.chip.cpu;
  for (let first = COMMON_RAM; first < ram.length; first += ROW_BYTES) {
    const { address, bank } = addressOf(first);
    const bytes = Array.from(ram.subarray(first, first + ROW_BYTES), (cell) =>
      cell > BYTE ? '--' : hex(cell).slice(2),
    );
    write(`${bank === undefined ? '  ' : `${bank}:`}${hex(address)}  ${bytes.join(' ')}`);
  }
}

function showPins({ session: { board }, write }: ConsoleContext): undefined {
  const { nets } = board.circuit;
  for (const port of board.device.ports) {
    const pins = port.pins.map((pin) => {
      const level = has(nets.undecided, pin) ? '?' : Number(nets.isHigh(pin));
      return `${pinName(pin)}${has(nets.state.outputs, pin) ? '>' : '<'}${level}`;
    });
    write(`port ${pinName(port.pins[0])[1]}  ${pins.join('  ')}`);
  }
}

export const DATA: ConsoleCommand[] = [
  {
    usage: 'print EXPR',
    aliases: ['p'],
    summary: 'Show a value, such as [0x18], count + 1 or STATUS',
    words,
    run: print,
  },
  {
    usage: 'who DATA',
    summary: 'Find what wrote a variable, a register, a bit or an address last',
    words,
    *run(context, argument) {
      const { session, write } = context;
      const { board } = session;
      const target = parseTarget(board.firmware, argument)(board);
      const hit = yield* session.lastWrite(target);
      if (!hit)
        return write(
          `${describeLocation(board.device, currentLocation(board.chip.cpu, target))} has not been written since the start of the history.`,
        );
      write(
        `${hit.message} at ${formatDuration(hit.time)}, ${formatDuration(board.boundary - hit.time)} ago`,
      );
      if (hit.pc !== undefined) showInstruction(context, hit.pc);
    },
  },
  {
    usage: 'registers',
    aliases: ['regs'],
    summary: 'Show A and every register, with the names of the bits that are set',
    run({ session: { board }, write }) {
      const { cpu } = board.chip;
      const rows = board.device.registers.map((register) => {
        const value = peekLocation(cpu, register.location);
        return [register.name, register.alias, hex(value), describeFields(register, value)];
      });
      tabulate([
        ['PC', '', hex(cpu.state.pc, 4), ''],
        ['A', '', hex(cpu.state.a & BYTE), ''],
        ...rows,
      ]).forEach((line) => write(line));
    },
  },
  {
    usage: 'variables',
    aliases: ['vars'],
    summary: "Show the firmware's named bytes and bits",
    run({ session: { board }, write }) {
      const { cpu } = board.chip;
      const rows = variablesOf(board.firmware).map(({ name, target }) => {
        const location = currentLocation(cpu, target);
        const value = peekTarget(cpu, target);
        return target.mask === BYTE
          ? [describeLocation(board.device, location), name, hex(value)]
          : [`${describeLocation(board.device, location)}.${Math.log2(target.mask)}`, name, `${value}`];
      });
      for (const line of rows.length > 0 ? tabulate(rows) : ['The firmware names no variables.']) write(line);
    },
  },
  { usage: 'ram', summary: 'Show all RAM; -- is a byte that was never written', run: showRam },
  {
    usage: 'pins',
    summary: 'Show the levels; > is an output, < an input, and ? floats or is between levels',
    run: showPins,
  },
  {
    usage: 'fifos',
    summary: 'Show the USB FIFOs',
    run({ session, write }) {
      const { usb } = session.board.chip.own;
      if (!usb) throw inputError('no-usb', 'the chip has no USB');
      usb.buffers.forEach(({ bytes, count, pointer }, index) =>
        write(`FIFO ${index}  ${bytesToHex(bytes, ' ')}  count ${count}, pointer ${pointer}`),
      );
    },
  },
];
