import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { act } from '../../state/machine.js';
import type { PartLayout } from '../../worker/layout.js';
import { readingOf } from './wiring.js';

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const PIXELS_PER_STEP = 2;
const STEPS_PER_KEY = 5;

function onArrow(move: (by: [number, number]) => void): (event: KeyboardEvent) => void {
  return (event) => {
    if (!Object.hasOwn(ARROWS, event.key)) return;
    event.preventDefault();
    move(ARROWS[event.key]);
  };
}

/** Two potentiometers as one stick. It springs back to the centre unless Shift is held. */
export function Stick({ axes }: { axes: PartLayout[] }): JSX.Element {
  const positions = axes.map(({ name }) => readingOf<number>(name, 'position') ?? 0.5);
  // A key may repeat sooner than the machine answers.
  const latest = useRef(positions);
  useEffect(() => void (latest.current = positions), positions);
  const set = (values: number[]): void => {
    latest.current = values.map((value) => Math.round(100 * Math.max(0, Math.min(1, value))) / 100);
    axes.forEach(({ name }, index) => act({ part: name, action: 'set', value: latest.current[index] }));
  };
  const follow = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
    const pad = currentTarget as HTMLElement;
    const { left, top, width, height } = pad.getBoundingClientRect();
    if (pad.hasPointerCapture(pointerId))
      set([(clientX - left) / width, (clientY - top) / height].map((share) => 0.5 + (share - 0.5) / 0.6));
  };
  return (
    <div
      class="stick"
      role="application"
      aria-label="Stick; the arrow keys move it"
      title="Drag it; let go with Shift to leave it there"
      tabIndex={0}
      style={{ '--x': positions[0], '--y': positions[1] }}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        follow(event);
      }}
      onPointerMove={follow}
      onPointerUp={({ shiftKey }) => shiftKey || set(axes.map(({ fields }) => fields.position as number))}
      onKeyDown={onArrow((by) => set(latest.current.map((position, index) => position + by[index] / 10)))}
    >
      <div />
    </div>
  );
}

/** Two encoders as the underside of a mouse. */
export function Trackpad({ axes }: { axes: PartLayout[] }): JSX.Element {
  const counted = useRef([0, 0]);
  const turn = (steps: number[]): void =>
    axes.forEach(
      ({ name }, index) => steps[index] !== 0 && act({ part: name, action: 'turn', value: steps[index] }),
    );
  const stepsAt = ({ clientX, clientY }: PointerEvent): number[] =>
    [clientX, clientY].map((pixels) => Math.round(pixels / PIXELS_PER_STEP));
  return (
    <div
      class="trackpad"
      role="application"
      aria-label="Mouse; the arrow keys move it"
      tabIndex={0}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        counted.current = stepsAt(event);
      }}
      onPointerMove={(event) => {
        if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
        turn(stepsAt(event).map((steps, index) => steps - counted.current[index]));
        counted.current = stepsAt(event);
      }}
      onKeyDown={onArrow((by) => turn(by.map((sign) => sign * STEPS_PER_KEY)))}
    >
      Drag to move
    </div>
  );
}
