import { withHost } from '../../src/board/board-config.js';
import type { Input } from '../../src/board/board.js';
import { DebugConsole } from '../../src/debug/console/console.js';
import { parseExpression, parseTarget } from '../../src/debug/expression.js';
import type { Stride } from '../../src/debug/goals.js';
import { complete, type Task } from '../../src/debug/player.js';
import type { Stop } from '../../src/debug/session.js';
import { InputError, inputError } from '../../src/diagnostics/diagnostic.js';
import type { LineBreakpoint, Project } from '../project/project.js';
import { boardOf, buildProject } from './builder.js';
import { Rig } from './rig.js';
import type { Speed } from './runner.js';
import { timelineData, type TimelineData, type TimelineQuery } from './timeline.js';
import { recordTrace } from './traces.js';
import type { View } from './view.js';

export interface Loading {
  project: Project;
  /** In place of the board file's. */
  host?: 'usb-host' | 'ps2-host';
  breakpoints: LineBreakpoint[];
  /** `edit` goes on with the same run if the ROM and the board are the same, and `open` also drops watchpoints. */
  cause: 'edit' | 'restart' | 'open';
}

/** In milliseconds of wall time. */
const TIMELINE_BUDGET = 50;

/** What the page can ask of the emulator. */
export class Machine {
  private current: { rig: Rig; debug: DebugConsole; identity: string } | undefined;
  private speed: Speed = 1;
  private output: string[] = [];
  private readonly sent = new Map<string, string>();

  load({ project, host, breakpoints, cause }: Loading): void {
    const firmware = buildProject(project);
    const config = host ? withHost(boardOf(project), host) : boardOf(project);
    const parts = config.parts.map(({ name, kind, fields }) => [name, kind.type, fields]);
    const identity = JSON.stringify([firmware.image, { ...config, parts }]);
    const old = this.current?.rig;
    const wasRunning = old?.runner.isRunning;
    old?.runner.pause();
    const kept = cause === 'edit' && identity === this.current?.identity ? old : undefined;
    const rig = new Rig(firmware, config, kept?.session.player.recording);
    const debug = new DebugConsole(rig.session, (line) => this.output.push(line));
    this.unload();
    this.current = { rig, debug, identity };

    if (kept) {
      const { board, player } = kept.session;
      rig.session.player.restore(player.recording.checkpointBefore(board.now));
      complete(rig.session.goTo(board.now));
      rig.session.board.chip.cpu.coverage.set(board.chip.cpu.coverage);
      rig.traffic.messages = kept.traffic.messages;
    }
    rig.lineBreakpoints.set(breakpoints);
    if (old && cause !== 'open') this.carryOverBreakpoints(old, debug);
    rig.stops = old?.stops ?? 0;
    rig.runner.speed = this.speed;
    if (!kept || wasRunning) rig.runner.run();
  }

  unload(): void {
    this.current?.rig.runner.dispose();
    this.current = undefined;
    this.sent.clear();
  }

  /** The parts of the view that have changed since the last call; undefined while nothing is loaded. */
  frame(): Partial<View> | undefined {
    if (!this.current) return undefined;
    const changed = Object.entries(this.rig.look()).filter(([name, part]) => {
      const text = JSON.stringify(part);
      return this.sent.get(name) !== text && this.sent.set(name, text);
    });
    return Object.fromEntries(changed);
  }

  run(): void {
    this.rig.leave();
    this.rig.runner.run();
  }

  pause(): void {
    this.rig.runner.pause();
    this.rig.stopped();
  }

  setSpeed(speed: Speed): void {
    this.speed = speed;
    if (this.current) this.rig.runner.speed = speed;
  }

  step(stride: Stride, direction: 'forward' | 'back'): Promise<void> {
    return this.move(({ session }) =>
      direction === 'back' ? session.stepBack(stride) : session.step(stride),
    );
  }

  runBack(): Promise<void> {
    return this.move(({ session }) => session.resumeBack());
  }

