import { type Firmware, sourceLabels } from '../../firmware/firmware.js';
import { decodeAt, type Image } from '../../firmware/image/image.js';
import { inPage, PAGE_SHIFT, PAGE_WORDS, pageOf, STATUS } from '../../isa/core.js';
import type { Device } from '../../isa/device.js';
import { type Decoded, endsFlow } from '../../isa/instructions.js';
import { Operation } from '../../isa/semantics.js';

/** A computed jump stays within one block. */
export const BLOCK_WORDS = 256;
/** The longest entry of a table that is recognised: a far call and a return. */
const LONGEST_ENTRY = 8;

export interface Table {
  entries: number[];
  /** The address after the last entry. */
  end: number;
  /** The code after the entries, where it looks like a last entry that needs no jump. */
  tail?: number;
  /** Whether that code can be a last entry at all, if need be one that jumps share. */
  mayRunOn: boolean;
}

/** The image, and what can be told from the look of it without following any path. */
export class Rom {
  readonly image: Image;
  readonly device: Device;
  readonly labels: ReadonlyMap<number, string>;
  /** By address: the target that the source's JMP or CALL names. */
  readonly named: (number | undefined)[];
  readonly likelyLandings: ReadonlyMap<number, number>;
  private readonly targets = new Set<number>();
  private readonly called = new Set<number>();

  /** `trustsTarget` can tell the analysis to follow a jump's page bits rather than its label. */
  constructor(firmware: Firmware, trustsTarget: (address: number) => boolean = () => true) {
    this.image = firmware.image;
    this.device = firmware.image.device;
    this.labels = sourceLabels(firmware);
    this.named = (firmware.sourceMap?.origins ?? []).map((origin, address) =>
      origin?.target !== undefined && trustsTarget(address) ? origin.target : undefined,
    );
    this.likelyLandings = guessLandings(this);
    for (const [address, landing] of this.likelyLandings) {
      if (landing === address) continue;
      this.targets.add(landing);
      if (this.operationAt(address) === Operation.Call) this.called.add(landing);
      const followsPageBit = this.decodeAt(address - 1)?.operand === STATUS;
      const isSure = followsPageBit || this.named[address] !== undefined;
      if (!isSure) this.targets.add(inPage(pageOf(address), landing));
    }
  }

  /** Where the jump at the reset vector leads. */
  get start(): number | undefined {
    const { reset } = this.device.vectors;
    return this.operationAt(reset) === Operation.Jump ? this.likelyLandings.get(reset) : undefined;
  }

  decodeAt(address: number): Decoded | undefined {
    return decodeAt(this.image, address);
  }

  isPlaced(address: number): boolean {
    return this.image.placed[address] === 1;
  }

  operationAt(address: number): Operation | undefined {
    return this.isPlaced(address) ? this.decodeAt(address)?.instruction.operation : undefined;
  }

  /**
   * The table that starts after a computed jump: entries of one length, each ending in a jump or a return.
   * `last` is the furthest that the index can lead, if it is bounded.
   */
  tableAt(start: number, last?: number): Table {
    const length = this.entryLength(start);
    const entries: number[] = [];
    if (length === undefined) return { entries, end: start, mayRunOn: false };
    let at = start;
    do entries.push(at);
    while (
      (at += length) < start + PAGE_WORDS &&
      this.entryLength(at) === length &&
      this.continues(at, length, last)
    );
    const isData = this.operationAt(at - 1) === Operation.ReturnLiteral && length === 1;
    const mayRunOn = !isData && this.isPlaced(at) && !this.called.has(at);
    return { entries, end: at, mayRunOn, tail: mayRunOn && !this.targets.has(at) ? at : undefined };
  }

  /** Tells another entry from other code that happens to look like one. */
  private continues(at: number, length: number, last = -1): boolean {
    const operation = this.operationAt(at);
    const isAlike = length === 1 && operation === this.operationAt(at - 1);
    const isNewBlock = at % BLOCK_WORDS === 0;
    if (this.targets.has(at))
      return isAlike && !isNewBlock && (operation === Operation.ReturnLiteral || at <= last);
    // Entries may have labels all through them, to measure their parts by.
    return isAlike || !this.labels.has(at);
  }

  /** Counts the NOPs that pad an entry to a power of two. */
  private entryLength(start: number): number | undefined {
    let isSkipped = false;
    for (let length = 1; length <= LONGEST_ENTRY && this.isPlaced(start + length - 1); length++) {
      const instruction = this.decodeAt(start + length - 1)?.instruction;
      if (instruction && endsFlow(instruction) && !isSkipped) {
        while ((length & (length - 1)) !== 0 && this.operationAt(start + length) === Operation.Nop) length++;
        return length;
      }
      isSkipped = instruction?.skips === true;
    }
    return undefined;
  }
}

/** Where each JMP and CALL lands, by its label, else by its own page and the instructions just above it. */
function guessLandings(rom: Rom): Map<number, number> {
  const landings = new Map<number, number>();
  let page = 0;
  let isSkipped = false;
  for (let address = 0; address < rom.device.romWords; address++) {
    if (address % PAGE_WORDS === 0 || !rom.isPlaced(address - 1)) page = pageOf(address);
    const decoded = rom.decodeAt(address);
    if (!decoded) continue;
    const { instruction, operand, bit } = decoded;
    if (instruction.syntax === 'k') landings.set(address, rom.named[address] ?? inPage(page, operand));
    const pageBit = operand === STATUS ? ((1 << bit) & rom.device.pageBits) >> PAGE_SHIFT : 0;
    if (instruction.operation === Operation.SetBit) page |= pageBit;
    if (instruction.operation === Operation.ClearBit) page &= ~pageBit;
    if (endsFlow(instruction) && !isSkipped) page = pageOf(address);
    isSkipped = instruction.skips;
  }
  return landings;
}
