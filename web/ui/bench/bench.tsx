import type { JSX } from 'preact';
import { analysis, focusOn } from '../../state/build.js';
import { boards, focused, isLoaded, view } from '../../state/machine.js';
import { describeDiagnostic } from '../../state/notices.js';
import { workId } from '../../state/workspace.js';
import type { Layout, PartLayout } from '../../worker/layout.js';
import { classes, POWER_STATES } from '../format.js';
import { Cable } from './cable.js';
import { ChipDrawing } from './chip.js';
import { Computer } from './computer.js';
import { Keyboard } from './keyboard.js';
import { Parts } from './parts.js';
import { PowerSwitch } from './power-switch.js';

const KEYPAD_KEYS = 24;

/** The boards, the cable and the computer, from top to bottom as a key press travels. */
export function Bench(): JSX.Element {
  if (!isLoaded.value) {
    const { ok, boardFault } = analysis.value ?? {};
    return (
      <div class="bench">
        <section class="board" aria-label="Board">
          <p class="empty">
            {boardFault
              ? `The board cannot start: ${describeDiagnostic(boardFault)}`
              : ok === false
                ? 'The board starts as soon as the errors are mended.'
                : 'Starting…'}
          </p>
        </section>
      </div>
    );
  }
  const all = boards.value;
  const cabled = all.find(({ hasCable }) => hasCable) ?? all[0];
  return (
    <div class="bench" key={workId.value}>
      {all.length === 1 ? (
        <OnlyBoard board={cabled} />
      ) : (
        <div class="system">
          {[...all.filter((board) => board !== cabled), cabled].map((board) => (
            <SystemBoard key={board.name} board={board} />
          ))}
        </div>
      )}
      <Cable board={cabled} />
      <Computer board={cabled} />
    </div>
  );
}

function matricesOf({ parts }: Layout): PartLayout[] {
  return parts.filter(({ keys }) => keys.length > 0);
}

function OnlyBoard({ board }: { board: Layout }): JSX.Element {
  const matrices = matricesOf(board);
  return (
    <section class={classes('board', matrices.length > 0 && 'with-keys')} aria-label="Board">
      <div class="board-top">
        <ChipDrawing board={board} />
        <Parts board={board} />
      </div>
      {matrices.map((part) => (
        <Keyboard part={part} />
      ))}
    </section>
  );
}

/** Smaller, and under its name. A keypad stands among the parts. */
function SystemBoard({ board }: { board: Layout }): JSX.Element {
  const keyboards = (areSmall: boolean): JSX.Element[] =>
    matricesOf(board)
      .filter(({ keys }) => keys.length <= KEYPAD_KEYS === areSmall)
      .map((part) => <Keyboard key={part.name} part={part} />);
  return (
    <section
      class={classes('board', board === focused.value && 'in-focus')}
      aria-label={`Board ${board.name}`}
    >
      <div class="board-top">
        <div class="board-side">
          <Nameplate board={board} />
          <ChipDrawing board={board} />
        </div>
        <Parts board={board}>{keyboards(true)}</Parts>
      </div>
      {keyboards(false)}
    </section>
  );
}

function Nameplate({ board }: { board: Layout }): JSX.Element {
  const { name, index, hasCable } = board;
  const state = POWER_STATES[view.status.value.power[index]];
  return (
    <div class="nameplate">
      <button
        title="Show it in the debugger"
        aria-pressed={board === focused.value}
        onClick={() => focusOn(name)}
      >
        {name}
      </button>
      <span class="state" data-state={state} aria-label={`Power of ${name}`}>
        {state}
      </span>
      {!hasCable && <PowerSwitch board={board} />}
    </div>
  );
}
