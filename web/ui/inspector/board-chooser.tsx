import type { JSX } from 'preact';
import { focusOn } from '../../state/build.js';
import { boards, focused } from '../../state/machine.js';

export function BoardChooser(): JSX.Element | null {
  if (boards.value.length < 2) return null;
  return (
    <div class="segments board-chooser" role="group" aria-label="Board in focus">
      {boards.value.map((board) => (
        <button
          aria-pressed={board === focused.value}
          title={board.model}
          onClick={() => focusOn(board.name)}
        >
          {board.name}
        </button>
      ))}
    </div>
  );
}
