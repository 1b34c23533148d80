import { describeLocation, type Target } from '../../analysis/names.js';
import type { Diagnostic } from '../../base/diagnostic.js';
import { Signal } from '../../base/signal.js';
import { complete, type Task } from '../../base/task.js';
import { MILLISECOND, NEVER } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { MAIN_BOARD } from '../../board/board-config.js';
import type { BoardExpression } from '../../board/expression.js';
import { loadSnapshot } from '../../board/snapshot.js';
import { SourceLines } from '../../firmware/source-lines.js';
import { currentLocation } from '../../sim/cpu/access.js';
import type { Inspector } from '../../sim/run-loop.js';
import type { Breakpoint, Hit, Trigger, WriteFilter } from './breakpoint.js';
import { goalOf, type Stride } from './goals.js';
import { meetsHitCondition } from './hit-condition.js';
import { Player } from './player.js';
import type { Change, Recording } from './recording.js';
import { searchFilter } from './search-filter.js';
import { SystemMonitor } from './system-monitor.js';

/** Why a run has ended. */
export interface Stop {
  /** `start` is the start of the recording. `still` is a chip that sleeps, or has no power, with nothing to come. */
  reason: 'breakpoint' | 'step' | 'time' | 'start' | 'still' | 'scenario';
  hits: Hit[];
}

/** Most searches end within the last few instructions, so they begin with a short stretch and widen it. */
const FIRST_STRETCH = MILLISECOND / 4;
const WIDENING = 16;

/**
 * A board and its peers under the debugger. They run in both directions, and looking at them never changes what they
 * do. Between runs all are at the same time.
 */
export class DebugSession {
  /** The board in focus, which steps are of and new breakpoints are on. A stop on another board moves the focus. */
  board: Board;
  breakpoints: Breakpoint[] = [];
  player: Player;
  /** When the recorded scenario passed or failed. A run stops there, until a change replaces what led to it. */
  scenarioEnd = NEVER;
  /** Why it failed, if it did. */
  scenarioFailure: Diagnostic | undefined;
  /** With the text of each log point that a forward run passes. */
  readonly logged = new Signal<{ breakpoint: Breakpoint; text: string }>();
  /** The highest number that a breakpoint has had. */
  lastId = 0;
  /**
   * Where the user was last shown a stop. Going on from there passes a breakpoint on that instruction of the board in
   * focus, and of the boards named. One on another board has not been told of yet.
   */
  held = { time: -1, boards: [] as string[] };
  /** Another stop may fall on the very moment of the scenario's end, and must not hide it. */
  private isEndTold = false;
  /** Events that a change from outside has caused, for the next run to stop at. */
  private untold: Hit[] = [];
  /** Where a run backwards has stopped, until the next run forwards. */
  private backAt = -1;
  private readonly sourceLines = new Map<Board, SourceLines>();

  /** With a recording, the caller restores one of its checkpoints next. */
  constructor(
    readonly main: Board,
    recording?: Recording,
  ) {
    this.board = main;
    this.player = new Player(main, recording);
  }

  get hasPeers(): boolean {
    return this.main.boards.length > 1;
  }

  /** Of the board in focus. */
  get lines(): SourceLines {
    return this.linesOf(this.board);
  }

  linesOf(board: Board): SourceLines {
    const lines = this.sourceLines.get(board) ?? new SourceLines(board.firmware);
    this.sourceLines.set(board, lines);
    return lines;
  }

  /** The board of a breakpoint, or of anything else that names one. Without a name, the main board. */
  boardOf({ board = MAIN_BOARD }: { board?: string }): Board {
    return this.main.boardNamed(board);
  }

  /**
   * The boards that have code for a line of a file, which `fileOf` gives as each firmware names it. A line without code
   * stands for the next that has some on any board. If none has, one that has the file is left to say so.
   */
  boardsWithLine(fileOf: (board: Board) => string | undefined, line: number): Board[] {
    const boards = this.main.boards.filter((board) => fileOf(board) !== undefined);
    const nearest = boards.map((board) =>
      [
        ...this.linesOf(board)
          .startsIn(fileOf(board) ?? '')
          .keys(),
      ].reduce((best, each) => (each >= line ? Math.min(best, each) : best), Infinity),
    );
    const best = Math.min(...nearest);
    return best === Infinity ? boards.slice(0, 1) : boards.filter((_, index) => nearest[index] === best);
  }

  /** Has another board in focus for something that takes no time. */
  withFocus<Result>(board: Board, work: () => Result): Result {
    const focus = this.board;
    this.board = board;
    try {
      return work();
    } finally {
      this.board = focus;
    }
  }

  addBreakpoint(trigger: Trigger, text: string, condition?: BoardExpression): Breakpoint {
    const breakpoint = {
      id: ++this.lastId,
      board: this.board.name,
      trigger,
      text,
      condition,
      enabled: true,
      hitCount: 0,
    };
    this.breakpoints.push(breakpoint);
    return breakpoint;
  }

  removeBreakpoints(doomed: readonly Breakpoint[]): void {
    this.breakpoints = this.breakpoints.filter((each) => !doomed.includes(each));
  }

