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
  /** By pin: the pins that current can flow to through one link. */
  const onward: Pin[][] = [];
  for (const [from, to, diode] of links) {
    (onward[from] ??= []).push(to);
    onward[to] ??= [];
    if (!diode) onward[to].push(from);
  }
  const pins = Object.keys(onward).map(Number);
  const downstream = pins.map((pin) => reachableFrom(pin, onward));
  return pins.map((pin, own) => {
    const neighbours: Neighbour[] = [];
    for (let other = 0; other < pins.length; other++) {
      const raises = downstream[other].includes(pin);
      const lowers = downstream[own].includes(pins[other]);
      if (raises || lowers) neighbours.push({ pin: pins[other], raises, lowers });
    }
    return { pin, neighbours };
  });
}

function reachableFrom(start: Pin, onward: Pin[][]): Pin[] {
  const reached = [start];
  for (const pin of reached) for (const next of onward[pin]) if (!reached.includes(next)) reached.push(next);
  return reached;
}
