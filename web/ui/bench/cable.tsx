import type { JSX } from 'preact';
import { restart } from '../../state/build.js';
import { act, deviceNamed, view } from '../../state/machine.js';
import type { Layout } from '../../worker/layout.js';
import { classes } from '../format.js';

const BUSES = [
  ['USB', 'usb-host'],
  ['PS/2', 'ps2-host'],
] as const;
const STATES = {
  unplugged: 'Unplugged',
  waiting: 'No device seen',
  starting: 'Connecting',
  failed: 'Not recognised',
  ready: 'Connected',
  suspended: 'Suspended',
};

export function Cable({ board }: { board: Layout }): JSX.Element {
  const host = view.host.value;
  const isPlugged = view.status.value.power[board.index] !== 'off';
  const isSuspended = host?.state === 'suspended';
  const actOn = (type: string, action: string): void =>
    act({ part: board.parts.find((part) => part.type === type)?.name ?? type, action });
  const hasUsb = deviceNamed(board.chip).usb !== undefined;
  return (
    <section class="cable" aria-label="Cable" data-state={host?.state}>
      <div class={classes('wire', (!isPlugged || !host) && 'loose')}>
        <Pulse />
      </div>
      <span class="cable-state" role="status">
        {host ? STATES[host.state] : 'No host'}
      </span>
      <div class="segments" role="group" aria-label="Kind of host">
        {BUSES.map(([bus, type]) => (
          <button
            aria-pressed={host?.bus === bus}
            disabled={bus === 'USB' && !hasUsb}
            title={bus === 'USB' && !hasUsb ? `The ${board.model} has no USB` : `Restart on a ${bus} host`}
            onClick={() => host?.bus !== bus && restart(type)}
          >
            {bus}
          </button>
        ))}
      </div>
      {host?.bus === 'USB' && (
        <button
          class="button"
          disabled={!isSuspended && host.state !== 'ready'}
          onClick={() => actOn('usb-host', isSuspended ? 'resume' : 'suspend')}
        >
          {isSuspended ? 'Resume' : 'Suspend'}
        </button>
      )}
      <button
        class="button"
        title="The cable also carries the power"
        onClick={() => act({ part: board.supply, action: isPlugged ? 'off' : 'on' })}
      >
        {isPlugged ? 'Unplug' : 'Plug in'}
      </button>
    </section>
  );
}

/** A spark runs down the cable with each message: a new key starts its animation again. */
function Pulse(): JSX.Element {
  const { messages, past } = view.traffic.value;
  return <i key={messages[past - 1]?.end} />;
}
