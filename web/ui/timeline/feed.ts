import type { ReadonlySignal, Signal } from '@preact/signals';
import { inputs, isLoaded, machine, speed, view } from '../../state/machine.js';
import type { TimelineData, TimelineQuery } from '../../worker/timeline.js';

export interface Answer {
  query: TimelineQuery;
  data: TimelineData;
  /** The present when it was asked. */
  now: number;
}

/** In milliseconds: each answer costs the run some time, which matters most when it is flat out. */
const [GAP, FLAT_OUT_GAP] = [40, 400];

/** Keeps `answer` up with `query` and with the history, one question at a time. Gives a function that stops it. */
export function feed(query: ReadonlySignal<TimelineQuery>, answer: Signal<Answer | undefined>): () => void {
  let isStale = false;
  let isAsking = false;
  const ask = async (): Promise<void> => {
    isAsking = true;
    while (isStale && isLoaded.peek()) {
      isStale = false;
      const [asked, { now }] = [query.peek(), view.clock.peek()];
      // It fails only if the machine was unloaded meanwhile.
      const data = await machine.timeline(asked).catch(() => undefined);
      if (data) answer.value = { query: asked, data, now };
      const { isRunning } = view.status.peek();
      isStale ||= data?.isWhole === false;
      if (isRunning)
        await new Promise((resolve) => setTimeout(resolve, speed.peek() === Infinity ? FLAT_OUT_GAP : GAP));
    }
    isAsking = false;
  };
  const stops = [query, inputs, view.layouts, view.clock].map((cause) =>
    cause.subscribe(() => {
      isStale = true;
      if (!isAsking) void ask();
    }),
  );
  return () => {
    for (const stop of stops) stop();
    isStale = false;
  };
}
