import { complete } from '../../src/base/task.js';
import { MILLISECOND } from '../../src/base/time.js';
import type { Board } from '../../src/board/board.js';
import type { Transmission } from '../../src/sim/usb-bus.js';
import { listenFor } from '../../src/tools/debug/events.js';
import { Player } from '../../src/tools/debug/player.js';
import type { Recording } from '../../src/tools/debug/recording.js';
import type { Incident, Mark } from './mark.js';
import { pinKey } from './pin-key.js';
import { radioMark } from './radio-marks.js';
import { listenToTraffic, type Message } from './traffic.js';

/** Everything that happened after `start`, up to and at `end`. */
export interface Tile {
  start: number;
  end: number;
  /** By `PinKey`: its level at the start, and the times at which it flipped. */
  levels: boolean[];
  edges: number[][];
  packets: Transmission[];
  messages: Message[];
  /** Those that ended in it, in no order. */
  radio: Mark[];
  /** By board. */
  incidents: Incident[][];
}

const TILE_TICKS = 50 * MILLISECOND;
/** How far beyond the view the other end of a transfer or a packet is looked for. */
const MARGIN = 5 * MILLISECOND;
/** The same for an SPI frame, which firmware on a slow clock may draw out. */
export const SPI_MARGIN = TILE_TICKS;
const MOST_TILES = 256;
/** Firmware that flips pins as fast as it can would fill the memory long before that. */
const MOST_EDGES = 8_000_000;
const MOST_INCIDENTS = 2000;
const POWER_MODES = {
  normal: 'full speed',
  dualClock: 'slow clock',
  idle: 'idle',
  powerDown: 'asleep',
  off: 'power off',
};

/** Nothing is stored for the timeline while the machine runs. A second board replays whatever stretch is looked at. */
export class Tiles {
  private readonly player: Player;
  private readonly cache = new Map<number, Tile>();
  private filling: Tile | undefined;
  private isOutOfDate = true;

  constructor(board: Board, recording: Recording) {
    this.player = new Player(board, recording);
    const cabled = board.hostBoard;
    cabled.chip.usbBus?.started.listen((transmission) => this.filling?.packets.push({ ...transmission }));
    listenToTraffic(cabled, (message) => this.filling?.messages.push(message));
    board.air.packets.listen((packet) => this.filling?.radio.push(radioMark(board, packet)));
    board.boards.forEach((each, index) => this.listenTo(each, index));
  }

  private listenTo(board: Board, index: number): void {
    const { circuit, chip } = board;
    circuit.nets.watch(board.device.pins, (pin) => this.filling?.edges[pinKey(index, pin)].push(board.now));
    const note = (kind: Incident['kind'], text: string): void => {
      const incidents = this.filling?.incidents[index];
      if (incidents && incidents.length < MOST_INCIDENTS) incidents.push({ time: board.now, kind, text });
    };
    for (const kind of ['warning', 'interrupt', 'reset'] as const) {
      listenFor(board, { kind }, (text) => {
        chip.cpu.clock.sync();
        note(kind, text);
      });
    }
    chip.power.modeChanged.listen(() => note('power', POWER_MODES[chip.power.mode]));
  }

  /** The history has changed from this time on. */
  forgetFrom(time: number): void {
    for (const [index, tile] of this.cache) if (tile.end >= time) this.cache.delete(index);
    this.isOutOfDate = true;
  }

  /** In order. Those that are not ready by the deadline are left out, and then `isWhole` is false. */
  covering(from: number, to: number, deadline: number, margin = MARGIN): { tiles: Tile[]; isWhole: boolean } {
    const { start, end } = this.player.recording;
    const first = Math.floor(Math.max(from - margin, start) / TILE_TICKS);
    const tiles: Tile[] = [];
    let isWhole = true;
    for (let index = first; index * TILE_TICKS < Math.min(to + margin, end); index++) {
      const tileEnd = Math.min((index + 1) * TILE_TICKS, end);
      if (this.cache.get(index)?.end !== tileEnd) {
        if (performance.now() < deadline) this.fill(index, tileEnd);
        else isWhole = false;
      }
      const tile = this.cache.get(index);
      if (tile) tiles.push(tile);
    }
    // A view with more edges than fit stays incomplete, rather than being made again and again.
    return { tiles, isWhole: this.trim(first, first + tiles.length) || isWhole };
  }

  private fill(index: number, end: number): void {
    const { player } = this;
    const { board, recording } = player;
    const begun = this.cache.get(index);
    const start = begun?.end ?? Math.max(index * TILE_TICKS, recording.start);
    if (this.isOutOfDate) player.restore(recording.checkpointBefore(start));
    this.isOutOfDate = false;
    complete(player.seek(start));
    const tile = begun ?? emptyTile(board);
    this.filling = tile;
    complete(player.runFor(end - board.now));
    this.filling = undefined;
    tile.end = end;
    this.cache.set(index, tile);
  }

  /** Drops the tiles that are furthest from the view. Gives true if that was not enough without some in the view. */
  private trim(first: number, last: number): boolean {
    const distance = (index: number): number => Math.max(first - index, index - last, 0);
    const byDistance = [...this.cache].sort(([a], [b]) => distance(a) - distance(b) || a - b);
    let edges = 0;
    let cutsView = false;
    byDistance.forEach(([index, tile], rank) => {
      edges += tile.edges.reduce((sum, { length }) => sum + length, 0);
      if (rank < MOST_TILES && edges < MOST_EDGES) return;
      this.cache.delete(index);
      cutsView ||= distance(index) === 0;
    });
    return cutsView;
  }
}

function emptyTile({ boards, now }: Board): Tile {
  const incidents = boards.map(() => []);
  const tile: Tile = {
    start: now,
    end: now,
    levels: [],
    edges: [],
    packets: [],
    messages: [],
    radio: [],
    incidents,
  };
  boards.forEach(({ device, circuit }, index) => {
    for (const pin of device.pins) {
      tile.levels[pinKey(index, pin)] = circuit.nets.isHigh(pin);
      tile.edges[pinKey(index, pin)] = [];
    }
  });
  return tile;
}
