import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { formatDuration } from '../../../src/base/time.js';
import {
  analysis,
  device,
  editedBuild,
  findings,
  type Problem,
  problems,
  running,
} from '../../state/build.js';
import { goTo } from '../../state/machine.js';
import { usbFindings } from '../../state/usb-check.js';
import { closeTab, openTab, reveal, work } from '../../state/workspace.js';
import type { StackDepth } from '../../worker/builder.js';
import { classes, shortName, shortPlace } from '../format.js';
import { Icon } from '../icon.js';
import { DiskBanner, SaveButton, unsaved } from '../saving.js';
import { ScenarioBanner } from '../scenarios.js';
import { moveAmongTabs } from '../tabs.js';
import { Assumptions } from './assumptions.js';
import { mountEditor } from './editor.js';
import { FileMenu } from './file-menu.js';

const MOST_SHOWN = 100;
const SEVERITIES = ['error', 'warning', 'note'] as const;

export function EditorPanel(): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => void (holder.current && mountEditor(holder.current)), []);
  return (
    <section class="panel editor" aria-label="Editor">
      <div class="bar">
        <FileMenu />
        <FileTabs />
        <SaveButton />
      </div>
      <DiskBanner />
      <ScenarioBanner />
      <div class="source" ref={holder} />
      <Problems />
    </section>
  );
}

function FileTabs(): JSX.Element {
  const { tabs, activeTab } = work.value;
  const list = useRef<HTMLDivElement>(null);
  useEffect(
    () =>
      list.current
        ?.querySelector('[aria-selected=true]')
        ?.scrollIntoView({ inline: 'nearest', block: 'nearest' }),
    [activeTab],
  );
  return (
    <div class="tabs files" role="tablist" aria-label="Open files" ref={list} onKeyDown={moveAmongTabs}>
      {tabs.map((path) => (
        <button
          key={path}
          role="tab"
          title={path}
          class={classes(
            problems.value.some(({ place, severity }) => place?.file === path && severity === 'error') &&
              'error',
          )}
          aria-selected={path === activeTab}
          tabIndex={path === activeTab ? 0 : -1}
          onClick={({ target }) => ((target as Element).closest('.icon') ? closeTab(path) : openTab(path))}
          onAuxClick={({ button }) => button === 1 && closeTab(path)}
          onKeyDown={({ key }) => key === 'Delete' && closeTab(path)}
        >
          {shortName(path)}
          {unsaved.value.includes(path) && <i class="unsaved" role="img" aria-label="unsaved" />}
          {tabs.length > 1 && <Icon name="close" />}
        </button>
      ))}
    </div>
  );
}

function problemsOf(severity: Problem['severity']): Problem[] {
  return problems.value.filter((each) => each.severity === severity);
}

function counted(severity: Problem['severity']): string[] {
  const count = problemsOf(severity).length;
  return count === 0 ? [] : [`${count} ${severity}${count === 1 ? '' : 's'}`];
}

/** The list opens by itself for errors and warnings, but not for what the checker merely could not decide. */
function Problems(): JSX.Element {
  const isFlipped = useSignal(false);
  const worst = (['error', 'warning'] as const).find((severity) => counted(severity).length > 0);
  const isOpen = problems.value.length > 0 && (worst !== undefined) !== isFlipped.value;
  useEffect(() => void (isFlipped.value = false), [worst]);
  const { ok, assembles, builds = [] } = analysis.value ?? {};
  const build = editedBuild.value;
  const stack = build && findings.value?.stacks.get(build.name);
  const isChecking = assembles && !findings.value;
  const summary = SEVERITIES.flatMap(counted).join(', ') || (isChecking ? 'Checking' : 'No problems');
  return (
    <>
      {isOpen && (
        <ul class="problems" aria-label="Problems">
          {SEVERITIES.flatMap(problemsOf)
            .slice(0, MOST_SHOWN)
            .map((problem) => (
              <ProblemRow problem={problem} />
            ))}
        </ul>
      )}
      <div class="status-bar">
        <button
          class={worst ?? 'fine'}
          aria-expanded={isOpen}
          disabled={problems.value.length === 0}
          onClick={() => (isFlipped.value = !isFlipped.value)}
        >
          <Icon name={worst ?? 'check'} /> {ok === undefined ? 'Building' : summary}
        </button>
        {ok === false && running.value && <span>The last good build is running</span>}
        <Assumptions />
        {usbFindings.value?.hadHost === false && (
          <span title="The firmware has been run for its warnings, without a host">Checked in a run</span>
        )}
        {usbFindings.value?.hadHost && (
          <span title="The firmware has been used on a USB or PS/2 host">Checked on a host</span>
        )}
        {build?.assembles && (
          <span title="Words in use">
            {`${builds.length > 1 ? `${build.name}: ` : ''}ROM ${build.words} of ${device.value.romWords}`}
          </span>
        )}
        {stack && <span>{describeStack(stack)}</span>}
      </div>
    </>
  );
}

/** The size of some chips' stacks is not known. */
function describeStack({ depth, isComplete }: StackDepth): string {
  const { stackDepth } = device.value;
  return `Stack ${isComplete ? '' : 'at least '}${depth}${Number.isFinite(stackDepth) ? ` of ${stackDepth}` : ''}`;
}

function ProblemRow({ problem }: { problem: Problem }): JSX.Element {
  const { severity, message, code, hint, place, time, board, notes = [] } = problem;
  const show = ({ file, line = 1, column }: NonNullable<Problem['place']>): void =>
    reveal({ file, line, column });
  return (
    <li>
      <button
        class={`row ${severity}`}
        onClick={() => (time === undefined ? place && show(place) : goTo(time, message, board))}
      >
        <Icon name={severity} />
        <span>
          {message}{' '}
          <small>
            {[code, time !== undefined && `at ${formatDuration(time)}`].filter(Boolean).join(' ')}
          </small>
          {hint && <em>{hint}</em>}
        </span>
        <small title={place && shortPlace(place)}>{place && shortPlace(place)}</small>
      </button>
      {notes.length > 0 && (
        <details>
          <summary>How it gets there</summary>
          {notes.map((note) => (
            <button class="row" onClick={() => note.place && show(note.place)}>
              <span>{note.message}</span>
              <small>{note.place && shortPlace(note.place)}</small>
            </button>
          ))}
        </details>
      )}
    </li>
  );
}
