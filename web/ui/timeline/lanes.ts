import { type Pin, pinName } from '../../../src/isa/pins.js';
import type { Layout, PartLayout } from '../../worker/layout.js';
import type { Mark } from '../../worker/mark.js';
import { type PinKey, pinKey } from '../../worker/pin-key.js';
import type { TimelineData } from '../../worker/timeline.js';

export const RULER_HEIGHT = 20;
const DECODED_HEIGHT = 19;
const PIN_HEIGHT = 16;

type Source =
  | { kind: 'messages' | 'packets' | 'radio' }
  | { kind: 'incidents'; board: number }
  | { kind: 'frames'; part: PartLayout }
  | { kind: 'pin'; pin: PinKey };

interface Subject {
  name: string;
  /** What is wired to a pin or a bus. */
  role?: string;
  source: Source;
  /** Whose it is. */
  board?: number;
}

export interface Lane extends Subject {
  /** The first few stay put, and the others scroll beneath them. */
  scrolls: boolean;
  /** Before scrolling. */
  top: number;
  height: number;
}

/** In a system, labels begin with the board's name. */
export function labelWidthOf(boards: Layout[]): number {
  return boards.length > 1 ? 168 : 104;
}

/** The cable's pins, then those that are wired. */
function rolesOf({ parts }: Layout): Map<Pin, string> {
  const roles = new Map<Pin, string>();
  const isHost = (type: string): boolean => type.endsWith('-host');
  for (const { label, type, pins, fields } of [...parts].sort(
    (a, b) => Number(isHost(b.type)) - Number(isHost(a.type)),
  )) {
    const rows = (fields.rows ?? []) as Pin[];
    const roleOf = (pin: Pin): string => {
      if (type === 'usb-host') return ['D+', 'D−'][pins.indexOf(pin)];
      if (type === 'key-matrix') return rows.includes(pin) ? 'row' : 'column';
      const field = Object.keys(fields).find((key) => key !== 'pin' && fields[key] === pin);
      return pins.length === 1 ? label : isHost(type) || label === type ? `${field}` : `${label} ${field}`;
    };
    for (const pin of pins) if (!roles.has(pin)) roles.set(pin, roleOf(pin));
  }
  return roles;
}

/** What all boards share, then each board's CPU and buses, then the wired pins of each, then the rest. */
export function lanesOf(boards: Layout[]): Lane[] {
  const cabled = boards.find(({ hasCable }) => hasCable);
  const hasHost = (type: string): boolean => cabled?.parts.some((part) => part.type === type) ?? false;
  const shared: Subject[] = [];
  const share = (name: string, kind: 'messages' | 'packets' | 'radio'): void =>
    void shared.push({ name, source: { kind }, board: cabled?.index });
  if (hasHost('usb-host')) {
    share('USB transfers', 'messages');
    share('USB packets', 'packets');
  } else if (hasHost('ps2-host')) share('PS/2', 'messages');
  if (boards.some(({ parts }) => parts.some(({ type }) => type === 'em198850'))) share('Radio', 'radio');

  const own = boards.map((layout) => {
    const board = layout.index;
    const subject = (name: string, source: Source, role?: string): Subject => ({
      name: boards.length > 1 ? `${layout.name}.${name}` : name,
      ...{ role, source, board },
    });
    const roles = rolesOf(layout);
    const ofPin = (pin: Pin): Subject =>
      subject(pinName(pin), { kind: 'pin', pin: pinKey(board, pin) }, roles.get(pin));
    return {
      decoded: [
        subject('CPU', { kind: 'incidents', board }),
        ...layout.parts.flatMap((part) =>
          part.spi ? subject('SPI', { kind: 'frames', part }, part.label) : [],
        ),
      ],
      wired: [...roles.keys()].map(ofPin),
      unwired: layout.pins.filter((pin) => !roles.has(pin)).map(ofPin),
    };
  });
  const rest = (['decoded', 'wired', 'unwired'] as const).flatMap((group) =>
    own.flatMap((each) => each[group]),
  );
  // A single board has room for its CPU to stay put too.
  const fixed = shared.length + Number(boards.length === 1);
  let top = RULER_HEIGHT;
  return [...shared, ...rest].map((subject, index) => {
    const height = subject.source.kind === 'pin' ? PIN_HEIGHT : DECODED_HEIGHT;
    top += height;
    return { ...subject, scrolls: index >= fixed, height, top: top - height };
  });
}

/** Where the part of the view that scrolls begins. */
export function scrollingTop(lanes: Lane[]): number {
  return lanes.find(({ scrolls }) => scrolls)?.top ?? RULER_HEIGHT;
}

export function topOf(lane: Lane, scroll: number): number {
  return lane.scrolls ? lane.top - scroll : lane.top;
}

/** What can be jumped to in a lane. */
export function marksOf({ source, name }: Lane, data: TimelineData): Mark[] {
  if (source.kind === 'incidents') return data.incidents[source.board] ?? [];
  if (source.kind === 'frames')
    return Object.hasOwn(data.frames, source.part.name) ? data.frames[source.part.name] : [];
  if (source.kind !== 'pin') return data[source.kind];
  return (data.waves[source.pin]?.steps ?? []).map(([time, high, dense]) => ({
    start: time,
    end: time,
    tone: 'bus',
    label: `${name} ${dense ? 'changes' : high ? 'rises' : 'falls'}`,
    detail: dense ? 'zoom in to see each edge' : '',
  }));
}
