import { MILLISECOND } from '../../src/base/time.js';
import { Board } from '../../src/board/board.js';
import type { BoardConfig } from '../../src/board/board-config.js';
import type { Firmware } from '../../src/firmware/firmware.js';
import { describeHit } from '../../src/tools/debug/console/places.js';
import type { Recording } from '../../src/tools/debug/recording.js';
import { DebugSession, type Stop } from '../../src/tools/debug/session.js';
import { descriptorTree } from './descriptor-tree.js';
import { hostView } from './host-view.js';
import { boardLayoutOf } from './layout.js';
import { LineBreakpoints } from './line-breakpoints.js';
import { PinMeter } from './pin-meter.js';
import { Runner } from './runner.js';
import { Tiles } from './tiles.js';
import { TrafficLog } from './traffic.js';
import { coverageOf, type CpuView, cpuView, lineAt, readingsOf, type View } from './view.js';

/** In milliseconds of wall time: registers that change faster than this cannot be read anyway. */
const SLOW_PARTS_EVERY = 250;
const [MESSAGES_BEHIND, MESSAGES_AHEAD] = [150, 20];

/** One firmware on one board, with everything that drives it and looks at it. */
export class Emulation {
  readonly session: DebugSession;
  readonly runner: Runner;
  readonly tiles: Tiles;
  readonly traffic: TrafficLog;
  readonly lineBreakpoints: LineBreakpoints;
  /** The next one goes on counting, so that the page never takes a new stop for an old one. */
  stops = 0;
  private readonly meter: PinMeter;
  private cause = '';
  private changes = 0;
  private before: CpuView;
  private lastSlow = { wall: -Infinity, now: 0, speed: 0 };
  private isNew = true;
  /** Enough to tell that a paused machine is as it was. */
  private lastMoment = '';

  constructor(
    readonly firmware: Firmware,
    readonly config: BoardConfig,
    recording?: Recording,
  ) {
    const session = (this.session = new DebugSession(this.newBoard(), recording));
    const { board, player } = session;
    this.runner = new Runner(session, (stop) => this.stopped(stop));
    this.tiles = new Tiles(this.newBoard(), player.recording);
    this.traffic = new TrafficLog(player);
    this.lineBreakpoints = new LineBreakpoints(session);
    this.meter = new PinMeter(board);
    this.before = cpuView(session);
    player.changed.listen(() => {
      this.changes++;
      if (player.isFresh) this.tiles.forgetFrom(board.now);
    });
  }

  newBoard(): Board {
    return new Board(this.firmware, this.config);
  }

  /** Changes are marked against the state at this moment. */
  leave(): void {
    this.before = cpuView(this.session);
    this.cause = '';
  }

  stopped({ reason, hits }: Partial<Stop> = {}, cause = ''): void {
    const causes = { start: 'This is the start of the history', still: 'Nothing more will happen by itself' };
    this.cause =
      hits?.map(describeHit).join('; ') ||
      (reason === 'start' || reason === 'still' ? causes[reason] : cause);
    this.stops++;
  }

  look(): Partial<View> {
    const { session, runner, cause, stops } = this;
    const { board, player } = session;
    const { isRunning, isBusy } = runner;
    const status = { isRunning, isBusy, power: board.chip.power.mode, cause, stops };
    const wall = performance.now();
    const moment = JSON.stringify([status, board.now, this.changes, session.breakpoints]);
    if (moment === this.lastMoment) return {};
    this.lastMoment = moment;
    const isSlowDue = !isRunning || wall - this.lastSlow.wall >= SLOW_PARTS_EVERY;
    if (isSlowDue) {
      const speed = isRunning
        ? (board.now - this.lastSlow.now) / MILLISECOND / (wall - this.lastSlow.wall)
        : 0;
      this.lastSlow = { wall, now: board.now, speed };
    }
    const clock = {
      now: board.now,
      start: player.recording.start,
      end: player.recording.end,
      speed: this.lastSlow.speed,
    };
    // A search takes the board through moments that are nobody's business.
    if (isBusy && !this.isNew) return { status, clock };

    const past = this.traffic.countUpTo(board.now);
    const first = Math.max(0, past - MESSAGES_BEHIND);
    const fixed = this.isNew && { layout: boardLayoutOf(board) };
    this.isNew = false;
    return {
      ...fixed,
      ...((isSlowDue || fixed) && this.slowParts()),
      status,
      clock,
      pins: this.meter.look(isRunning && runner.speed <= 1),
      readings: readingsOf(board),
      host: hostView(board),
      traffic: { messages: this.traffic.messages.slice(first, past + MESSAGES_AHEAD), past: past - first },
    };
  }

  private slowParts(): Partial<View> {
    const { session, before } = this;
    const { usbHost, circuit } = session.board;
    const cpu = cpuView(session);
    if (this.runner.isRunning) this.before = cpu;
    return {
      cpu,
      cpuBefore: before,
      descriptors: usbHost ? descriptorTree(usbHost.descriptors) : [],
      coverage: coverageOf(session),
      warnings: circuit.warnings.entries.map(({ pc, ...warning }) => ({
        ...warning,
        place: lineAt(session, pc),
      })),
      breakpoints: session.breakpoints.map((breakpoint) => {
        const { id, text, enabled } = breakpoint;
        return { id, text, enabled, place: this.lineBreakpoints.lineOf(breakpoint) };
      }),
    };
  }
}
