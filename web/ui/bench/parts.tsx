import type { ComponentChildren, ComponentType, JSX } from 'preact';
import type { Pin } from '../../../src/isa/pins.js';
import { act, boards, view } from '../../state/machine.js';
import type { Layout, PartLayout } from '../../worker/layout.js';
import { IconButton } from '../icon.js';
import { Stick, Trackpad } from './pads.js';
import { Radio } from './radio.js';
import { Terminal } from './terminal.js';
import { LEVELS, pinHoverProps, PinTags, readingOf, switching } from './wiring.js';

type Widget = ComponentType<{ part: PartLayout }>;

/** These are drawn elsewhere. */
const HIDDEN = ['usb-host', 'ps2-host', 'key-matrix', 'supply'];
const ANALOG = ['potentiometer', 'voltage'];
const PADS: Record<string, ComponentType<{ axes: PartLayout[] }>> = {
  potentiometer: Stick,
  encoder: Trackpad,
};

function Led({ part: { name, board, pins, fields } }: { part: PartLayout }): JSX.Element {
  const { duty, floats } = view.pins.value[board][pins[0]];
  const glow = floats ? 0 : fields.active === 'high' ? duty : 1 - duty;
  return (
    <span
      class="led"
      role="img"
      aria-label={`${name} is ${glow > 0 ? 'lit' : 'dark'}`}
      data-color={fields.color}
      style={{ '--glow': Math.sqrt(glow) }}
    />
  );
}

function Button({ part: { name } }: { part: PartLayout }): JSX.Element {
  return (
    <button
      class="push"
      aria-label={name}
      title="Shift+click holds it down"
      {...switching(name, undefined, readingOf(name, 'pressed') === true)}
    />
  );
}

function slider(reading: string, max: number, format: (value: number) => string): Widget {
  return ({ part: { name } }) => {
    const value = readingOf<number>(name, reading) ?? 0;
    return (
      <span class="slider">
        <input
          type="range"
          aria-label={name}
          max={max}
          step={0.01}
          value={value}
          onInput={({ currentTarget }) =>
            act({ part: name, action: 'set', value: currentTarget.valueAsNumber })
          }
        />
        <output>{format(value)}</output>
      </span>
    );
  };
}

function Encoder({ part: { name } }: { part: PartLayout }): JSX.Element {
  const turn = (value: number): void => act({ part: name, action: 'turn', value });
  return (
    <span class="slider" onWheel={({ deltaY }) => turn(-Math.sign(deltaY))}>
      <IconButton icon="minus" label={`Turn ${name} back`} onClick={() => turn(-1)} />
      <output>{readingOf<number>(name, 'position')}</output>
      <IconButton icon="plus" label={`Turn ${name} forwards`} onClick={() => turn(1)} />
    </span>
  );
}

function Pulses({ part: { name, fields } }: { part: PartLayout }): JSX.Element {
  const symbols = Object.keys(fields.symbols as object);
  const onSubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    const text = String(new FormData(event.currentTarget as HTMLFormElement).get('train'));
    act({
      part: name,
      action: 'play',
      value: symbols.length > 0 ? text : text.split(/[\s,]+/).filter(Boolean),
    });
  };
  return (
    <form class="pulses" onSubmit={onSubmit}>
      <input
        name="train"
        aria-label={`What ${name} plays`}
        placeholder={symbols.length > 0 ? `Symbols: ${symbols.join(' ')}` : '1ms 200us 400us'}
        autocomplete="off"
        required
      />
      <button class="button">{readingOf(name, 'busy') ? 'Busy' : 'Send'}</button>
    </form>
  );
}

function Recording({ part: { name } }: { part: PartLayout }): JSX.Element {
  const isPlaying = readingOf<boolean>(name, 'busy');
  return (
    <button class="button" onClick={() => act({ part: name, action: isPlaying ? 'stop' : 'play' })}>
      {isPlaying ? 'Stop' : 'Play'}
    </button>
  );
}

function Resistor(): JSX.Element {
  return <span class="resistor" />;
}

/** A part with nothing to work by hand: a small chip, whose readings the console's `parts` shows. */
function Other({ part: { type } }: { part: PartLayout }): JSX.Element {
  return <span class="small-chip">{type}</span>;
}

const WIDGETS: Record<string, Widget> = {
  led: Led,
  button: Button,
  potentiometer: slider('position', 1, (value) => `${Math.round(100 * value)}%`),
  voltage: slider('volts', 5, (value) => `${value.toFixed(2)} V`),
  encoder: Encoder,
  pulses: Pulses,
  recording: Recording,
  resistor: Resistor,
  em198850: Radio,
  uart: Terminal,
};

function Mounted({
  board,
  name,
  pins,
  children,
}: {
  board: number;
  name: string;
  pins: Pin[];
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class="part" {...pinHoverProps(board, pins)}>
      <div>{children}</div>
      <span class="silk" title={name}>
        {name}
      </span>
      <PinTags board={board} pins={pins} />
    </div>
  );
}

/** Those named x and y. Boards of a system have less room, so there `lx` and `ly` are a pair too. */
function pairsAmong(parts: PartLayout[]): PartLayout[][] {
  const named = (label: string): PartLayout[] => parts.filter((part) => part.label.toLowerCase() === label);
  return parts.flatMap(({ label }) => {
    const stem = label.slice(0, -1).toLowerCase();
    const pair = [...named(`${stem}x`), ...named(`${stem}y`)];
    return pair.length === 2 && pair[0].label === label && (stem === '' || boards.value.length > 1)
      ? [pair]
      : [];
  });
}

/** Parts of a type stand together. A pair of potentiometers or encoders makes a stick or a mouse. */
export function Parts({ board, children }: { board: Layout; children?: ComponentChildren }): JSX.Element {
  const parts = board.parts.filter(({ type }) => !HIDDEN.includes(type));
  const isBare = board.parts.every(({ pins, type }) => pins.length === 0 || type.endsWith('-host'));
  const groups = [...new Set(parts.map(({ type }) => type))].map((type) => {
    const all = parts.filter((part) => part.type === type);
    const [Pad, Widget] = [PADS[type], WIDGETS[type] ?? Other];
    const pairs = Pad ? pairsAmong(all) : [];
    return (
      <div class="part-group" key={type}>
        {pairs.map((pair) => (
          <Mounted
            key={pair[0].name}
            board={board.index}
            name={pair.map(({ label }) => label.toLowerCase()).join(', ')}
            pins={pair.flatMap(({ pins }) => pins)}
          >
            <Pad axes={pair} />
          </Mounted>
        ))}
        {all
          .filter((part) => !pairs.flat().includes(part))
          .map((part) => (
            <Mounted key={part.name} board={board.index} name={part.label} pins={part.pins}>
              <Widget part={part} />
            </Mounted>
          ))}
      </div>
    );
  });
  return (
    <div class="parts">
      <div class="part-groups">
        {isBare ? (
          <p class="empty">No parts yet. The board file wires LEDs, buttons and more to the chip.</p>
        ) : (
          groups
        )}
        {children}
      </div>
      <div class="legend" aria-hidden="true">
        {LEVELS.filter((level) => level !== 'analog' || parts.some(({ type }) => ANALOG.includes(type))).map(
          (level) => (
            <span data-level={level}>{level}</span>
          ),
        )}
      </div>
    </div>
  );
}
