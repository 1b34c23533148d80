import { computed, effect, signal, untracked } from '@preact/signals';
import { MICROSECOND, SECOND } from '../../../src/base/time.js';
import { isLoaded, view } from '../../state/machine.js';

const SHORTEST = 4 * MICROSECOND;
const LONGEST = 8 * SECOND;
/** The share of the view that lies after the present, so that the cursor does not sit on the edge. */
const LEAD = 0.02;

export const span = signal(SECOND);
/** The view's left end; undefined while it follows the running machine. */
const anchor = signal<number | undefined>();

/** The stretch of time that is in view. */
export const stretch = computed(() => {
  const from = anchor.value ?? Math.max(0, view.clock.value.now - span.value * (1 - LEAD));
  return { from, to: from + span.value };
});

export function panTo(from: number): void {
  anchor.value = Math.max(-span.value * LEAD, Math.min(from, view.clock.value.end - span.value * LEAD));
}

/** Keeps a moment where it is on the screen: by default the present, if that is in view. */
export function zoom(factor: number, around?: number): void {
  const { from, to } = stretch.value;
  const { now } = view.clock.value;
  const fixed = around ?? (now >= from && now <= to ? now : (from + to) / 2);
  span.value = Math.max(SHORTEST, Math.min(LONGEST, span.value * factor));
  if (anchor.value !== undefined) panTo(fixed - ((fixed - from) * span.value) / (to - from));
}

const motion = computed(() => isLoaded.value && `${view.status.value.isRunning} ${view.status.value.stops}`);

effect(() => {
  if (!motion.value) return;
  untracked(() => {
    const { now } = view.clock.value;
    if (view.status.value.isRunning) return void (anchor.value = undefined);
    const wasFollowing = anchor.value === undefined && now === view.clock.value.end;
    const { from, to } = stretch.value;
    const isInView = (wasFollowing || anchor.value !== undefined) && now >= from && now <= to;
    panTo(isInView ? from : now - span.value / 2);
  });
});

/** Stops following, so that a jump to something in view leaves the view as it is. */
export function hold(from: number): void {
  anchor.value = from;
}
