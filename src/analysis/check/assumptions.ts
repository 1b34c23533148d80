import { placeOf, type SourceLine } from '../../firmware/firmware.js';
import type { AssumptionKind } from '../flow/graph.js';
import type { Checker } from './checker.js';

/** An instruction whose pointer or index the analysis cannot bound. Sound firmware has many, so it is no note. */
export interface Assumption {
  kind: AssumptionKind;
  address: number;
  place?: SourceLine;
}

export function assumptionsOf({ steps, firmware }: Checker): Assumption[] {
  const found = new Map<string, Assumption>();
  for (const { assumes: kind, address } of steps) {
    if (kind) found.set(`${kind} ${address}`, { kind, address, place: placeOf(firmware, address) });
  }
  return [...found.values()].sort((a, b) => a.address - b.address);
}
