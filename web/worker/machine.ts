import { inputError } from '../../src/base/diagnostic.js';
import type { Task } from '../../src/base/task.js';
import { NEVER } from '../../src/base/time.js';
import type { Input } from '../../src/board/board.js';
import { type BoardConfig, withHost } from '../../src/board/board-config.js';
import { parseExpression, parseTarget } from '../../src/board/expression.js';
import type { Project } from '../../src/tools/workbench/project.js';
import type { Firmware } from '../../src/firmware/firmware.js';
import { DebugConsole } from '../../src/tools/debug/console/console.js';
import type { Stride } from '../../src/tools/debug/goals.js';
import { debugScenario } from '../../src/tools/debug/scenario-session.js';
import type { Stop } from '../../src/tools/debug/session.js';
import type { VcdStep } from '../../src/tools/trace/vcd.js';
import type { BreakpointChanges, StoredBreakpoint } from '../project/breakpoints.js';
import { boardOf, buildProject } from '../project/reading.js';
import { BreakpointSync } from './breakpoint-sync.js';
import { Emulation } from './emulation.js';
import { pinKey } from './pin-key.js';
import type { Speed } from './runner.js';
import { type Outcome, prepareScenario, type ScenarioChoice } from './scenarios.js';
import { SPI_MARGIN } from './tiles.js';
import { type TimelineData, timelineData, type TimelineQuery } from './timeline.js';
import { recordTrace } from './traces.js';
import { inTurns } from './turns.js';
import type { View } from './view.js';

export interface Loading {
  project: Project;
  /** In place of the board file's. */
  host?: 'usb-host' | 'ps2-host';
  /** Its run takes the place of the user's, on its own board. */
  scenario?: ScenarioChoice;
  breakpoints: StoredBreakpoint[];
  /** `edit` goes on with the same run if the ROM and the board are the same. `restart` replays a scenario. */
  cause: 'edit' | 'restart' | 'scenario' | 'open';
}

/** In milliseconds of wall time. */
const TIMELINE_BUDGET = 50;

/** What the page can ask of the emulator. */
export class Machine {
  private current:
    { emulation: Emulation; debug: DebugConsole; sync: BreakpointSync; identity: string } | undefined;
  private loads = 0;
  private speed: Speed = 1;
  private output: string[] = [];
  private readonly sent = new Map<string, string>();

  /** Gives how a scenario ends. Undefined if a later call has overtaken it. */
  async load({ project, host, scenario: choice, breakpoints, cause }: Loading): Promise<Outcome | undefined> {
    const { scenario, firmware, config } = choice
      ? prepareScenario(project, choice)
      : {
          firmware: buildProject(project),
          config: host ? withCable(boardOf(project), host) : boardOf(project),
        };
    const load = ++this.loads;
    const identity = identityOf(firmware, config, scenario?.source.data);
    const { emulation: old, debug: oldDebug } = this.current ?? {};
    const wasRunning = old?.runner.isRunning;
    old?.runner.pause();
    const kept = cause === 'edit' && identity === this.current?.identity ? old : undefined;
    function* begin(): Task<{ emulation: Emulation; stop?: Stop }> {
      if (kept) return { emulation: kept.continuedWith(firmware, config) };
      if (!scenario) return { emulation: new Emulation(firmware, config) };
      const { session } = yield* debugScenario(scenario, firmware, config);
      const emulation = new Emulation(firmware, session.player.board.config, session.player.recording);
      const stop = yield* emulation.replayScenario(session);
      if (cause !== 'restart') return { emulation, stop };
      yield* emulation.session.player.seek(0);
      return { emulation };
    }
    const { emulation, stop } = (await inTurns(begin(), () => load === this.loads)) ?? {};
    if (!emulation) return undefined;

    const debug = new DebugConsole(emulation.session, (line) => this.output.push(line));
    const sync = new BreakpointSync(debug);
    this.unload();
    this.current = { emulation, debug, sync, identity };
    sync.set(breakpoints, kept?.session.breakpoints);
    if (cause !== 'open') for (const display of oldDebug?.displays ?? []) debug.displays.set(...display);
    emulation.stops = old?.stops ?? 0;
    const focus = cause === 'open' ? undefined : old?.session.board.name;
    const { session } = emulation;
    session.board = session.board.boards.find(({ name }) => name === focus) ?? session.board;
    emulation.runner.speed = this.speed;
    if (stop) emulation.stopped(stop);
    else if (!kept || wasRunning) emulation.runner.run();
    const { scenarioEnd, scenarioFailure } = session;
    return scenarioEnd === NEVER ? {} : { time: scenarioEnd, failure: scenarioFailure };
  }