  /** Acts on the machine now, in place of the recorded future. */
  change(change: Change): void {
    const events = this.enabled.filter(({ trigger }) => trigger.kind !== 'code' && trigger.kind !== 'data');
    this.untold.push(...new SystemMonitor(this.player, events).during(() => this.player.change(change)));
    if (this.board.now < this.scenarioEnd) this.scenarioEnd = NEVER;
  }

  /** The history then starts at the snapshot. */
  load(snapshot: string, file?: string): void {
    loadSnapshot(this.main, snapshot, file);
    this.player = new Player(this.main);
    this.scenarioEnd = NEVER;
    this.hold('time', []);
  }

  /**
   * Runs to a breakpoint, to an instruction of the board in focus that `goal` accepts, or to a time. Breakpoints may
   * change as it yields.
   */
  *resume(limit = NEVER, goal?: Inspector, passAt = this.held.time, board = this.board): Task<Stop> {
    const { player, held } = this;
    let armed = this.enabled;
    let monitor = new SystemMonitor(player, armed, board, goal);
    monitor.passAt = board.boards.map((each) =>
      each === board ? passAt : held.boards.includes(each.name) ? held.time : -1,
    );
    const stopWith = (seen: Hit[]): Stop => {
      const hits = [...seen, ...this.count(monitor.hitsAhead())];
      return this.hold(hits.length > 0 ? 'breakpoint' : 'step', hits, board, board.boards);
    };
    this.backAt = -1;
    for (;;) {
      let hits = this.count(this.untold.splice(0).filter(({ time }) => time === board.now && !goal));
      if (hits.length > 0) return stopWith(hits);
      if (board.now !== this.scenarioEnd) this.isEndTold = board.now > this.scenarioEnd;
      const end = this.isEndTold ? NEVER : this.scenarioEnd;
      if (limit === NEVER && end === NEVER && player.isStill) return { reason: 'still', hits };
      monitor.run(Math.min(limit, end), (found) => (hits = this.count(found)).length > 0);
      if (hits.length > 0 || monitor.reachedGoal) return stopWith(hits);
      if (board.now >= end) return this.endScenario();
      if (board.now >= limit) return { reason: 'time', hits };
      yield;
      const { enabled } = this;
      if (enabled.length === armed.length && enabled.every((each) => armed.includes(each))) continue;
      armed = enabled;
      monitor = Object.assign(new SystemMonitor(player, armed, board, goal), { passAt: monitor.passAt });
    }
  }

  /**
   * A breakpoint on the way ends it sooner. On a chip that sleeps, it runs to the first instruction.
   * It starts within `entered` of the macros that begin here.
   */
  step(stride: Stride, limit = NEVER, entered = 0): Task<Stop> {
    const { cpu, power } = this.board.chip;
    return this.resume(
      limit,
      goalOf(stride, 'forward', cpu, this.lines, entered),
      power.executes ? cpu.clock.time : -1,
    );
  }

  stepBack(stride: Stride): Task<Stop> {
    const goal = goalOf(stride, 'back', this.board.chip.cpu, this.lines);
    return this.resumeBack(goal, stride === 'into' ? [] : this.enabled);
  }

  /** Runs backwards to the latest hit. At a watchpoint it stops before the instruction that made the access. */
  *resumeBack(goal?: Inspector, breakpoints = this.enabled, board = this.board): Task<Stop> {
    const stopping = breakpoints.filter(({ log }) => !log);
    const found = yield* this.findLast(board, stopping, goal, false);
    complete(this.player.seek(found?.time ?? this.player.recording.start));
    if (!found) {
      this.held = { time: -1, boards: [] };
      return { reason: 'start', hits: [] };
    }
    this.backAt = found.time;
    return this.hold(found.hits.length > 0 ? 'breakpoint' : 'step', found.hits, board);
  }

  /** Goes to any time, past or future, and stops for nothing. */
  *goTo(time: number): Task<Stop> {
    yield* this.player.seek(Math.max(time, this.player.recording.start));
    this.backAt = -1;
    const stop = this.hold('time', []);
    return this.board.now === this.scenarioEnd ? this.endScenario() : stop;
  }

  /** The last write to these bits, by firmware, by a peripheral or in the debugger. The board stays where it is. */
  *lastWrite(target: Target, writes?: WriteFilter, board = this.board): Task<Hit | undefined> {
    const { now, chip } = board;
    const bits = { location: currentLocation(chip.cpu, target), mask: target.mask };
    const trigger = { kind: 'data', target: bits, access: 'write', writes } as const;
    const breakpoint = { id: 0, board: board.name, trigger, text: '', enabled: true, hitCount: 0 };
    const found = yield* this.findLast(board, [breakpoint], undefined, true);
    complete(this.player.seek(now));
    // What was set at the very start is part of the first state, so no replay comes across it.
    const { start, changes } = this.player.recording;
    const wasSet = changes.some(
      ({ time, change }) =>
        time === start &&
        'location' in change &&
        change.location === bits.location &&
        this.boardOf(change) === board,
    );
    const message = `${describeLocation(chip.cpu.device, bits.location)} was written by the debugger`;
    return found?.hits.at(-1) ?? (wasSet ? { breakpoint, message, time: start } : undefined);
  }

