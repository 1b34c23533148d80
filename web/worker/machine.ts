import { catchInput, inputError } from '../../src/base/diagnostic.js';
import { complete, type Task } from '../../src/base/task.js';
import type { Input } from '../../src/board/board.js';
import { withHost } from '../../src/board/board-config.js';
import { parseExpression, parseTarget } from '../../src/board/expression.js';
import type { Project } from '../../src/firmware/project.js';
import { DebugConsole } from '../../src/tools/debug/console/console.js';
import type { Stride } from '../../src/tools/debug/goals.js';
import type { Stop } from '../../src/tools/debug/session.js';
import type { VcdStep } from '../../src/tools/trace/vcd.js';
import type { LineBreakpoint } from '../project/project.js';
import { boardOf, buildProject } from './builder.js';
import { Emulation } from './emulation.js';
import type { Speed } from './runner.js';
import { type TimelineData, timelineData, type TimelineQuery } from './timeline.js';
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
  private current: { emulation: Emulation; debug: DebugConsole; identity: string } | undefined;
  private speed: Speed = 1;
  private output: string[] = [];
  private readonly sent = new Map<string, string>();

  load({ project, host, breakpoints, cause }: Loading): void {
    const firmware = buildProject(project);
    const config = host ? withHost(boardOf(project), host) : boardOf(project);
    const parts = config.parts.map(({ name, kind, fields, loaded }) => [
      name,
      kind.type,
      fields,
      loaded?.digest,
    ]);
    const identity = JSON.stringify([
      { ...firmware.image, device: firmware.image.device.name },
      { ...config, parts, warnings: [] },
    ]);
    const old = this.current?.emulation;
    const wasRunning = old?.runner.isRunning;
    old?.runner.pause();
    const kept = cause === 'edit' && identity === this.current?.identity ? old : undefined;
    const emulation = new Emulation(firmware, config, kept?.session.player.recording);
    const debug = new DebugConsole(emulation.session, (line) => this.output.push(line));
    this.unload();
    this.current = { emulation, debug, identity };

    if (kept) {
      const { board, player } = kept.session;
      emulation.session.player.restore(player.recording.checkpointBefore(board.now));
      complete(emulation.session.goTo(board.now));
      emulation.session.board.chip.cpu.coverage.set(board.chip.cpu.coverage);
      emulation.traffic.messages = kept.traffic.messages;
    }
    emulation.lineBreakpoints.set(breakpoints);
    if (old && cause !== 'open') this.carryOverBreakpoints(old, debug);
    emulation.stops = old?.stops ?? 0;
    emulation.runner.speed = this.speed;
    if (!kept || wasRunning) emulation.runner.run();
  }

  unload(): void {
    this.current?.emulation.runner.dispose();
    this.current = undefined;
    this.sent.clear();
  }

  /** The parts of the view that have changed since the last call; undefined while nothing is loaded. */
  frame(): Partial<View> | undefined {
    if (!this.current) return undefined;
    const changed = Object.entries(this.emulation.look()).filter(([name, part]) => {
      const text = JSON.stringify(part);
      return this.sent.get(name) !== text && this.sent.set(name, text);
    });
    return Object.fromEntries(changed);
  }

  run(): void {
    this.emulation.leave();
    this.emulation.runner.run();
  }

  pause(): void {
    this.emulation.runner.pause();
    this.emulation.stopped();
  }

  setSpeed(speed: Speed): void {
    this.speed = speed;
    if (this.current) this.emulation.runner.speed = speed;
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
    const { runner, session } = this.emulation;
    // A search has the board somewhere in the past, where an input would cut the history short.
    if (runner.isBusy) runner.pause();
    if (input.action === 'press' || input.action === 'release') runner.switches.add(input);
    else session.change(input);
  }

  setBreakpoints(breakpoints: LineBreakpoint[]): void {
    this.current?.emulation.lineBreakpoints.set(breakpoints);
  }

  /** Gives what the command wrote, and the gutter's breakpoints that it deleted. */
  async command(line: string): Promise<{ output: string[]; deleted: LineBreakpoint[] }> {
    const { emulation, debug } = this.loaded;
    const output = (this.output = []);
    if (emulation.runner.isBusy) emulation.runner.pause();
    // A command that needs no task is over already, and leaves a running machine running.
    const task = debug.begin(line);
    if (task) {
      const { board } = emulation.session;
      const [{ now }, { isRunning }] = [board, emulation.runner];
      emulation.leave();
      await emulation.runner
        .perform(task)
        .finally(() => (isRunning || board.now !== now) && emulation.stopped());
    }
    return { output, deleted: emulation.lineBreakpoints.takeDeleted() };
  }

  completions(line: string): [candidates: string[], word: string] {
    return this.loaded.debug.complete(line);
  }

  /** The content of a variable, a register or a bit; undefined for any other name. */
  contentOf(name: string): number | undefined {
    const { firmware, session } = this.emulation;
    const { target, value } = parseExpression(firmware, name);
    return target && value(session.board);
  }

  timeline(query: TimelineQuery): TimelineData {
    const { tiles, isWhole } = this.emulation.tiles.covering(
      query.from,
      query.to,
      performance.now() + TIMELINE_BUDGET,
    );
    return timelineData(tiles, isWhole, query);
  }

  /** Undefined if it was given up. The machine waits meanwhile, so that the history holds still. */
  async trace(format: 'vcd' | 'pcapng', from: number, to: number, step?: VcdStep): Promise<Blob | undefined> {
    const { emulation } = this;
    const { isRunning } = emulation.runner;
    let file: Blob | undefined;
    await emulation.runner.perform(
      (function* () {
        file = yield* recordTrace(
          format,
          emulation.newBoard(),
          emulation.session.player.recording,
          from,
          to,
          step,
        );
      })(),
    );
    if (isRunning && file) emulation.runner.run();
    return file;
  }

  private get loaded(): NonNullable<typeof this.current> {
    if (!this.current) throw inputError('not-running', 'no firmware is loaded, since the project has errors');
    return this.current;
  }

  private get emulation(): Emulation {
    return this.loaded.emulation;
  }

  private move(begin: (emulation: Emulation) => Task<Stop>, cause = ''): Promise<void> {
    const { emulation } = this;
    emulation.runner.pause();
    emulation.leave();
    return emulation.runner.perform(
      (function* () {
        emulation.stopped(yield* begin(emulation), cause);
      })(),
    );
  }

  /** Those from the console are given again, since their names may now stand for other addresses. */
  private carryOverBreakpoints({ session, lineBreakpoints }: Emulation, debug: DebugConsole): void {
    for (const { trigger, text, enabled } of session.breakpoints.filter(
      (each) => !lineBreakpoints.lineOf(each),
    )) {
      const carryOver = (): void => {
        complete(debug.execute(trigger.kind === 'code' ? `break ${text}` : text));
        Object.assign(debug.session.breakpoints.at(-1) ?? {}, { enabled });
      };
      catchInput(carryOver, () => {});
    }
  }
}
