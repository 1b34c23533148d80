import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { goTo, view } from '../state/machine.js';
import { classes, clockTime } from './format.js';
import { moveUpAndDown } from './menu.js';

export function Traffic(): JSX.Element {
  const list = useRef<HTMLDivElement>(null);
  const { messages, past } = view.traffic.value;
  useLayoutEffect(
    () => list.current?.children[past - 1]?.scrollIntoView({ block: 'nearest' }),
    [messages[past - 1]?.end],
  );
  if (messages.length === 0) return <p class="empty">Nothing has crossed the cable yet.</p>;
  return (
    <div class="traffic" ref={list} onKeyDown={moveUpAndDown('button')}>
      {messages.map(({ end, kind, title, detail }, index) => (
        <button
          key={`${end} ${title}`}
          class={classes('row', index >= past && 'ahead')}
          tabIndex={index === Math.max(0, past - 1) ? 0 : -1}
          title="Go to this moment"
          onClick={() => goTo(end, title)}
        >
          <time>{clockTime(end)}</time>
          <span class={`tag ${kind}`}>{title}</span>
          <code>{detail}</code>
        </button>
      ))}
    </div>
  );
}
