import { useComputed, useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { type Pin, pinName } from '../../../src/isa/pins.js';
import type { PartLayout } from '../../worker/layout.js';
import { classes } from '../format.js';
import { neighbour } from '../menu.js';
import { type KeyPlace, legendOf, placeKeys } from './key-places.js';
import { pinHoverProps, readingOf, switching } from './wiring.js';

const LARGEST_KEY_PIXELS = 40;

export function Keyboard({ part }: { part: PartLayout }): JSX.Element {
  const focused = useSignal(0);
  const pinsOf = (name: string): Pin[] => part.keys.find((key) => key.name === name)?.pins ?? [];
  const rows = part.fields.rows as Pin[];
  const places = useMemo(
    () =>
      placeKeys(
        part.keys.map(({ name }) => name),
        (name) => rows.findIndex((pin) => pinsOf(name).includes(pin)),
      ),
    [part],
  );
  const width = Math.max(...places.map((place) => place.x + place.width));
  const height = Math.max(...places.map((place) => place.y + place.height));
  const onKeyDown = (event: KeyboardEvent): void => {
    const caps = [...(event.currentTarget as HTMLElement).querySelectorAll('button')];
    const next = neighbour(caps, event.key, 'ArrowLeft', 'ArrowRight');
    if (!next) return;
    event.preventDefault();
    next.focus();
    focused.value = caps.indexOf(next as HTMLButtonElement);
  };
  return (
    <div
      class="keyboard"
      role="group"
      aria-label={part.name}
      style={{ '--columns': width, '--rows': height, maxWidth: `${width * LARGEST_KEY_PIXELS}px` }}
      onKeyDown={onKeyDown}
      // A click must leave the focus where it is, so that Space and Enter go on typing themselves.
      onMouseDown={(event) => event.preventDefault()}
    >
      {places.map((place, index) => (
        <Key
          key={`${part.name} ${place.name}`}
          part={part}
          place={place}
          pins={pinsOf(place.name)}
          isTabStop={index === focused.value}
        />
      ))}
    </div>
  );
}

function Key({
  part,
  place,
  pins,
  isTabStop,
}: {
  part: PartLayout;
  place: KeyPlace;
  pins: Pin[];
  isTabStop: boolean;
}): JSX.Element {
  const { name, x, y, width, height } = place;
  const isDown = useComputed(() => readingOf<string[]>(part.name, 'pressed')?.includes(name) ?? false).value;
  const legend = legendOf(name);
  return (
    <button
      class={classes('keycap', legend.length > 1 && 'wordy')}
      style={{ '--x': x, '--y': y, '--width': width, '--height': height }}
      aria-label={`${name} key`}
      title={`${name}: joins ${pins.map(pinName).join(' and ')}`}
      tabIndex={isTabStop ? 0 : -1}
      {...pinHoverProps(part.board, pins)}
      {...switching(part.name, name, isDown)}
    >
      {legend}
    </button>
  );
}
