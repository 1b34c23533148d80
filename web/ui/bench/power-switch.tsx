import type { JSX } from 'preact';
import { act, deviceNamed, view } from '../../state/machine.js';
import type { Layout } from '../../worker/layout.js';

/**
 * It comes back at the voltage of its board file, so that a battery stays one. That of a cable is for a USB chip on
 * one, and for a chip that would not start.
 */
export function switchPower({ chip, parts, hasCable, supply: part }: Layout, on: boolean): void {
  const { usb, power } = deviceNamed(chip);
  const value = parts.find(({ name }) => name === part)?.fields.volts as number;
  const isOwn = !(usb && hasCable) && value >= (power?.volts[1] ?? Infinity);
  act(on && isOwn ? { part, action: 'set', value } : { part, action: on ? 'on' : 'off' });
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
