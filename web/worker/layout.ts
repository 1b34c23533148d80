import type { Board } from '../../src/board/board.js';
import type { Pin } from '../../src/isa/pins.js';
import { KeyMatrix } from '../../src/parts/keyboard/key-matrix.js';
import { type PinKey, pinKey } from './pin-key.js';

export interface SpiBus extends Record<'select' | 'clock' | 'mosi' | 'miso', PinKey> {
  /** Of `select`, as on Microwire. */
  isActiveHigh: boolean;
}

export interface PartLayout {
  /** With its board's prefix, as inputs and readings have it. */
  name: string;
  /** As its own board file has it. */
  label: string;
  type: string;
  /** Its board's place among the layouts. */
  board: number;
  pins: Pin[];
  fields: Record<string, unknown>;
  /** Of a key matrix. */
  keys: { name: string; pins: Pin[] }[];
  spi?: SpiBus;
}

/** What the page draws a board from. It stays the same for a whole run. */
export interface Layout {
  name: string;
  /** Its place in `Board.boards`, and so in all that is given by board. */
  index: number;
  /** The cable and the computer are this board's. */
  hasCable: boolean;
  /** The name of that part. */
  supply: string;
  /** The name of its device. */
  chip: string;
  model: string;
  package: string;
  pins: Pin[];
  megahertz: number;
  parts: PartLayout[];
}

function spiBusOf(board: number, type: string, fields: Record<string, unknown>): SpiBus | undefined {
  const pins = [fields.select, fields.clock, fields.mosi, fields.miso];
  if (!pins.every((pin) => typeof pin === 'number')) return undefined;
  const [select, clock, mosi, miso] = pins.map((pin) => pinKey(board, pin));
  return { select, clock, mosi, miso, isActiveHigh: type === '93c46' };
}

export function layoutOf(board: Board): Layout {
  const { chip, config, parts, device } = board;
  const index = board.boards.indexOf(board);
  return {
    name: board.name,
    index,
    hasCable: board === board.boards[0].hostBoard,
    supply: board.prefix + board.supplyName,
    chip: device.name,
    model: chip.variant.model,
    package: chip.variant.package,
    pins: chip.pins,
    megahertz: Number(chip.power.megahertz.toFixed(3)),
    parts: config.parts.map(({ name, kind, fields }) => {
      const part = parts.get(name);
      const keys = part instanceof KeyMatrix ? part.keys : [];
      return {
        name: board.prefix + name,
        label: name,
        type: kind.type,
        board: index,
        pins: kind.pins(fields, device),
        fields,
        keys: keys.map(({ name: key, link: [from, to] }) => ({ name: key, pins: [from, to] })),
        spi: spiBusOf(index, kind.type, fields),
      };
    }),
  };
}
