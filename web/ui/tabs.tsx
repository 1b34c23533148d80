import { signal, useSignal, useSignalEffect } from '@preact/signals';
import type { ComponentChildren, ComponentType, JSX } from 'preact';
import { neighbour } from './menu.js';

/** For a `tablist`: the arrow keys choose the tab beside the current one. */
export function moveAmongTabs(event: KeyboardEvent): void {
  const tabs = [...(event.currentTarget as HTMLElement).querySelectorAll<HTMLElement>('[role=tab]')];
  const next = neighbour(tabs, event.key, 'ArrowLeft', 'ArrowRight');
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.click();
}

interface PanelProps {
  label: string;
  class: string;
  /** `Tools` stands in the bar while its tab is chosen. */
  tabs: { name: string; Body: ComponentType; Tools?: ComponentType; needsNoMachine?: boolean }[];
  hasMachine: boolean;
  /** They stand under the bar, whichever tab is chosen. */
  children?: ComponentChildren;
}

const wanted = signal<{ name: string } | undefined>();

/** In whichever panel has it. */
export function showTab(name: string): void {
  wanted.value = { name };
}

export function TabbedPanel({
  label,
  class: className,
  tabs,
  hasMachine,
  children,
}: PanelProps): JSX.Element {
  const chosen = useSignal(0);
  useSignalEffect(() => {
    const index = tabs.findIndex(({ name }) => name === wanted.value?.name);
    if (index >= 0) chosen.value = index;
  });
  const { name: chosenName, Body, Tools, needsNoMachine } = tabs[chosen.value];
  const isEmpty = !hasMachine && !needsNoMachine;
  return (
    <section class={`panel ${className}`} aria-label={label}>
      <div class="bar">
        <div class="tabs" role="tablist" aria-label={label} onKeyDown={moveAmongTabs}>
          {tabs.map(({ name }, index) => (
            <button
              role="tab"
              aria-selected={index === chosen.value}
              tabIndex={index === chosen.value ? 0 : -1}
              onClick={() => (chosen.value = index)}
            >
              {name}
            </button>
          ))}
        </div>
        {Tools && !isEmpty && (
          <div class="tools">
            <Tools />
          </div>
        )}
      </div>
      {children}
      <div class="panel-body" role="tabpanel" aria-label={chosenName} key={chosenName}>
        {isEmpty ? <p class="empty">Nothing is running.</p> : <Body />}
      </div>
    </section>
  );
}
