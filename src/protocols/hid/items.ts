export interface Item {
  offset: number;
  /** The prefix byte without its size bits. */
  tag: number;
  size: number;
  unsigned: number;
  signed: number;
}

export const Tag = {
  input: 0x80,
  output: 0x90,
  feature: 0xb0,
  collection: 0xa0,
  endCollection: 0xc0,
  usagePage: 0x04,
  logicalMinimum: 0x14,
  logicalMaximum: 0x24,
  physicalMinimum: 0x34,
  physicalMaximum: 0x44,
  unitExponent: 0x54,
  unit: 0x64,
  reportSize: 0x74,
  reportId: 0x84,
  reportCount: 0x94,
  push: 0xa4,
  pop: 0xb4,
  usage: 0x08,
  usageMinimum: 0x18,
  usageMaximum: 0x28,
  delimiter: 0xa8,
} as const;

/** Bits 3 and 2 of a tag. */
export const TYPE_BITS = 0x0c;
export const ItemType = { main: 0, global: 4, local: 8, reserved: 12 } as const;

/** HID has only 0xFE for a long item, but Linux takes every prefix from here up for one. */
const FIRST_LONG_PREFIX = 0xf0;

/** Something wrong at a place in a report descriptor. */
export interface ItemProblem {
  offset: number;
  text: string;
}

export function describeProblem({ offset, text }: ItemProblem): string {
  return `at offset ${offset}, ${text}`;
}

/** Up to the first that Linux cannot read. */
export function readItems(bytes: readonly number[]): { items: Item[]; problem?: ItemProblem } {
  const items: Item[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const prefix = bytes[offset];
    const size = [0, 1, 2, 4][prefix & 3];
    if (prefix >= FIRST_LONG_PREFIX) return { items, problem: { offset, text: 'there is a long item' } };
    if (offset + size >= bytes.length) return { items, problem: { offset, text: 'an item is cut short' } };
    const unsigned = bytes
      .slice(offset + 1, offset + 1 + size)
      .reduceRight((sum, byte) => sum * 256 + byte, 0);
    items.push({ offset, tag: prefix & 0xfc, size, unsigned, signed: signExtend(unsigned, 8 * size) });
    offset += 1 + size;
  }
  return { items };
}

export function signExtend(value: number, bits: number): number {
  return bits > 0 && value >= 2 ** (bits - 1) ? value - 2 ** bits : value;
}
