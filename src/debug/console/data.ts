import { BYTE } from '../../isa/core-registers.js';
import { formatDuration } from '../../circuit/time.js';
import { bytesToHex, hex } from '../../diagnostics/hex.js';
import { addressOf, CELLS, COMMON_RAM } from '../../isa/memory.js';
import { FIRST_PORT, pinName, PINS, PORT_COUNT } from '../../isa/pins.js';
import { REGISTERS } from '../../isa/registers.js';
import { has } from '../../circuit/nets.js';
import { parseExpression, parseTarget } from '../expression.js';
import { knownNames, signedHex } from '../names.js';
import { currentSpot, describeSpot, extract, peekSpot, registerOf, spotOf } from '../spot.js';
import { describeFields, variablesOf } from '../variables.js';
import { type Command, type Context, tabulate } from './command.js';
import { showCulprit } from './places.js';

const ROW_BYTES = 16;
const words = ({ session }: Context): string[] => knownNames(session.board.firmware);

function print({ session: { board }, write }: Context, text: string): undefined {
  const { value, target } = parseExpression(board.firmware, text);
  const result = value(board);
  const bits = target?.(board);
  const register = bits?.mask === BYTE && !text.startsWith('[') ? registerOf(bits.spot) : undefined;
  const fields = register && describeFields(register, result);
  const isCount = /^\$?(time|cycles|depth|P\d\.?\d)$/i.test(text) && !bits;
  const isBit = bits !== undefined && (bits.mask & (bits.mask - 1)) === 0;
  write(`${text} = ${isCount || isBit ? result : signedHex(result)}${fields ? `  ${fields}` : ''}`);
}

function showRam({ session: { board }, write }: Context): undefined {
  const { ram } = board.chip.cpu;
  for (let first = COMMON_RAM; first < CELLS; first += ROW_BYTES) {
    const { address, bank } = addressOf(first);
    const bytes = Array.from(ram.subarray(first, first + ROW_BYTES), (cell) =>
      cell > BYTE ? '--' : hex(cell).slice(2),
    );
    write(`${bank === undefined ? '  ' : `${bank}:`}${hex(address)}  ${bytes.join(' ')}`);
  }
}

function showPins({ session: { board }, write }: Context): undefined {
  const { nets } = board.circuit;
  for (let port = 0; port < PORT_COUNT; port++) {
    const pins = PINS.filter((pin) => pin >> 3 === port).map((pin) => {
      const level = has(nets.undecided, pin) ? '?' : Number(nets.isHigh(pin));
      return `${pinName(pin)}${has(nets.state.outputs, pin) ? '>' : '<'}${level}`;
    });
    write(`port ${FIRST_PORT + port}  ${pins.join('  ')}`);
  }
}

export const DATA: Command[] = [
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
          `${describeSpot(currentSpot(board.chip.cpu, target))} has not been written since the start of the history.`,
        );
      write(
        `${hit.message} at ${formatDuration(hit.time)}, ${formatDuration(board.boundary - hit.time)} ago`,
      );
      if (hit.pc !== undefined) showCulprit(context, hit.pc);
    },
  },
  {
    usage: 'registers',
    aliases: ['regs'],
    summary: 'Show A and every register, with the names of the bits that are set',
    run({ session: { board }, write }) {
      const { cpu } = board.chip;
      const rows = REGISTERS.map((register) => {
        const value = peekSpot(cpu, spotOf(register));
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
        const spot = currentSpot(cpu, target);
        const value = extract(peekSpot(cpu, spot), target.mask);
        return target.mask === BYTE
          ? [describeSpot(spot), name, hex(value)]
          : [`${describeSpot(spot)}.${Math.log2(target.mask)}`, name, `${value}`];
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
    summary: 'Show the three USB FIFOs',
    run({ session, write }) {
      session.board.chip.usb.fifos.state.fifos.forEach(({ bytes, count, pointer }, index) =>
        write(`FIFO ${index}  ${bytesToHex(bytes, ' ')}  count ${count}, pointer ${pointer}`),
      );
    },
  },
];
