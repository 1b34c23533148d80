import type { JSX } from 'preact';
import { act, view } from '../../state/machine.js';
import type { Layout } from '../../worker/layout.js';

export function PowerSwitch({ board }: { board: Layout }): JSX.Element {
  const isOn = view.status.value.power[board.index] !== 'off';
  return (
    <input
      type="checkbox"
      role="switch"
      checked={isOn}
      aria-label={`Supply of ${board.name}`}
      title={`Switch ${board.name} ${isOn ? 'off' : 'on'}`}
      onChange={() => act({ part: board.supply, action: isOn ? 'off' : 'on' })}
    />
  );
}
