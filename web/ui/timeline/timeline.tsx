import { useComputed, useSignal, useSignalEffect } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { boards, goTo, view } from '../../state/machine.js';
import { theme } from '../../state/settings.js';
import { clockTime } from '../format.js';
import { Painter } from './drawing.js';
import { type Answer, feed } from './feed.js';
import { labelWidthOf, lanesOf, marksOf, scrollingTop, topOf } from './lanes.js';
import { hold, panTo, span, stretch, zoom } from './window.js';

/** In pixels: how near a click must be to an event, and how far a press must move to be a drag. */
const REACH = 6;
const DRAG_FROM = 4;

interface Aim {
  time: number;
  label: string;
  detail: string;
  title?: string;
  board?: number;
  x: number;
  y: number;
}

export function Timeline(): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const drag = useRef<{ x: number; from: number; hasMoved: boolean } | undefined>(undefined);
  const size = useSignal({ width: 600, height: 200 });
  const scroll = useSignal(0);
  const chosen = useSignal<number | undefined>(undefined);
  const aim = useSignal<Aim | undefined>(undefined);
  const answer = useSignal<Answer | undefined>(undefined);
  const lanes = useComputed(() => lanesOf(view.layouts.value));
  const labelWidth = useComputed(() => labelWidthOf(view.layouts.value));
  const query = useComputed(() => {
    const inView = lanes.value.filter(
      (lane) => topOf(lane, scroll.value) > 0 && topOf(lane, scroll.value) < size.value.height + 40,
    );
    const pins = inView.flatMap(({ source }) => (source.kind === 'pin' ? source.pin : []));
    const buses = Object.fromEntries(
      inView.flatMap(({ source }) =>
        source.kind === 'frames' && source.part.spi ? [[source.part.name, source.part.spi]] : [],
      ),
    );
    return { ...stretch.value, width: Math.max(1, size.value.width - labelWidth.value), pins, buses };
  });
  // While it runs, the picture waits for its data, so that its newest end never flickers.
  const shown = useComputed(
    () => (view.status.value.isRunning && !drag.current && answer.value?.query) || query.value,
  );

  const isBehind = useComputed(
    () => !view.status.value.isRunning && (answer.value?.query !== query.value || !answer.value.data.isWhole),
  ).value;

  useEffect(() => {
    const element = box.current as HTMLElement;
    const observer = new ResizeObserver(
      () => (size.value = { width: element.clientWidth, height: element.clientHeight }),
    );
    observer.observe(element);
    const stop = feed(query, answer);
    return () => {
      observer.disconnect();
      stop();
    };
  }, []);
  const now = useComputed(() =>
    view.status.value.isRunning ? (answer.value?.now ?? 0) : view.clock.value.now,
  );
  useSignalEffect(() => {
    if (!canvas.current || !answer.value || !theme.value || size.value.height === 0) return;
    const { from, to } = shown.value;
    const scene = {
      from,
      to,
      lanes: lanes.value,
      labelWidth: labelWidth.value,
      data: answer.value.data,
      now: now.value,
      scroll: scroll.value,
      aim: aim.value?.time,
    };
    new Painter(canvas.current, { ...scene, chosen: lanes.value[chosen.value ?? -1] }).paint();
  });

  const pixel = (): number => span.value / query.value.width;
  const timeAt = (x: number): number => shown.value.from + (x - labelWidth.value) * pixel();
  const aimAt = ({ offsetX: x, offsetY: y }: MouseEvent): Aim | undefined => {
    if (x < labelWidth.value || !answer.value) return undefined;
    const time = timeAt(x);
    const lane = lanes.value.find(
      (each) =>
        each.scrolls === y >= scrollingTop(lanes.value) &&
        y >= topOf(each, scroll.value) &&
        y < topOf(each, scroll.value) + each.height,
    );
    const distance = ({ start, end }: { start: number; end: number }): number =>
      Math.max(start - time, time - end, 0);
    const near = (lane ? marksOf(lane, answer.value.data) : []).filter(
      (mark) => distance(mark) < REACH * pixel(),
    );
    // Interrupts are everywhere, so anything else nearby is what was meant.
    const rank = (mark: (typeof near)[number]): number =>
      distance(mark) + (mark.tone === 'interrupt' ? span.value : 0);
    const [mark] = near.sort((a, b) => rank(a) - rank(b));
    return mark
      ? { ...mark, board: mark.board ?? lane?.board, time: mark.start, x, y }
      : { time: Math.max(0, Math.min(time, view.clock.value.end)), label: '', detail: '', x, y };
  };
  const jump = (time: number, label: string, board?: number): void => {
    hold(shown.value.from);
    goTo(time, label, boards.value[board ?? -1]?.name);
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    const sign = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const down = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const factor = { '+': 0.5, '=': 0.5, '-': 2 }[event.key];
    if (factor) zoom(factor);
    else if (down) {
      chosen.value = Math.max(0, Math.min(lanes.value.length - 1, (chosen.value ?? 0) + down));
      const { top, height } = lanes.value[chosen.value];
      box.current?.scrollTo(
        0,
        Math.max(top + height - size.value.height, Math.min(scroll.value, top - scrollingTop(lanes.value))),
      );
    } else if (sign && answer.value) {
      const lane = lanes.value[(chosen.value ??= 0)];
      // The traffic is known beyond the view, too.
      const logged = lane.source.kind === 'messages' ? view.traffic.value.messages : [];
      const known = [
        ...marksOf(lane, answer.value.data),
        ...logged.map(({ start, title }) => ({ start, label: title, board: lane.board })),
      ];
      const marks = event.shiftKey ? [] : known;
      const ahead = marks.filter(({ start }) => sign * (start - view.clock.value.now) > 0);
      const [next] = ahead.sort((a, b) => sign * (a.start - b.start));
      if (next) jump(next.start, next.label, next.board ?? lane.board);
      else panTo(stretch.value.from + (sign * span.value) / 2);
    } else return;
    event.preventDefault();
  };

  const last = lanes.value[lanes.value.length - 1];
  return (
    <>
      <div
        ref={box}
        class="timeline"
        tabIndex={0}
        role="application"
        aria-busy={isBehind}
        aria-label={`Timeline, lane ${lanes.value[chosen.value ?? 0]?.name}. Arrow keys choose a lane and go from event to event; plus and minus zoom.`}
        onScroll={({ currentTarget }) => (scroll.value = currentTarget.scrollTop)}
        onKeyDown={onKeyDown}
        onFocus={({ currentTarget }) => currentTarget.matches(':focus-visible') && (chosen.value ??= 0)}
        onBlur={() => (chosen.value = undefined)}
      >
        <div style={{ height: `${last.top + last.height + 4}px` }}>
          <canvas
            ref={canvas}
            style={{ height: `${size.value.height}px` }}
            onWheel={(event) => {
              if (event.offsetX < labelWidth.value) return;
              event.preventDefault();
              if (Math.abs(event.deltaX) > Math.abs(event.deltaY))
                panTo(stretch.value.from + event.deltaX * pixel());
              else zoom(2 ** Math.max(-1, Math.min(1, event.deltaY / 160)), aimAt(event)?.time);
            }}
            onPointerDown={({ currentTarget, pointerId, offsetX }) => {
              currentTarget.setPointerCapture(pointerId);
              drag.current = { x: offsetX, from: shown.value.from, hasMoved: false };
            }}
            onPointerMove={(event) => {
              const held = drag.current;
              if (held && (held.hasMoved ||= Math.abs(event.offsetX - held.x) > DRAG_FROM))
                panTo(held.from - (event.offsetX - held.x) * pixel());
              aim.value = held?.hasMoved ? undefined : aimAt(event);
            }}
            onPointerUp={(event) => {
              const isClick = drag.current?.hasMoved === false;
              drag.current = undefined;
              const target = isClick ? aimAt(event) : undefined;
              if (target) jump(target.time, target.label, target.board);
            }}
            onPointerLeave={() => (aim.value = undefined)}
          />
        </div>
      </div>
      {aim.value && (
        <Tip
          aim={aim.value}
          isOnLeft={aim.value.x > size.value.width / 2}
          isAbove={aim.value.y > size.value.height / 2}
        />
      )}
    </>
  );
}

function Tip({ aim, isOnLeft, isAbove }: { aim: Aim; isOnLeft: boolean; isAbove: boolean }): JSX.Element {
  const translate = `${isOnLeft ? 'calc(-100% - 12px)' : '12px'} ${isAbove ? 'calc(-100% - 8px)' : '12px'}`;
  return (
    <div class="tip" role="tooltip" style={{ left: `${aim.x}px`, top: `${aim.y}px`, translate }}>
      {aim.label && <strong>{aim.title ?? aim.label}</strong>}
      {aim.detail && aim.detail !== aim.label && <code>{aim.detail}</code>}
      <small>{`Click to go to ${clockTime(aim.time)}`}</small>
    </div>
  );
}
