import { BYTE } from '../../isa/core.js';
import type { Pin } from '../../isa/pins.js';
import type { Circuit } from './circuit.js';
import type { NetWatchers, Shifter } from './net-watchers.js';
import { has } from './nets.js';

/** What a shift register keeps in the arena. A pin is the address of its port's levels, and a mask. */
export enum ShiftField {
  SelectAt,
  SelectMask,
  InputAt,
  InputMask,
  Incoming,
  /** How many bits of this byte have come in. */
  Count,
  Outgoing,
  /** The bit that the output shows. While nothing is sent, it and `Outgoing` are 0. */
  Shown,
  /** The owner hears of the edge that brings `Count` to this, as well as of the eighth. */
  Mark,
  Length,
}

const UNKNOWN = 2;

export interface ShiftRegisterWiring {
  /** Active low. */
  select: Pin;
  clock: Pin;
  input: Pin;
  received(byte: number): void;
  /** The bit that `mark` named has come in. */
  reachedMark?(): void;
  /** Drives the output to a bit. It need not be called if the output shows that already. */
  show(bit: number): void;
}

/**
 * The core of an SPI slave. It takes a bit at each rising edge and shows one at each falling edge, highest first.
 * Firmware may clock a bus all day, so translated code handles the edges that concern nobody else.
 */
export class ShiftRegister implements Shifter {
  readonly address: number;
  readonly select: Pin;
  readonly input: Pin;
  private readonly watchers: NetWatchers;
  private readonly fields: Int32Array;
  private isSending = false;

  constructor(
    { arena, nets }: Circuit,
    { select, clock, input, received, reachedMark, show }: ShiftRegisterWiring,
  ) {
    const { levels } = nets.state;
    const fields = (this.fields = arena.allocate(Int32Array, ShiftField.Length));
    this.address = fields.byteOffset;
    this.select = select;
    this.input = input;
    this.watchers = nets.watchers;
    fields.set([select, input].flatMap((pin) => [levels.byteOffset + (pin >> 3), 1 << (pin & 7)]));
    this.mark();
    const onEdge = (_: Pin, high: boolean): void => {
      if (has(levels, select)) return;
      if (high) {
        this.shiftIn(Number(has(levels, input)));
        if (fields[ShiftField.Count] === 0) received(fields[ShiftField.Incoming]);
        else if (fields[ShiftField.Count] === fields[ShiftField.Mark]) reachedMark?.();
      } else if (this.isSending)
        show(
          (fields[ShiftField.Shown] = (fields[ShiftField.Outgoing] >> (7 - fields[ShiftField.Count])) & 1),
        );
    };
    nets.watchers.watch([clock], onEdge, this);
  }

  quietEdges(firstRises: boolean, most: number): number {
    const { fields } = this;
    let count = fields[ShiftField.Count];
    for (let edges = 0, rises = firstRises; edges < most; edges++, rises = !rises) {
      if (rises) {
        if (++count === 8 || count === fields[ShiftField.Mark]) return edges;
      } else if (((fields[ShiftField.Outgoing] >> (7 - count)) & 1) !== fields[ShiftField.Shown])
        return edges;
    }
    return most;
  }

  shiftIn(bit: number): void {
    const { fields } = this;
    fields[ShiftField.Incoming] = ((fields[ShiftField.Incoming] << 1) | bit) & BYTE;
    fields[ShiftField.Count] = (fields[ShiftField.Count] + 1) & 7;
  }

  /** For its owner to save. */
  get state(): { shift: number; bits: number } {
    return { shift: this.fields[ShiftField.Incoming], bits: this.fields[ShiftField.Count] };
  }

  /** It sends nothing until it is told to. */
  restart(bits = 0, shift?: number): void {
    const { fields } = this;
    this.watchers.catchUp();
    this.isSending = false;
    if (shift !== undefined) fields[ShiftField.Incoming] = shift;
    fields[ShiftField.Count] = bits;
    fields[ShiftField.Outgoing] = fields[ShiftField.Shown] = 0;
  }

  /** For an owner that acts after this many bits of a byte. Without a number it hears only of whole bytes. */
  mark(bits = 8): void {
    this.watchers.catchUp();
    this.fields[ShiftField.Mark] = bits;
  }

  /** From the next falling edge on. */
  send(byte: number): void {
    this.watchers.catchUp();
    if (!this.isSending) this.fields[ShiftField.Shown] = UNKNOWN;
    this.isSending = true;
    this.fields[ShiftField.Outgoing] = byte;
  }
}
