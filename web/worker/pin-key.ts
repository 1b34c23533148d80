import { MOST_PORTS, type Pin } from '../../src/isa/pins.js';

/** Tells the pins of all boards apart. On the main board it is the pin itself. */
export type PinKey = number;

/** `board` is its place in `Board.boards`. */
export function pinKey(board: number, pin: Pin): PinKey {
  return board * MOST_PORTS * 8 + pin;
}
