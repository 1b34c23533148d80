import { describeLocation } from '../../../analysis/names.js';
import { describeFields, variablesOf } from '../../../analysis/variables.js';
import { inputError } from '../../../base/diagnostic.js';
import { bytesToHex, hex } from '../../../base/hex.js';
import { formatDuration } from '../../../base/time.js';
import { locateData } from '../../../board/expression.js';
import { addressOf, BYTE, COMMON_RAM } from '../../../isa/core.js';
import { pinName } from '../../../isa/pins.js';
import { has } from '../../../sim/circuit/nets.js';
import { currentLocation, peekLocation, peekTarget } from '../../../sim/cpu/access.js';
import { memoryAddressOf, memoryLocation, memorySize } from '../memory.js';
import { formatValue, parseFormat } from '../value-format.js';
import { namesOf as words, onBoard } from './boards.js';
import { disassemble } from './code.js';
import {
  type ConsoleCommand,
  type ConsoleContext,
  countIn,
  oneOf,
  splitWriteFilter,
  tabulate,
} from './command.js';
import { showInstruction } from './places.js';

const ROW_BYTES = 16;
const EXAMINED_PER_ROW = 8;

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

/** Such as `/8d buffer`. gdb's `b` for bytes may stand beside the format. */
function examine(context: ConsoleContext, argument: string): undefined {
  const [, digits = '', letters = '', data] = /^(?:\/(\d*)([a-z]*)\s*)?(.*)$/is.exec(argument) ?? [];
  const count = countIn(digits);
  if (letters === 'i') return disassemble(context, data || 'PC', count);
  const format = parseFormat(letters.replace('b', '') || 'x');
  const { board, target } = locateData(context.session.board, data);
  const { cpu } = board.chip;
  const first = memoryAddressOf(
    board.device,
    target.anyBank ? currentLocation(cpu, target) : target.location,
  );
  if (first === undefined)
    throw inputError('bad-address', `${data} has no address`, undefined, `try 'print ${data}'`);
  const end = Math.min(first + count, memorySize(board.device));
  const rows: string[][] = [];
  for (let address = first; address < end; address++) {
    if ((address - first) % EXAMINED_PER_ROW === 0)
      rows.push([hex(address), ...Array(EXAMINED_PER_ROW).fill('')]);
    const value = peekLocation(cpu, memoryLocation(cpu, address));
    rows[rows.length - 1][1 + ((address - first) % EXAMINED_PER_ROW)] = formatValue(value, format, BYTE);
  }
  return void tabulate(rows, EXAMINED_PER_ROW + 1).forEach((line) => context.write(line));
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
    usage: 'x [/COUNT[FORMAT]] DATA',
    summary: 'Show bytes from an address on, as in x/8d buffer; x/8i CODE shows instructions',
    words,
    run: examine,
  },
  {
    usage: 'who [-change|-all] DATA',
    summary: 'Find what wrote a variable, a register, a bit or an address last',
    words,
    *run(context, argument) {
      const { session, write } = context;
      const [writes, data] = splitWriteFilter(argument);
      const { board, target } = locateData(session.board, data);
      const hit = yield* session.lastWrite(target, writes, board);
      if (!hit)
        return write(
          `${describeLocation(board.device, currentLocation(board.chip.cpu, target))}${onBoard(context, board)} has not ${writes === 'change' ? 'changed' : 'been written'} since the start of the history.`,
        );
      write(
        `${hit.message}${onBoard(context, board)} at ${formatDuration(hit.time)}, ${formatDuration(board.boundary - hit.time)} ago`,
      );
      const { pc } = hit;
      if (pc !== undefined) session.withFocus(board, () => showInstruction(context, pc));
    },
  },
  {
    usage: 'registers [NAMES]',
    aliases: ['regs'],
    summary: 'Show these registers, or A and all, with the names of the bits that are set',
    words: ({ session }) => session.board.device.registers.map(({ alias }) => alias),
    run({ session: { board }, write }, argument) {
      const { cpu } = board.chip;
      const rows = board.device.registers.map((register) => {
        const value = peekLocation(cpu, register.location);
        return [register.name, register.alias, hex(value), describeFields(register, value)];
      });
      rows.unshift(['PC', '', hex(cpu.state.pc, 4), ''], ['A', '', hex(cpu.state.a & BYTE), '']);
      const known = [...new Set(rows.flatMap((row) => row.slice(0, 2)))].filter(Boolean);
      const names = argument.match(/[^\s,$]+/g)?.map((name) => oneOf(name, known, 'register'));
      const shown = rows.filter(([name, alias]) => !names || names.includes(name) || names.includes(alias));
      tabulate(shown).forEach((line) => write(line));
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
