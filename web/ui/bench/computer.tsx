import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { EXAMPLES } from '../../project/examples.js';
import { act, allParts, deviceNamed, goTo, view } from '../../state/machine.js';
import { EXAMPLE, workId } from '../../state/workspace.js';
import type { Control, HostView } from '../../worker/host-view.js';
import type { Layout } from '../../worker/layout.js';
import { classes } from '../format.js';

const EXCUSES = {
  unplugged: 'The cable is unplugged.',
  waiting: 'No device is connected: the firmware has not turned USB on.',
  starting: 'The host is getting to know the device…',
  failed: 'The device was not recognised.',
  ready: 'The device has no keys, axes or buttons to show.',
  suspended: 'The bus is suspended.',
};
/** The pointer's screen, in counts of the mouse. It wraps around. */
const DESKTOP = { x: 240, y: 150 };

export function Computer({ board }: { board: Layout }): JSX.Element {
  const buses = deviceNamed(board.chip).usb ? 'USB or PS/2' : 'PS/2';
  const host = view.host.value;
  return (
    <section class="panel computer" aria-label="Computer">
      <div class="bar">
        <h2>Computer</h2>
        <bdi class="muted">{host?.product}</bdi>
        <LastReport />
      </div>
      {host ? (
        <Screen host={host} />
      ) : (
        <p class="empty">This board has no host. Choose {buses} above to plug it into one.</p>
      )}
      <Suggestions />
    </section>
  );
}

function LastReport(): JSX.Element | null {
  const { messages, past } = view.traffic.value;
  const report = messages.slice(0, past).findLast(({ kind }) => kind === 'report');
  if (!report) return null;
  return (
    <button
      class="last-report"
      title="The last report; click to go to its moment"
      onClick={() => goTo(report.end, report.title)}
    >
      <code>{report.detail}</code>
      <span class="tag report">{report.title}</span>
    </button>
  );
}

function Suggestions(): JSX.Element | null {
  const parts = allParts.value;
  const suggestions = EXAMPLES.find(({ name }) => EXAMPLE + name === workId.value)?.suggestions.filter(
    ([, { part }]) => parts.some(({ name }) => name === part),
  );
  if (!suggestions?.length) return null;
  return (
    <div class="suggestions">
      <span class="muted">Try</span>
      {suggestions.map(([label, input]) => (
        <button class="button" disabled={view.host.value?.state !== 'ready'} onClick={() => act(input)}>
          {label}
        </button>
      ))}
    </div>
  );
}

function Screen({ host }: { host: HostView }): JSX.Element {
  const { hasKeyboard, controls, values, state, obstacle } = host;
  if (obstacle) return <p class="empty error">{`${EXCUSES.failed.slice(0, -1)}: ${obstacle}`}</p>;
  if (!hasKeyboard && controls.length === 0) return <p class="empty">{EXCUSES[state]}</p>;
  const axes = ['x', 'y'].flatMap((axis) => controls.filter(({ name }) => name === axis));
  const others = controls.filter((control) => axes.length < 2 || !axes.includes(control));
  return (
    <div class={classes('screen', hasKeyboard && 'with-text')}>
      {hasKeyboard && <TextBox host={host} />}
      {controls.length > 0 && (
        <div class="controls">
          {axes.length === 2 && <Plane axes={axes} values={values} />}
          <div class="lamps">
            {others.map((control) => (
              <Gauge control={control} value={values[control.name] ?? 0} />
            ))}
          </div>
        </div>
      )}
    </div>
  );
}

function TextBox({ host: { text, state } }: { host: HostView }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => box.current?.scrollTo(0, box.current.scrollHeight), [text]);
  // Typing should work at once, but must not be taken from the editor when an edit restarts the firmware.
  useEffect(
    () =>
      void (
        document.activeElement?.closest('.cm-editor, input, dialog') ||
        box.current?.focus({ preventScroll: true })
      ),
    [],
  );
  const hint =
    state === 'ready' || state === 'suspended'
      ? 'Type on your own keyboard. Each key closes a switch in the matrix, and the firmware reports it to this computer.'
      : EXCUSES[state];
  return (
    <div
      ref={box}
      class="screen-text"
      role="textbox"
      aria-multiline
      aria-label="Text that the computer received"
      data-hint={text.trim() === '' ? hint : undefined}
      tabIndex={0}
    >
      {text}
    </div>
  );
}

function Plane({ axes, values }: { axes: Control[]; values: HostView['values'] }): JSX.Element {
  const [x, y] = axes.map(({ name, min, max, relative }) => {
    const value = values[name] ?? (relative ? 0 : (min + max) / 2);
    const size = DESKTOP[name as 'x' | 'y'];
    return relative
      ? ((((value + size / 2) % size) + size) % size) / size
      : Math.max(0, Math.min(1, (value - min) / (max - min || 1)));
  });
  return (
    <div class={classes('plane', axes[0].relative ? 'desktop' : 'crosshair')} style={{ '--x': x, '--y': y }}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        {axes[0].relative ? (
          <path d="M1 1v12l3.4-3 2.2 5 2-.9-2.2-4.8H11z" />
        ) : (
          <circle cx="8" cy="8" r="6" />
        )}
      </svg>
      <output aria-label="Axes">{`x ${values.x ?? 0}  y ${values.y ?? 0}`}</output>
    </div>
  );
}

function Gauge({
  control: { name, min, max, relative },
  value,
}: {
  control: Control;
  value: number;
}): JSX.Element {
  const isSwitch = min === 0 && max === 1;
  const label = name.replace(/^button(?=\d)/, '');
  if (isSwitch)
    return (
      <span
        class={classes('lamp', value !== 0 && 'on')}
        role="img"
        aria-label={`${name} is ${value === 0 ? 'off' : 'on'}`}
        title={name}
      >
        {label}
      </span>
    );
  return (
    <label class="lamp">
      {label} {!relative && <meter min={min} max={max} value={value} />} <output>{value}</output>
    </label>
  );
}