  /** Shows `look` each instruction of the board in focus from a past time up to now. */
  *replay(from: number, begin: () => void, look: (pc: number) => void): Task {
    const { board, player } = this;
    const { now } = board;
    try {
      yield* player.seek(Math.max(from, player.recording.start));
      begin();
      const monitor = new SystemMonitor(player, [], board, (pc) => (look(pc), false));
      while (board.now < now) yield monitor.run(now, () => false);
    } finally {
      complete(player.seek(now));
    }
  }

  private get enabled(): Breakpoint[] {
    return this.breakpoints.filter(({ enabled }) => enabled);
  }

  /** Counts a forward run's hits and logs them. Gives those that stop it. */
  private count(hits: Hit[]): Hit[] {
    return hits.filter(({ breakpoint, isFault, text }) => {
      if (isFault) return true;
      if (!meetsHitCondition(++breakpoint.hitCount, breakpoint.hitCondition)) return false;
      if (text !== undefined) this.logged.emit({ breakpoint, text });
      return !breakpoint.log;
    });
  }

  private endScenario(): Stop {
    this.isEndTold = true;
    return { reason: 'scenario', hits: [] };
  }

  /** The focus goes to `board`, unless all the hits are on others. The breakpoints that are due on `asked` have been met. */
  private hold(reason: Stop['reason'], hits: Hit[], board = this.board, asked: Board[] = []): Stop {
    const indexOf = ({ breakpoint }: Hit): number => board.boards.indexOf(this.boardOf(breakpoint));
    hits.sort((a, b) => indexOf(a) - indexOf(b));
    const isHere = hits.length === 0 || hits.some(({ breakpoint }) => breakpoint.board === board.name);
    this.board = isHere ? board : this.boardOf(hits[0].breakpoint);
    const names = [this.board, ...asked].map(({ name }) => name);
    this.held = { time: board.now, boards: [...names, ...hits.map(({ breakpoint }) => breakpoint.board)] };
    this.removeBreakpoints(hits.flatMap(({ breakpoint }) => (breakpoint.isTemporary ? breakpoint : [])));
    return { reason, hits };
  }

  /**
   * Replays ever earlier stretches of the past until one has a hit or meets the goal. It leaves the board somewhere in
   * the past, unless it is given up. A hit that would stop a forward run at this very moment counts only on request.
   */
  private *findLast(
    board: Board,
    breakpoints: Breakpoint[],
    goal: Inspector | undefined,
    includingNow: boolean,
  ): Task<{ time: number; hits: Hit[] } | undefined> {
    const { player, hasPeers } = this;
    const { recording } = player;
    const { now } = board;
    let found: { time: number; hits: Hit[] } | undefined;
    if (breakpoints.length === 0 && !goal) return found;
    let goalAt = -1;
    const noteGoal: Inspector | undefined =
      goal && ((pc) => (goal(pc) && (goalAt = Math.max(goalAt, board.now)), false));
    const noteHits = (hits: Hit[], stopTime: number): boolean => {
      // An interrupt's entry is no instruction to stop before.
      const timeOf = ({ pc, time }: Hit): number => (pc === undefined ? stopTime : time);
      const isPast = stopTime < now || includingNow;
      if (!hasPeers && isPast) found = { time: timeOf(hits[hits.length - 1]), hits };
      for (const hit of hasPeers ? hits : []) {
        const time = timeOf(hit);
        // After a stop backwards, an instruction of another board that began a tick before is still to tell of.
        if (!isPast && (time === now || this.backAt !== now)) continue;
        if (time === found?.time) found.hits.push(hit);
        else if (time > (found?.time ?? -1)) found = { time, hits: [hit] };
      }
      return false;
    };
    const mayHit = searchFilter(board, breakpoints);
    let givenUp = true;
    try {
      let [end, stretch] = [now, FIRST_STRETCH];
      // What was found where a stretch begins may tie with an event of another board that ends the one before.
      const isOpen = (): boolean => [-1, hasPeers && end].includes(Math.max(found?.time ?? -1, goalAt));
      while (end > recording.start && isOpen()) {
        const { time, footprints, applied } = recording.checkpointBefore(end - 1);
        const hasChange = (recording.changes[applied]?.time ?? NEVER) <= end;
        if (!goal && footprints && !hasChange && !mayHit(footprints)) {
          end = time;
          continue;
        }
        const start = Math.max(end - stretch, time);
        stretch *= WIDENING;
        yield* player.seek(start);
        const monitor = new SystemMonitor(player, breakpoints, board, noteGoal);
        while (board.now < end) monitor.run(end, noteHits);
        end = start;
        yield;
      }
      givenUp = false;
    } finally {
      if (givenUp) complete(player.seek(now));
    }
    return goalAt > (found?.time ?? -1) ? { time: goalAt, hits: [] } : found;
  }
}
