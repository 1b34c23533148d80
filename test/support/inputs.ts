import fc from 'fast-check';
import type { Board, Input } from '../../src/board/board.js';
import type { Value } from '../../src/parts/part.js';

/** What a user might do to the parts of this board. */
export function inputsFor(board: Board) {
  const keys = fc.constantFrom('A', 'Q', 'Z', 'LeftShift', 'CapsLock');
  const none = fc.constant(undefined);
  const actions: Record<string, Record<string, fc.Arbitrary<Value | undefined>>> = {
    'key-matrix': { press: keys, release: keys, type: fc.constantFrom('Hi', 'x') },
    button: { press: none, release: none },
    potentiometer: { set: fc.nat(100).map((percent) => percent / 100) },
    encoder: { turn: fc.integer({ min: -5, max: 5 }) },
    pulses: { play: fc.constantFrom('S0110', 'S1') },
    'usb-host': { suspend: none, resume: none },
    'ps2-host': { send: fc.constantFrom('ee', 'ed 02') },
  };
  return fc.oneof(
    ...board.config.parts.flatMap(({ name, kind }) =>
      Object.entries(actions[kind.type] ?? {}).map(([action, values]) =>
        values.map((value): Input => ({ part: name, action, value })),
      ),
    ),
  );
}
