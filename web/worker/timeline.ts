import { bytesToHex } from '../../src/base/hex.js';
import { parseData, parseToken, Pid } from '../../src/protocols/usb/packet.js';
import { BIT_TICKS, waveform } from '../../src/protocols/usb/waveform.js';
import type { Transmission } from '../../src/sim/usb-bus.js';
import type { SpiBus } from './layout.js';
import type { Incident, Mark } from './mark.js';
import type { PinKey } from './pin-key.js';
import { spiFrames, spiMark } from './spi-frames.js';
import type { Tile } from './tiles.js';
import { IDLE } from './traffic.js';

export interface TimelineQuery {
  from: number;
  to: number;
  /** In pixels: what is closer together than one is merged. */
  width: number;
  pins: PinKey[];
  /** By the name of the part. */
  buses?: Record<string, SpiBus>;
}

/** One pin's waveform. Each step is a time, the level after it, and whether more edges hide in its pixel. */
export interface Wave {
  first: boolean;
  steps: [time: number, high: boolean, dense: boolean][];
}

export interface TimelineData {
  /** The stretch that the data covers. */
  from: number;
  to: number;
  isWhole: boolean;
  messages: Mark[];
  packets: Mark[];
  radio: Mark[];
  /** By board. */
  incidents: Mark[][];
  /** By the name of the part. */
  frames: Record<string, Mark[]>;
  waves: Record<PinKey, Wave>;
}

export function timelineData(
  tiles: Tile[],
  isWhole: boolean,
  query: TimelineQuery,
  usbLines: readonly PinKey[] = [],
): TimelineData {
  const { from, to, width, pins, buses = {} } = query;
  const pixel = (to - from) / width;
  const inView = ({ start, end }: { start: number; end: number }): boolean => end >= from && start <= to;
  const packets = tiles.flatMap((tile) => tile.packets.filter(inView));
  const messages = tiles.flatMap((tile) => tile.messages.filter(inView));
  const radio = tiles.flatMap((tile) => tile.radio.filter(inView));
  const incidentsOf = (board: number): Mark[] => {
    const incidents = tiles.flatMap((tile) =>
      tile.incidents[board].filter(({ time }) => time >= from && time <= to),
    );
    return thinApart(incidents.map(incidentMark), ({ tone }) => tone !== 'interrupt', pixel);
  };
  return {
    from: tiles.at(0)?.start ?? from,
    to: tiles.at(-1)?.end ?? from,
    isWhole,
    messages: thin(messages, pixel).map(({ start, end, kind, title, detail }) => ({
      start,
      end,
      tone: title === IDLE ? 'bus' : kind,
      label: title,
      detail,
    })),
    packets: thin(
      packets.filter(({ packet }) => packet.length > 0),
      pixel,
    ).map(packetMark),
    radio: thinApart(
      radio.sort((a, b) => a.start - b.start),
      ({ tone }) => tone === 'fault',
      pixel,
    ),
    incidents: tiles.at(0)?.incidents.map((_, board) => incidentsOf(board)) ?? [],
    frames: Object.fromEntries(
      Object.entries(buses).map(([name, bus]) => [
        name,
        thin(spiFrames(tiles, bus).filter(inView), pixel).map((frame) => spiMark(frame, bus)),
      ]),
    ),
    waves: Object.fromEntries(
      pins.map((pin) => [pin, waveOf(pin, usbLines.indexOf(pin) + 1, tiles, packets, query)]),
    ),
  };
}

/** Keeps the first of those that start in one pixel. */
function thin<T extends { start: number }>(items: T[], pixel: number): T[] {
  return items.filter(
    ({ start }, index) =>
      index === 0 || Math.floor(start / pixel) !== Math.floor(items[index - 1].start / pixel),
  );
}

/** The rare ones are thinned by themselves, and come last, to be drawn on top. */
function thinApart<T extends { start: number }>(
  items: T[],
  isRare: (item: T) => boolean,
  pixel: number,
): T[] {
  return [false, true].flatMap((rare) =>
    thin(
      items.filter((item) => isRare(item) === rare),
      pixel,
    ),
  );
}

function incidentMark({ time, kind, text }: Incident): Mark {
  return {
    start: time,
    end: time,
    tone: kind,
    label: text.replace(/^interrupt by |^.*\[(?=.*\]$)|\]$/g, ''),
    detail: text,
  };
}

function packetMark({ sender, packet, start, end }: Transmission): Mark {
  const name = Pid[packet[0]]?.toUpperCase() ?? 'bad packet';
  const token = parseToken(packet);
  const rest = token
    ? `${token.address}.${token.endpoint}`
    : bytesToHex(parseData(packet)?.payload ?? [], ' ');
  return { start, end, tone: sender, label: `${name} ${rest}`.trim(), detail: `from the ${sender}` };
}

/** `lineBit` is the pin's in a USB waveform, or 0. */
function waveOf(
  pin: PinKey,
  lineBit: number,
  tiles: Tile[],
  packets: Transmission[],
  { from, to, width }: TimelineQuery,
): Wave {
  const pixel = (to - from) / width;
  const wave: Wave = { first: tiles.at(0)?.levels[pin] ?? false, steps: [] };
  let level = wave.first;
  const set = (time: number, high: boolean): void => {
    if (high === level || time > to) return;
    level = high;
    const last = wave.steps.at(-1);
    if (time < from) wave.first = high;
    else if (last && Math.floor(last[0] / pixel) === Math.floor(time / pixel)) last.splice(1, 2, high, true);
    else wave.steps.push([time, high, false]);
  };

  // Packets travel whole, so their bits are laid over the slow levels of the two lines.
  const overlaid = lineBit > 0 ? packets : [];
  let next = 0;
  const addPacketsBefore = (time: number): void => {
    for (; next < overlaid.length && overlaid[next].start < time; next++) {
      const { start, packet } = overlaid[next];
      waveform(packet).forEach((line, index) => set(start + index * BIT_TICKS, (line & lineBit) !== 0));
    }
  };
  for (const tile of tiles) {
    let high = tile.levels[pin];
    for (const time of tile.edges[pin]) {
      addPacketsBefore(time);
      set(time, (high = !high));
    }
  }
  addPacketsBefore(Infinity);
  return wave;
}
