import { type Pin, pinName } from '../../../src/isa/pins.js';
import type { Layout } from '../../worker/layout.js';
import type { Mark, TimelineData } from '../../worker/timeline.js';

export const LABEL_WIDTH = 104;
export const RULER_HEIGHT = 20;
const DECODED_HEIGHT = 19;
const PIN_HEIGHT = 16;

export interface Lane {
  name: string;
  /** What is wired to a pin. */
  role: string;
  source: 'messages' | 'packets' | 'incidents' | Pin;
  /** Before scrolling. The decoded lanes stay put, and the pins scroll beneath them. */
  top: number;
  height: number;
}

/** The decoded lanes, then the cable's pins, then those that are wired, then the rest. */
export function lanesOf({ parts, pins: present }: Layout): Lane[] {
  const roles = new Map<Pin, string>();
  const isHost = (type: string): boolean => type.endsWith('-host');
  for (const { name, type, pins, fields } of [...parts].sort(
    (a, b) => Number(isHost(b.type)) - Number(isHost(a.type)),
  )) {
    const rows = (fields.rows ?? []) as Pin[];
    const roleOf = (pin: Pin): string => {
      if (type === 'usb-host') return ['D+', 'D−'][pins.indexOf(pin)];
      if (type === 'key-matrix') return rows.includes(pin) ? 'row' : 'column';
      const field = Object.keys(fields).find((key) => key !== 'pin' && fields[key] === pin);
      return pins.length === 1 ? name : isHost(type) || name === type ? `${field}` : `${name} ${field}`;
    };
    for (const pin of pins) if (!roles.has(pin)) roles.set(pin, roleOf(pin));
  }
  for (const pin of present) if (!roles.has(pin)) roles.set(pin, '');

  const has = (type: string): boolean => parts.some((part) => part.type === type);
  const sources: [string, Lane['source']][] = [];
  if (has('usb-host')) sources.push(['USB transfers', 'messages'], ['USB packets', 'packets']);
  else if (has('ps2-host')) sources.push(['PS/2', 'messages']);
  sources.push(['CPU', 'incidents'], ...[...roles.keys()].map((pin): [string, Pin] => [pinName(pin), pin]));
  let top = RULER_HEIGHT;
  return sources.map(([name, source]) => {
    const height = typeof source === 'number' ? PIN_HEIGHT : DECODED_HEIGHT;
    top += height;
    return {
      name,
      source,
      height,
      top: top - height,
      role: (typeof source === 'number' && roles.get(source)) || '',
    };
  });
}

export function isPinLane({ source }: Lane): boolean {
  return typeof source === 'number';
}

/** Where the pins' part of the view begins. */
export function pinsTop(lanes: Lane[]): number {
  return lanes.find(isPinLane)?.top ?? RULER_HEIGHT;
}

export function topOf(lane: Lane, scroll: number): number {
  return isPinLane(lane) ? lane.top - scroll : lane.top;
}

/** What can be jumped to in a lane. */
export function marksOf(
  { source, name }: Lane,
  data: TimelineData,
): Pick<Mark, 'start' | 'end' | 'label' | 'detail'>[] {
  if (typeof source !== 'number') return data[source];
  return (data.waves[source]?.steps ?? []).map(([time, high, dense]) => ({
    start: time,
    end: time,
    label: `${name} ${dense ? 'changes' : high ? 'rises' : 'falls'}`,
    detail: dense ? 'zoom in to see each edge' : '',
  }));
}
