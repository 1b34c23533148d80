import type { Board } from '../../board/board.js';
import type { Pin } from '../../isa/pins.js';
import { has } from '../../sim/circuit/nets.js';

/** Such as `P60` or `pad.PB0`. */
export function pinOf(main: Board, name: string): [Board, Pin] {
  const [board, own] = main.ownerOf(name);
  return [board, board.pin(own)];
}

/** Completes "it is …" for a pin that is neither high nor low. Its net still holds the last level that it had. */
export function describeUndecided({ circuit: { nets } }: Board, pin: Pin): string | undefined {
  if (!has(nets.undecided, pin)) return undefined;
  const volts = nets.volts(pin);
  return Number.isNaN(volts) ? 'floating' : `at ${volts.toFixed(1)} V, neither high nor low`;
}
