import { useSignal } from '@preact/signals';
import type { ComponentType, JSX } from 'preact';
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
  tabs: { name: string; Body: ComponentType; Tools?: ComponentType }[];
  isEmpty: boolean;
}

export function TabbedPanel({ label, class: className, tabs, isEmpty }: PanelProps): JSX.Element {
  const chosen = useSignal(0);
  const { name: chosenName, Body, Tools } = tabs[chosen.value];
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
        {Tools && !isEmpty && <Tools />}
      </div>
      <div class="panel-body" role="tabpanel" aria-label={chosenName} key={chosenName}>
        {isEmpty ? <p class="empty">Nothing is running.</p> : <Body />}
      </div>
    </section>
  );
}
