import type { Image } from '../../image/image.js';
import { decode, endsFlow, isSkip, Operation } from '../../isa/instructions.js';
import { PAGE_WORDS } from '../../isa/memory.js';

/** A computed jump stays within one block. */
export const BLOCK_WORDS = 256;
/** The longest entry of a table that is recognised: a far call and a return. */
const LONGEST_ENTRY = 8;

/** What a source adds to its image. */
export interface SourceFacts {
  /** The address that a JMP or CALL names. */
  targetOf(address: number): number | undefined;
  isLabelled(address: number): boolean;
}

export interface Table {
  entries: number[];
  /** The code after the entries, where it looks like a last entry that needs no jump. */
  tail?: number;
}

/** The image, and what can be told from the look of it without following any path. */
export class Rom {
  /** The 10-bit operands of all jumps and calls whose page is not known, and the whole targets of the rest. */
  private readonly offsets = new Set<number>();
  private readonly targets = new Set<number>();

  constructor(
    readonly image: Image,
    readonly source?: SourceFacts,
  ) {
    image.words.forEach((word, address) => {
      const decoded = decode(word);
      if (decoded?.instruction.syntax !== 'k') return;
      const target = source?.targetOf(address);
      if (target === undefined) this.offsets.add(decoded.operand);
      else this.targets.add(target);
    });
  }

  isPlaced(address: number): boolean {
    return this.image.placed[address] === 1;
  }

  operationAt(address: number): Operation | undefined {
    return this.isPlaced(address) ? decode(this.image.words[address])?.instruction.operation : undefined;
  }

  /** Whether some other code, or a reader of the source, has a name for the address. */
  isNamed(address: number): boolean {
    return this.isTarget(address) || (this.source?.isLabelled(address) ?? false);
  }

  /** The table that starts after a computed jump: entries of one length, each ending in a jump or a return. */
  tableAt(start: number): Table {
    const length = this.entryLength(start);
    const entries: number[] = [];
    if (length === undefined) return { entries };
    const isData = this.operationAt(start) === Operation.ReturnLiteral;
    let at = start;
    for (; at < start + PAGE_WORDS && this.entryLength(at) === length; at += length) {
      // Data may have labels and chance matches with a jump's operand all through it.
      const isMoreData = isData && this.operationAt(at) === Operation.ReturnLiteral;
      const mayEnd = length > 1 || at % BLOCK_WORDS === 0 || isData !== isMoreData;
      if (at > start && (isMoreData ? mayEnd && this.isTarget(at) : mayEnd && this.isNamed(at))) break;
      entries.push(at);
    }
    return { entries, tail: !isData && this.isPlaced(at) && !this.isTarget(at) ? at : undefined };
  }

  private isTarget(address: number): boolean {
    return this.targets.has(address) || this.offsets.has(address % PAGE_WORDS);
  }

  /** Counts the NOPs that pad an entry to a power of two. */
  private entryLength(start: number): number | undefined {
    let isSkipped = false;
    for (let length = 1; length <= LONGEST_ENTRY && this.isPlaced(start + length - 1); length++) {
      const instruction = decode(this.image.words[start + length - 1])?.instruction;
      if (instruction && endsFlow(instruction) && !isSkipped) {
        while ((length & (length - 1)) !== 0 && this.operationAt(start + length) === Operation.Nop) length++;
        return length;
      }
      isSkipped = instruction !== undefined && isSkip(instruction);
    }
    return undefined;
  }
}
