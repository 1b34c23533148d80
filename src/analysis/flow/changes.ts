import { type AbstractByte, valueOf } from './value.js';

/** What some code can do to each of a set of bytes, however often it runs. */
export class Changes {
  private readonly raised: Uint8Array;
  private readonly lowered: Uint8Array;
  private readonly highest: Uint8Array;

  constructor(length: number) {
    this.raised = new Uint8Array(length);
    this.lowered = new Uint8Array(length);
    this.highest = new Uint8Array(length);
  }

  /** The byte may become `value`, which can differ from the old one in the `changed` bits. */
  add(index: number, { known, ones, max }: AbstractByte, changed: number): void {
    this.raised[index] |= changed & (ones | ~known);
    this.lowered[index] |= changed & ~ones;
    this.highest[index] = Math.max(this.highest[index], max);
  }

  has(index: number): boolean {
    return (this.raised[index] | this.lowered[index]) !== 0;
  }

  /** Covers `value` and all that can become of it. Gives `value` itself if that already does. */
  applyTo(index: number, value: AbstractByte): AbstractByte {
    if (!this.has(index)) return value;
    const [raised, lowered] = [this.raised[index], this.lowered[index]];
    const known = value.known & ~((raised & ~value.ones) | (lowered & value.ones));
    const max = raised ? Math.max(value.max, this.highest[index]) : value.max;
    const after = valueOf(known, value.ones, lowered ? 0 : value.min, max);
    return after.known === value.known && after.min >= value.min && after.max <= value.max ? value : after;
  }
}
