import { complete, type Task } from '../../src/base/task.js';
import { MILLISECOND } from '../../src/base/time.js';
import { Board } from '../../src/board/board.js';
import type { BoardConfig } from '../../src/board/board-config.js';
import type { Firmware } from '../../src/firmware/firmware.js';
import { describeLogged } from '../../src/tools/debug/console/boards.js';
import { hitsToIgnore } from '../../src/tools/debug/console/carry-over.js';
import { describeHit } from '../../src/tools/debug/console/places.js';
import type { Recording } from '../../src/tools/debug/recording.js';
import { DebugSession, type Stop } from '../../src/tools/debug/session.js';
import { descriptorTree } from './descriptor-tree.js';
import { hostView } from './host-view.js';
import { layoutOf } from './layout.js';
import { PinMeter } from './pin-meter.js';
import { Runner } from './runner.js';
import { Tiles } from './tiles.js';
import { TrafficLog } from './traffic.js';
import { coverageOf, type CpuView, cpuView, cpuViews, readingsOf, type View, warningsOf } from './view.js';

/** In milliseconds of wall time: registers that change faster than this cannot be read anyway. */
const SLOW_PARTS_EVERY = 250;
/** For one frame: a log point in a tight loop says more than anyone can read. */
const MOST_LOGGED = 200;
const [MESSAGES_BEHIND, MESSAGES_AHEAD] = [150, 20];

/** One board and its peers, with everything that drives it and looks at it. */
export class Emulation {
  readonly session: DebugSession;
  readonly runner: Runner;
  readonly tiles: Tiles;
  readonly traffic: TrafficLog;
  /** The next one goes on counting, so that the page never takes a new stop for an old one. */
  stops = 0;
  private readonly meters: PinMeter[];
  private cause = '';
  private changes = 0;
  /** By board. */
  private before: CpuView[];
  private lastSlow = { wall: -Infinity, now: 0, speed: 0 };
  private logged: View['logged'] = { count: 0, lines: [] };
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
    this.meters = board.boards.map((each) => new PinMeter(each));
    this.before = cpuViews(session);
    // A command shows them itself.
    session.logged.listen(({ breakpoint, text }) => {
      const { lines } = this.logged;
      if (this.runner.isRunning && lines.push(describeLogged(session, breakpoint, text)) > MOST_LOGGED)
        lines.shift();
    });
    player.changed.listen(() => {
      this.changes++;
      if (player.isFresh) this.tiles.forgetFrom(board.now);
    });
  }

  newBoard(): Board {
    return new Board(this.firmware, this.config);
  }

  /** The same run at the same moment, for firmware and peers that differ only in their sources. */
  continuedWith(firmware: Firmware, { peers }: BoardConfig): Emulation {
    const { board, player, held, scenarioEnd, scenarioFailure } = this.session;
    const next = new Emulation(firmware, { ...this.config, peers }, player.recording);
    const { session } = next;
    session.player.restore(player.recording.checkpointBefore(board.now));
    complete(session.player.seek(board.now));
    session.board.boards.forEach(({ chip }, index) =>
      chip.cpu.coverage.set(board.boards[index].chip.cpu.coverage),
    );
    Object.assign(session, { held, scenarioEnd, scenarioFailure });
    next.traffic.messages = this.traffic.messages;
    return next;
  }

  /** Takes on the scenario of a session whose recording it has, and goes through it to where it fails or ends. */
  *replayScenario({ scenarioEnd, scenarioFailure }: DebugSession): Task<Stop> {
    const { session, traffic } = this;
    const { player } = session;
    player.restore(player.recording.checkpointBefore(player.recording.start));
    Object.assign(session, { scenarioEnd, scenarioFailure });
    traffic.isCatchingUp = true;
    const stop = yield* session.resume();
    traffic.isCatchingUp = false;
    return stop;
  }

  /** Changes are marked against the state at this moment. */
  leave(): void {
    this.before = cpuViews(this.session);
    this.cause = '';
  }

  focusOn(board: string): void {
    const { session, runner } = this;
    session.board = session.boardOf({ board });
    if (!runner.isRunning) this.stops++;
  }

  stopped({ reason, hits }: Partial<Stop> = {}, cause = ''): void {
    const failure = this.session.scenarioFailure;
    const causes: Partial<Record<Stop['reason'], string>> = {
      start: 'This is the start of the history',
      still: 'Nothing more will happen by itself',
      scenario: failure ? `The scenario fails: ${failure.message}` : 'The scenario has passed',
    };
    this.cause =
      hits?.map((hit) => describeHit(hit, this.session.hasPeers)).join('; ') ||
      ((reason && causes[reason]) ?? cause);
    this.stops++;
  }

  look(): Partial<View> {
    const { session, runner, cause, stops } = this;
    const { board, player } = session;
    const { isRunning, isBusy } = runner;
    const power = board.boards.map(({ chip }) => chip.power.mode);
    const status = { isRunning, isBusy, power, cause, stops };
    const wall = performance.now();
    const moment = JSON.stringify([status, board.name, board.now, this.changes, session.breakpoints]);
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
    const fixed = this.isNew && { layouts: board.boards.map(layoutOf) };
    this.isNew = false;
    const { logged } = this;
    this.logged = { count: logged.count + logged.lines.length, lines: [] };
    return {
      ...fixed,
      ...((isSlowDue || fixed) && this.slowParts()),
      status,
      clock,
      logged,
      pins: this.meters.map((meter) => meter.look(isRunning && runner.speed <= 1)),
      readings: readingsOf(board),
      host: hostView(session.main.hostBoard),
      traffic: { messages: this.traffic.messages.slice(first, past + MESSAGES_AHEAD), past: past - first },
    };
  }

  private slowParts(): Partial<View> {
    const { session, before } = this;
    const { boards } = session.board;
    const { usbHost } = session.main.hostBoard;
    const cpu = cpuView(session);
    if (this.runner.isRunning) this.before = before.with(cpu.board, cpu);
    return {
      cpu,
      cpuBefore: before[cpu.board],
      descriptors: usbHost ? descriptorTree(usbHost.descriptors) : [],
      // Of a source that boards share, that of the one in focus.
      coverage: Object.assign(
        {},
        ...[...boards.filter((each) => each !== session.board), session.board].map(coverageOf),
      ),
      warnings: warningsOf(session),
      breakpoints: session.breakpoints.map((each) => {
        const { id, text, fault } = each;
        return {
          id,
          board: boards.length > 1 ? each.board : undefined,
          text,
          fault,
          ignores: hitsToIgnore(each),
        };
      }),
    };
  }
}
