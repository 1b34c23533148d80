import type { JSX } from 'preact';
import { type Pin, pinName } from '../../../src/isa/pins.js';
import type { Value } from '../../../src/parts/part.js';
import { act, highlightedPins, view } from '../../state/machine.js';
import { pinKey } from '../../worker/pin-key.js';
import type { PinView } from '../../worker/pin-meter.js';

export function readingOf<T extends Value>(part: string, name: string): T | undefined {
  return view.readings.value[part]?.[name] as T | undefined;
}

export const LEVELS = ['high', 'low', 'switching', 'analog', 'floating'] as const;

export function levelOf({ floats, analog, busy, duty }: PinView): (typeof LEVELS)[number] {
  if (floats || analog) return floats ? 'floating' : 'analog';
  return busy ? 'switching' : duty > 0 ? 'high' : 'low';
}

/** Handlers that light up these legs of a board's chip under the pointer. */
export function pinHoverProps(
  board: number,
  pins: readonly Pin[],
): Record<'onPointerEnter' | 'onPointerLeave', () => void> {
  return {
    onPointerEnter: () => (highlightedPins.value = pins.map((pin) => pinKey(board, pin))),
    onPointerLeave: () => (highlightedPins.value = []),
  };
}

/** Handlers for a key or a button. With Shift, it stays down until the next click. */
export function switching(
  part: string,
  value: string | undefined,
  isDown: boolean,
): JSX.IntrinsicElements['button'] {
  const move = (action: 'press' | 'release'): void => act({ part, action, value });
  const isActivation = ({ key, repeat }: KeyboardEvent): boolean =>
    (key === ' ' || key === 'Enter') && !repeat;
  return {
    'aria-pressed': isDown,
    onPointerDown: ({ currentTarget, pointerId, shiftKey, button }) => {
      if (button !== 0) return;
      if (shiftKey) return move(isDown ? 'release' : 'press');
      currentTarget.setPointerCapture(pointerId);
      move('press');
    },
    onLostPointerCapture: () => move('release'),
    onKeyDown: (event) => {
      if (!isActivation(event)) return;
      event.preventDefault();
      move('press');
    },
    onKeyUp: (event) => isActivation(event) && !event.shiftKey && move('release'),
  };
}

export function PinTags({ board, pins }: { board: number; pins: readonly Pin[] }): JSX.Element {
  return (
    <span class="pin-tags">
      {pins.map((pin) => (
        <span data-level={levelOf(view.pins.value[board][pin])}>{pinName(pin)}</span>
      ))}
    </span>
  );
}