  unload(): void {
    this.loads++;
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

  /** The focus goes to `board`. */
  goTo(time: number, cause = '', board?: string): Promise<void> {
    return this.move(({ session }) => {
      if (board !== undefined) session.board = session.boardOf({ board });
      return session.goTo(Math.min(Math.round(time), session.player.recording.end));
    }, cause);
  }

  focus(board: string): void {
    this.emulation.focusOn(board);
  }

  goToLastWrite(data: string): Promise<void> {
    return this.move(function* ({ session }) {
      const hit = yield* session.lastWrite(parseTarget(session.board.firmware, data)(session.board));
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

  setBreakpoints(breakpoints: StoredBreakpoint[]): void {
    this.current?.sync.set(breakpoints);
  }

  takeBreakpointChanges(): BreakpointChanges | undefined {
    return this.current?.sync.takeChanges();
  }

  /** Gives what the command wrote. */
  async command(line: string): Promise<string[]> {
    const { emulation, debug } = this.loaded;
    const output = (this.output = []);
    if (emulation.runner.isBusy) emulation.runner.pause();
    // A command that needs no task is over already, and leaves a running machine running.
    const { session } = emulation;
    const { board } = session;
    const task = debug.begin(line);
    if (task) {
      const [{ now }, { isRunning }] = [board, emulation.runner];
      emulation.leave();
      await emulation.runner
        .perform(task)
        .finally(() => (isRunning || board.now !== now) && emulation.stopped());
    }
    if (session.board !== board) emulation.focusOn(session.board.name);
    return output;
  }

  completions(line: string): [candidates: string[], word: string] {
    return this.loaded.debug.complete(line);
  }

  /** The content of a variable, a register or a bit of a board; undefined for any other name. */
  contentOf(name: string, board?: string): number | undefined {
    const owner = this.emulation.session.boardOf({ board });
    const { target, value } = parseExpression(owner.firmware, name);
    return target && value(owner);
  }

  timeline(query: TimelineQuery): TimelineData {
    const { tiles, isWhole } = this.emulation.tiles.covering(
      query.from,
      query.to,
      performance.now() + TIMELINE_BUDGET,
      Object.keys(query.buses ?? {}).length > 0 ? SPI_MARGIN : undefined,
    );
    const cabled = this.emulation.session.main.hostBoard;
    const usbLines = cabled.device.usb?.lines.map((pin) => pinKey(cabled.boards.indexOf(cabled), pin));
    return timelineData(tiles, isWhole, query, usbLines);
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
}

/** With this kind of host on the board that will be the `hostBoard`. */
function withCable(config: BoardConfig, host: NonNullable<Loading['host']>): BoardConfig {
  const hasHost = ({ parts }: BoardConfig): boolean => parts.some(({ kind }) => kind.type.endsWith('-host'));
  const cabled = hasHost(config) ? undefined : config.peers.find((peer) => hasHost(peer.config));
  if (!cabled) return withHost(config, host);
  const changed = { ...cabled, config: withHost(cabled.config, host) };
  return { ...config, peers: config.peers.map((peer) => (peer === cabled ? changed : peer)) };
}

/** Runs with the same one are the same. */
function identityOf({ image }: Firmware, config: BoardConfig, scenario?: unknown): string {
  const parts = config.parts.map(({ name, kind, fields, loaded }) => [
    name,
    kind.type,
    fields,
    loaded?.digest,
  ]);
  const peers = config.peers.map((peer) => [peer.name, identityOf(peer.firmware, peer.config)]);
  return JSON.stringify([
    { ...image, device: image.device.name },
    { ...config, parts, peers, warnings: [], files: [] },
    scenario,
  ]);
}
