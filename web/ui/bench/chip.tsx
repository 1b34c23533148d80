import { useComputed } from '@preact/signals';
import type { JSX } from 'preact';
import { parsePin, type Pin } from '../../../src/isa/pins.js';
import { deviceNamed, highlightedPins, view } from '../../state/machine.js';
import type { Layout } from '../../worker/layout.js';
import { pinKey } from '../../worker/pin-key.js';
import type { PinView } from '../../worker/pin-meter.js';
import { classes } from '../format.js';
import { levelOf } from './wiring.js';

const PITCH = 13;
const LEG = 13;

/** Where a leg meets the body, and the quarter turns from pointing left. Legs count anticlockwise from the top left. */
function placeLeg(
  index: number,
  perSide: number,
  isQuad: boolean,
  width: number,
  height: number,
): { x: number; y: number; turns: number } {
  const side = Math.floor(index / perSide);
  const along = ((index % perSide) - (perSide - 1) / 2) * PITCH;
  // A package with two rows lies on its side, with leg 1 at the bottom left.
  const turns = isQuad ? side : 1 + 2 * side;
  const [x, y] = [
    [-width / 2, along],
    [along, height / 2],
    [width / 2, -along],
    [-along, -height / 2],
  ][turns];
  return { x, y, turns };
}

export function ChipDrawing({ board }: { board: Layout }): JSX.Element {
  const { model, package: packageName, megahertz } = board;
  const legs = deviceNamed(board.chip).packages[packageName];
  const isQuad = packageName.includes('qfp');
  const perSide = legs.length / (isQuad ? 4 : 2);
  const width = perSide * PITCH + (isQuad ? 46 : 16);
  const height = isQuad ? width : 104;
  const [outerWidth, outerHeight] = [width + (isQuad ? 2 * LEG : 0) + 6, height + 2 * LEG + 6];
  return (
    <svg
      class={classes('chip', !isQuad && 'dual')}
      viewBox={`${-outerWidth / 2} ${-outerHeight / 2} ${outerWidth} ${outerHeight}`}
      role="img"
      aria-label={`${model} in its ${packageName} package`}
    >
      <rect class="body" x={-width / 2} y={-height / 2} width={width} height={height} rx={7} />
      <circle class="notch" cx={-width / 2 + (isQuad ? 12 : 14)} cy={isQuad ? -height / 2 + 12 : 10} r={4} />
      <text class="model" y={-4}>
        {model}
      </text>
      <text class="marking" y={12}>{`${packageName.toUpperCase()} · ${megahertz} MHz`}</text>
      {legs.map((name, index) => (
        <Leg
          key={`${board.index} ${board.chip} ${packageName} ${name}`}
          board={board.index}
          name={name}
          number={index + 1}
          pin={parsePin(name)}
          {...placeLeg(index, perSide, isQuad, width, height)}
        />
      ))}
    </svg>
  );
}

interface LegProps extends ReturnType<typeof placeLeg> {
  board: number;
  name: string;
  number: number;
  pin: Pin | undefined;
}

function Leg({ board, name, number, pin, x, y, turns }: LegProps): JSX.Element {
  // Only a leg whose state has changed is drawn again. One of the last firmware's is asked once more before it goes.
  const state = (): PinView | undefined => (pin === undefined ? undefined : view.pins.value[board]?.[pin]);
  const level = useComputed(() => {
    const own = state();
    return own ? levelOf(own) : 'supply';
  }).value;
  const isOutput = useComputed(() => state()?.output).value;
  const isLit = useComputed(
    () => pin !== undefined && highlightedPins.value.includes(pinKey(board, pin)),
  ).value;
  const isUpsideDown = turns >= 2;
  return (
    <g
      class={classes('leg', isLit && 'lit')}
      data-level={level}
      transform={`translate(${x} ${y}) rotate(${-90 * turns})`}
    >
      <title>{`Leg ${number}, ${name}${pin === undefined ? '' : `: ${isOutput ? 'output' : 'input'}, ${level}`}`}</title>
      <rect x={-LEG} y={-3.5} width={LEG} height={7} rx={1.5} />
      <text
        x={isUpsideDown ? -3 : 3}
        text-anchor={isUpsideDown ? 'end' : 'start'}
        transform={isUpsideDown ? 'rotate(180)' : undefined}
      >
        {name}
      </text>
    </g>
  );
}
