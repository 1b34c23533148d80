import type { JSX } from 'preact';
import { formatDuration, NEVER } from '../../../src/base/time.js';
import { downloadTrace } from '../../state/files.js';
import { goTo, view } from '../../state/machine.js';
import { attempt } from '../../state/notices.js';
import { Icon, IconButton } from '../icon.js';
import { Menu } from '../menu.js';
import { span, stretch, zoom } from './window.js';

const SCRUBBER_STEPS = 1000;

export function TimelineTools(): JSX.Element {
  return (
    <>
      <Scrubber />
      <IconButton icon="minus" label="Zoom out" onClick={() => zoom(4)} />
      <span class="span">
        {formatDuration(span.value).replace(/[\d.]+/, (number) => `${Number(Number(number).toPrecision(2))}`)}
      </span>
      <IconButton icon="plus" label="Zoom in" onClick={() => zoom(1 / 4)} />
      <Menu
        label="Download traces"
        class="to-left"
        items={() => [
          {
            label: 'Waveforms as VCD',
            detail: 'The stretch in view, for PulseView',
            choose: () => attempt(downloadTrace('vcd', stretch.value.from, stretch.value.to)),
          },
          {
            label: 'Fine VCD',
            detail: 'The same in steps of 1 ns, for short pulses',
            choose: () => attempt(downloadTrace('vcd', stretch.value.from, stretch.value.to, '1ns')),
          },
          view.host.value?.bus === 'USB' && {
            label: 'USB packets as pcapng',
            detail: 'The whole history, for Wireshark',
            choose: () => attempt(downloadTrace('pcapng', 0, NEVER)),
          },
        ]}
      >
        <Icon name="download" />
      </Menu>
    </>
  );
}

function Scrubber(): JSX.Element {
  const { now, start, end } = view.clock.value;
  return (
    <input
      type="range"
      class="scrubber"
      aria-label="Moment in the history"
      aria-valuetext={formatDuration(now)}
      title="Drag to move through the whole history"
      max={SCRUBBER_STEPS}
      value={end > start ? Math.round((SCRUBBER_STEPS * (now - start)) / (end - start)) : SCRUBBER_STEPS}
      onInput={({ currentTarget }) =>
        goTo(start + (currentTarget.valueAsNumber / SCRUBBER_STEPS) * (end - start))
      }
    />
  );
}
