import { useComputed } from '@preact/signals';
import type { JSX } from 'preact';
import { restart } from '../state/build.js';
import { downloadImage, exportProject } from '../state/files.js';
import { focused, isLoaded, isMoving, runOrPause, setSpeed, speed, view } from '../state/machine.js';
import { attempt } from '../state/notices.js';
import { changeSettings, theme } from '../state/settings.js';
import { clockTime, POWER_STATES } from './format.js';
import { showHelp } from './help.js';
import { Icon, IconButton } from './icon.js';
import { Menu } from './menu.js';
import { MOVES } from './moves.js';
import { ProjectMenu } from './project-menu.js';

const SPEEDS = new Map([
  [0.001, '1/1000 speed'],
  [0.05, '1/20 speed'],
  [1, 'Real time'],
  [Infinity, 'Flat out'],
]);

export function Header(): JSX.Element {
  const other = theme.value === 'dark' ? 'light' : 'dark';
  return (
    <header>
      <h1>
        <img src="icon.svg" alt="" /> em78
      </h1>
      <ProjectMenu />
      <Transport />
      <Readout />
      <Menu
        label="Download"
        class="to-left"
        items={() => [
          {
            label: 'Firmware as .cds',
            detail: "For ELAN's writer, with the code options",
            choose: () => attempt(downloadImage('.cds')),
          },
          { label: 'Firmware as Intel HEX', choose: () => attempt(downloadImage('.hex')) },
          '',
          {
            label: 'Project as ZIP',
            detail: 'With an em78.yaml, for the command line',
            choose: () => attempt(exportProject()),
          },
        ]}
      >
        <Icon name="download" /> <span class="wide-only">Download</span>
      </Menu>
      <IconButton
        icon={other}
        label={`Use the ${other} theme`}
        onClick={() => changeSettings({ theme: other })}
      />
      <IconButton icon="help" label="Help" onClick={showHelp} />
    </header>
  );
}

function Transport(): JSX.Element {
  const disabled = !isLoaded.value;
  const moves = useComputed(isMoving).value;
  const button = ({ icon, label, keys, act }: (typeof MOVES)[number]): JSX.Element => (
    <IconButton icon={icon} label={label} keys={keys} disabled={disabled} onClick={act} />
  );
  return (
    <div class="transport" role="group" aria-label="Run control">
      <IconButton icon="restart" label="Restart" disabled={disabled} onClick={() => restart()} />
      {MOVES.slice(0, 2).map(button)}
      <button
        class="button primary run"
        title={`${moves ? 'Pause' : 'Run'} (F8)`}
        aria-keyshortcuts="F8"
        disabled={disabled}
        onClick={runOrPause}
      >
        <Icon name={moves ? 'pause' : 'run'} /> {moves ? 'Pause' : 'Run'}
      </button>
      {MOVES.slice(2).map(button)}
      <Menu
        label="Speed"
        class="speed"
        items={() =>
          [...SPEEDS].map(([value, label]) => ({
            label,
            isCurrent: value === speed.value,
            choose: () => setSpeed(value),
          }))
        }
      >
        <span>{SPEEDS.get(speed.value)}</span>
      </Menu>
    </div>
  );
}

function Readout(): JSX.Element {
  if (!isLoaded.value) return <div class="readout" />;
  const { isRunning, isBusy, power } = view.status.value;
  const { now, end, speed: actual } = view.clock.value;
  const state = isBusy
    ? 'Working'
    : !isRunning
      ? 'Paused'
      : now < end
        ? 'Replaying'
        : POWER_STATES[power[focused.value?.index ?? 0]];
  const isWorthSaying = isRunning && actual > 0 && (speed.value === Infinity || actual < 0.7 * speed.value);
  return (
    <div class="readout">
      <span class="state" data-state={state} role="status" aria-label="Machine">
        {state}
      </span>
      <time aria-label="Simulated time">{clockTime(now)}</time>
      {isWorthSaying && (
        <span class="muted" title="Simulated time over real time">
          {actual.toFixed(actual < 10 ? 1 : 0)}×
        </span>
      )}
    </div>
  );
}
