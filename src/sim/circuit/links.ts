import type { Pin } from '../../isa/pins.js';

/** A closed switch between two nets. With a diode, current flows only from `from` to `to`. */
export type Link = [from: Pin, to: Pin, diode: boolean];

export interface Neighbour {
  pin: Pin;
  /** Current can flow from it to the net in question. */
  raises: boolean;
  /** Current can flow into it from the net in question. */
  lowers: boolean;
}

export interface LinkedNet {
  pin: Pin;
  /** Every net that a chain of links connects it to, itself included. */
  neighbours: Neighbour[];
}

export function linkedNetsOf(links: readonly Link[]): LinkedNet[] {
  const pins = [...new Set(links.flatMap(([from, to]) => [from, to]))].sort((a, b) => a - b);
  const downstream = new Map(pins.map((pin) => [pin, reachableFrom(pin, links)]));
  const flows = (from: Pin, to: Pin): boolean => downstream.get(from)?.has(to) ?? false;
  return pins.map((pin) => ({
    pin,
    neighbours: pins
      .map((other) => ({ pin: other, raises: flows(other, pin), lowers: flows(pin, other) }))
      .filter(({ raises, lowers }) => raises || lowers),
  }));
}

function reachableFrom(start: Pin, links: readonly Link[]): Set<Pin> {
  const reached = new Set([start]);
  for (const pin of reached) {
    for (const [from, to, diode] of links) {
      if (from === pin) reached.add(to);
      if (to === pin && !diode) reached.add(from);
    }
  }
  return reached;
}
