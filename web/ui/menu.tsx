import { useSignal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { classes } from './format.js';
import { Icon } from './icon.js';

const ENTRY = '[role=menuitem]';

export interface MenuItem {
  label: string;
  detail?: string;
  isCurrent?: boolean;
  choose(): void;
}

interface MenuProps {
  label: string;
  class?: string;
  children: ComponentChildren;
  /** Asked each time it opens. A string is a heading, or a line if it is empty. */
  items(): (MenuItem | string | false | undefined)[];
}

/** Gives the element that an arrow key, Home or End moves to. */
export function neighbour(
  elements: HTMLElement[],
  key: string,
  back: string,
  forward: string,
): HTMLElement | undefined {
  const at = elements.indexOf(document.activeElement as HTMLElement);
  const index = { [back]: at - 1, [forward]: at + 1, Home: 0, End: -1 }[key];
  return index === undefined ? undefined : elements.at(index % elements.length);
}

/** For a long list with one tab stop: the up and down keys move among its elements that match. */
export function moveUpAndDown(selector: string): (event: KeyboardEvent) => void {
  return (event) => {
    const elements = [...(event.currentTarget as HTMLElement).querySelectorAll<HTMLElement>(selector)];
    const next = neighbour(elements, event.key, 'ArrowUp', 'ArrowDown');
    if (next) event.preventDefault();
    next?.focus();
  };
}

export function Menu({ label, class: className, children, items }: MenuProps): JSX.Element {
  const isOpen = useSignal(false);
  const root = useRef<HTMLDivElement>(null);

  useLayoutEffect(() => root.current?.querySelector<HTMLElement>(ENTRY)?.focus(), [isOpen.value]);
  const close = (): void => {
    root.current?.querySelector('button')?.focus();
    isOpen.value = false;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!isOpen.value || event.key === 'Tab') return;
    event.stopPropagation();
    if (event.key === 'Escape') close();
    moveUpAndDown(ENTRY)(event);
  };
  return (
    <div
      ref={root}
      class={classes('menu', className)}
      onKeyDown={onKeyDown}
      onFocusOut={({ relatedTarget }) =>
        root.current?.contains(relatedTarget as Node) || (isOpen.value = false)
      }
    >
      <button
        aria-label={label}
        title={label}
        aria-haspopup="menu"
        aria-expanded={isOpen.value}
        onClick={() => (isOpen.value = !isOpen.value)}
      >
        {children}
        <Icon name="down" />
      </button>
      {isOpen.value && (
        // Safari gives a clicked button no focus, and the menu would close before the click.
        <div class="menu-list" role="menu" aria-label={label} tabIndex={-1}>
          {items().map((item) => {
            if (typeof item === 'string') return item ? <div class="menu-heading">{item}</div> : <hr />;
            return (
              item && (
                <button
                  role="menuitem"
                  tabIndex={-1}
                  aria-current={item.isCurrent}
                  onClick={() => {
                    close();
                    item.choose();
                  }}
                >
                  <span>{item.label}</span>
                  {item.detail && <small>{item.detail}</small>}
                </button>
              )
            );
          })}
        </div>
      )}
    </div>
  );
}
