import type { JSX } from 'preact';
import { act, deviceNamed, view } from '../../state/machine.js';
import type { Layout } from '../../worker/layout.js';

/** It comes back at the voltage of its board file, so that a battery stays one, unless that would not start the chip. */
export function switchPower({ chip, parts }: Layout, on: boolean): void {
  const { name: part = 'supply', fields } = parts.find(({ type }) => type === 'supply') ?? {};
  const value = fields?.volts as number;
  const starts = deviceNamed(chip).power?.volts[1] ?? Infinity;
  act(on && value >= starts ? { part, action: 'set', value } : { part, action: on ? 'on' : 'off' });
}

export function PowerSwitch({ board }: { board: Layout }): JSX.Element {
  const isOn = view.status.value.power[board.index] !== 'off';
  return (
    <input
      type="checkbox"
      role="switch"
      checked={isOn}
      aria-label={`Supply of ${board.name}`}
      title={`Switch ${board.name} ${isOn ? 'off' : 'on'}`}
      onChange={() => switchPower(board, !isOn)}
    />
  );
}