  goTo(time: number, cause = ''): Promise<void> {
    return this.move(
      ({ session }) => session.goTo(Math.min(Math.round(time), session.player.recording.end)),
      cause,
    );
  }

  goToLastWrite(data: string): Promise<void> {
    return this.move(function* ({ session, firmware }) {
      const hit = yield* session.lastWrite(parseTarget(firmware, data)(session.board));
      if (!hit)
        throw inputError('never-written', `${data} has not been written since the start of the history`);
      return yield* session.goTo(hit.time);
    }, `The last write to ${data}`);
  }

  act(input: Input): void {
    const { runner, session } = this.rig;
    // A search has the board somewhere in the past, where an input would cut the history short.
    if (runner.isBusy) runner.pause();
    if (input.action === 'press' || input.action === 'release') runner.fingers.add(input);
    else session.change(input);
  }

  setBreakpoints(breakpoints: LineBreakpoint[]): void {
    this.current?.rig.lineBreakpoints.set(breakpoints);
  }

  /** Gives what the command wrote, and the gutter's breakpoints that it deleted. */
  async command(line: string): Promise<{ output: string[]; deleted: LineBreakpoint[] }> {
    const { rig, debug } = this.loaded;
    const output = (this.output = []);
    if (rig.runner.isBusy) rig.runner.pause();
    // A command that needs no task is over already, and leaves a running machine running.
    const task = debug.begin(line);
    if (task) {
      const { board } = rig.session;
      const [{ now }, { isRunning }] = [board, rig.runner];
      rig.leave();
      await rig.runner.perform(task).finally(() => (isRunning || board.now !== now) && rig.stopped());
    }
    return { output, deleted: rig.lineBreakpoints.takeDeleted() };
  }

  completions(line: string): [candidates: string[], word: string] {
    return this.loaded.debug.complete(line);
  }

  /** The content of a variable, a register or a bit; undefined for any other name. */
  contentOf(name: string): number | undefined {
    const { firmware, session } = this.rig;
    const { target, value } = parseExpression(firmware, name);
    return target && value(session.board);
  }

  timeline(query: TimelineQuery): TimelineData {
    const { tiles, isWhole } = this.rig.tiles.covering(
      query.from,
      query.to,
      performance.now() + TIMELINE_BUDGET,
    );
    return timelineData(tiles, isWhole, query);
  }

  /** Undefined if it was given up. The machine waits meanwhile, so that the history holds still. */
  async trace(format: 'vcd' | 'pcapng', from: number, to: number): Promise<Blob | undefined> {
    const { rig } = this;
    const { isRunning } = rig.runner;
    let file: Blob | undefined;
    await rig.runner.perform(
      (function* () {
        file = yield* recordTrace(format, rig.newBoard(), rig.session.player.recording, from, to);
      })(),
    );
    if (isRunning && file) rig.runner.run();
    return file;
  }

  private get loaded(): NonNullable<typeof this.current> {
    if (!this.current) throw inputError('not-running', 'no firmware is loaded, since the project has errors');
    return this.current;
  }

  private get rig(): Rig {
    return this.loaded.rig;
  }

  private move(begin: (rig: Rig) => Task<Stop>, cause = ''): Promise<void> {
    const { rig } = this;
    rig.runner.pause();
    rig.leave();
    return rig.runner.perform(
      (function* () {
        rig.stopped(yield* begin(rig), cause);
      })(),
    );
  }

  /** Those from the console are given again, since their names may now stand for other addresses. */
  private carryOverBreakpoints({ session, lineBreakpoints }: Rig, debug: DebugConsole): void {
    for (const { trigger, text, enabled } of session.breakpoints.filter(
      (each) => !lineBreakpoints.lineOf(each),
    )) {
      try {
        complete(debug.execute(trigger.kind === 'code' ? `break ${text}` : text));
        Object.assign(debug.session.breakpoints.at(-1) ?? {}, { enabled });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
  }
}
