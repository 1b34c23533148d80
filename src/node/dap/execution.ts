import type { DebugProtocol } from '@vscode/debugprotocol';
import { type Diagnostic, inputError } from '../../base/diagnostic.js';
import { formatDiagnostic, printable } from '../../base/format.js';
import { complete, type Task } from '../../base/task.js';
import { NEVER } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { warningDiagnostic } from '../../board/describe.js';
import { sourceStack } from '../../tools/debug/call-stack.js';
import { describeLogged } from '../../tools/debug/console/boards.js';
import { describeCode, describeHit, STOP_REMARKS } from '../../tools/debug/console/places.js';
import type { Stride } from '../../tools/debug/goals.js';
import { statementsAt } from '../../tools/debug/lines.js';
import type { Stop } from '../../tools/debug/session.js';
import { followWarnings } from '../../tools/debug/warnings.js';
import { describeVerdict } from '../debug-target.js';
import { EXIT } from '../exit.js';
import type { Arguments } from './arguments.js';
import type { Breakpoints } from './breakpoints.js';
import type { Client } from './client.js';
import type { Debuggee } from './debuggee.js';
import type { Runner } from './runner.js';
import { boardOfThread, frameOf, referenceTo, threadOf } from './threads.js';

/** More lines than this in one turn go out together, without their places. */
const LOCATED_LOG_LINES = 200;

/** `searching` has the board at moments that are nobody's business. `over` is after the `terminated` event. */
type State = 'stopped' | 'running' | 'searching' | 'over';

/** Runs and steps one build, and tells the editor where and why it stops. */
export class Execution {
  state: State = 'stopped';
  /** How many of the macros that begin at a board's address are shown as entered. Entering one takes no time. */
  private readonly depths = new Map<Board, number>();
  /** The board that the editor was last known to show. */
  private shown: Board;
  private exception: DebugProtocol.ExceptionInfoResponse['body'] | undefined;
  private isAtFailure = false;
  private isPausing = false;

  constructor(
    readonly debuggee: Debuggee,
    private readonly client: Client,
    private readonly runner: Runner,
    private readonly breakpoints: Breakpoints,
    private readonly onError: (error: unknown) => void,
  ) {
    this.shown = debuggee.session.board;
  }

  start(stopOnEntry: boolean): void {
    const { session, scenario, noDebug } = this.debuggee;
    if (noDebug && scenario !== undefined) return this.endScenario();
    if (noDebug || !stopOnEntry) return this.resume();
    // Going on then passes a breakpoint on the first instruction. A scenario may fail there, and that is still to tell.
    if (session.scenarioEnd > 0) complete(session.goTo(0));
    this.tellStop('entry');
  }

  /** For a request that moves the board of this thread, with all the others. */
  on({ threadId }: Arguments<'continue'>): this {
    const { session } = this.stopped;
    session.board = boardOfThread(session, threadId);
    return this;
  }

  /** The console's focus follows when the user chooses another thread. */
  follow(board: Board): void {
    if (board !== this.shown) this.debuggee.session.board = this.shown = board;
  }

  /** After a command, which may have moved the focus. A stop is the protocol's only way to show another thread. */
  tellFocus(): void {
    if (this.state !== 'stopped' || this.debuggee.session.board === this.shown) return;
    const { isAtFailure } = this;
    this.tellStop('goto');
    this.isAtFailure = isAtFailure;
  }

  resume(): void {
    const { session } = this.stopped;
    if (this.isAtFailure && session.board.now === session.scenarioEnd) return this.exit(EXIT.firmwareFault);
    this.move('running', session.resume(), true);
  }

  resumeBack(): void {
    this.move('searching', this.stopped.session.resumeBack());
  }

  step(stride: Stride): void {
    this.move('running', this.stopped.session.step(stride, NEVER, this.entered));
  }

  stepIn(byInstruction: boolean): void {
    const { lines, board } = this.stopped.session;
    if (byInstruction || this.entered + 1 >= statementsAt(lines, board.chip.cpu.state.pc).length)
      return this.step('into');
    this.entered++;
    this.tellStop('step');
  }

  stepBack(byInstruction: boolean): void {
    const { session } = this.stopped;
    if (byInstruction || this.entered === 0)
      return this.move('searching', session.stepBack(byInstruction ? 'into' : 'over'));
    this.entered--;
    this.tellStop('step');
  }

  pause(threadId?: number): void {
    if (this.state === 'stopped' || this.isOver) return;
    const { session } = this.debuggee;
    session.board = boardOfThread(session, threadId);
    this.isPausing = true;
    this.runner.giveUp();
  }

  /** Gives up a run without a word, for another build or none to take its place. */
  abandon(): void {
    this.state = 'over';
    this.runner.giveUp();
  }

  /** Works through a console command that takes time. `afterTurn` is the runner's. */
  async perform(
    task: Task,
    direction: 'forward' | 'back' | undefined,
    afterTurn: () => number,
  ): Promise<void> {
    const { debug, session } = this.stopped;
    let hasMoved = direction !== undefined;
    let stop: Stop | undefined;
    const stopListening = debug.stopped.listen((each) => ([hasMoved, stop] = [true, each]));
    this.state = direction === 'forward' ? 'running' : 'searching';
    if (hasMoved)
      this.client.send('continued', { threadId: threadOf(session.board), allThreadsContinued: true });
    try {
      await this.runner.perform(task, afterTurn);
    } finally {
      stopListening();
      if (!this.isOver && (hasMoved || this.isPausing)) this.arrive(stop);
      else if (!this.isOver) this.state = 'stopped';
    }
  }

  checkStopped(): void {
    if (this.isOver) throw inputError('not-running', 'the run is over');
    if (this.state !== 'stopped') throw inputError('not-stopped', 'the firmware is running; pause it first');
  }

  /** After something was set, which may have been the program counter. */
  noteChange(): void {
    const { session } = this.debuggee;
    for (const [board, depth] of this.depths)
      if (depth >= statementsAt(session.linesOf(board), board.chip.cpu.state.pc).length)
        this.depths.delete(board);
    if (this.client.settings.supportsInvalidatedEvent) this.client.send('invalidated', { areas: ['all'] });
  }

  stackTrace({
    threadId,
    startFrame,
    levels,
  }: Arguments<'stackTrace'>): DebugProtocol.StackTraceResponse['body'] {
    const { session, sources, debug } = this.debuggee;
    const locate = sources.locator();
    const board = boardOfThread(session, threadId);
    const frames = session.withFocus(board, () =>
      sourceStack(session, this.entered).map(({ name, isMacro, address, place }, level) => ({
        id: frameOf(board, level),
        name: isMacro ? `${name} (macro)` : place ? name : `${name} at ${describeCode(debug, address)}`,
        instructionPointerReference: referenceTo(board, address, 4),
        ...(locate(place) ?? { line: 0, column: 0 }),
      })),
    );
    const end = levels > 0 ? startFrame + levels : undefined;
    return { stackFrames: frames.slice(startFrame, end), totalFrames: frames.length };
  }

  exceptionInfo(): DebugProtocol.ExceptionInfoResponse['body'] {
    if (!this.exception) throw inputError('no-exception', 'it has not stopped at a failure or an event');
    return this.exception;
  }

  /** On the board in focus. */
  private get entered(): number {
    return this.depths.get(this.debuggee.session.board) ?? 0;
  }

  private set entered(depth: number) {
    this.depths.set(this.debuggee.session.board, depth);
  }

  private get isOver(): boolean {
    return this.state === 'over';
  }

  private get stopped(): Debuggee {
    this.checkStopped();
    return this.debuggee;
  }

  /** A run that `mayExit` ends the session at the end of a scenario that passes. */
  private move(state: State, task: Task<Stop>, mayExit = false): void {
    const { session, noDebug } = this.debuggee;
    const { flush, stop: stopListening } = this.listen(state === 'running');
    this.state = state;
    let stop: Stop | undefined;
    const work = function* (): Task {
      stop = yield* task;
    };
    const finish = (): void => {
      stopListening();
      if (this.isOver) return;
      flush();
      if (mayExit && stop?.reason === 'scenario' && !session.scenarioFailure) return this.endScenario();
      if (noDebug && stop?.reason === 'still') return this.exit(EXIT.fine);
      if (stop?.reason === 'scenario') this.tellVerdict();
      for (const hit of stop?.hits ?? [])
        if (hit.message) this.client.output(printable(describeHit(hit, session.hasPeers)));
      const remark = stop && STOP_REMARKS[stop.reason];
      if (remark) this.client.output(remark);
      this.arrive(stop);
    };
    this.runner.perform(work(), flush).catch(this.onError).then(finish).catch(this.onError);
  }

  /** Gathers what a forward run has to say. `flush` passes it on, and gives the number of lines. */
  private listen(isForward: boolean): { flush(): number; stop(): void } {
    const { session, sources } = this.debuggee;
    const newWarnings = followWarnings(session.main);
    const logged: { text: string; place: Diagnostic['place'] }[] = [];
    const stop = session.logged.listen(({ text, breakpoint }) =>
      logged.push({ text: describeLogged(session, breakpoint, text), place: breakpoint.place }),
    );
    const flush = (): number => {
      const lines = logged.splice(0);
      const locate = sources.locator();
      if (lines.length > LOCATED_LOG_LINES) this.client.output(lines.map(({ text }) => text).join('\n'));
      else for (const { text, place } of lines) this.client.output(text, 'console', locate(place));
      for (const { board, warning } of isForward ? newWarnings() : [])
        this.report(warningDiagnostic(board, warning));
      return lines.length;
    };
    return { flush, stop };
  }

  /** Without a stop, the run was given up. */
  private arrive(stop: Stop | undefined): void {
    const { lines, board, hasPeers, scenarioFailure } = this.debuggee.session;
    const { reason, hits = [] } = stop ?? {};
    const own = hits.map(({ breakpoint }) => breakpoint).filter((each) => each.board === board.name);
    // A breakpoint on the first line of a macro's body is shown there, and not at the call.
    const depths = statementsAt(lines, board.chip.cpu.state.pc).map(({ place: { file, line } }) =>
      own.some(({ place }) => place?.file === file && place.line === line),
    );
    this.depths.clear();
    this.entered = Math.max(0, depths.indexOf(true));
    if (reason === 'scenario' && scenarioFailure) {
      const { code, message } = scenarioFailure;
      this.tellStop('exception', { description: 'The scenario fails', text: message });
      this.exception = {
        exceptionId: code,
        description: formatDiagnostic(scenarioFailure),
        breakMode: 'always',
      };
      this.isAtFailure = true;
    } else if (hits.length > 0) {
      const [breakpoint] = own;
      const text = hits.map((hit) => describeHit(hit, hasPeers)).join('; ');
      const hitBreakpointIds = [...new Set(hits.map((hit) => hit.breakpoint.id))];
      const kind = this.breakpoints.reasonOf(breakpoint);
      this.tellStop(kind, { text, hitBreakpointIds });
      if (kind === 'exception')
        this.exception = { exceptionId: breakpoint.trigger.kind, description: text, breakMode: 'always' };
    } else {
      const usual = { step: 'step', time: 'goto', start: 'entry' }[String(reason)] ?? 'pause';
      this.tellStop(usual, { description: reason && STOP_REMARKS[reason] });
    }
  }

  private tellStop(reason: string, details?: Partial<DebugProtocol.StoppedEvent['body']>): void {
    this.state = 'stopped';
    this.isAtFailure = this.isPausing = false;
    this.exception = undefined;
    this.shown = this.debuggee.session.board;
    this.client.send('stopped', {
      reason,
      threadId: threadOf(this.shown),
      allThreadsStopped: true,
      ...details,
    });
  }

  private report(diagnostic: Diagnostic): void {
    this.client.output(
      formatDiagnostic(diagnostic),
      'stderr',
      this.debuggee.sources.locator()(diagnostic.place),
    );
  }

  private tellVerdict(): void {
    const { scenarioFailure } = this.debuggee.session;
    this.client.output(printable(`${describeVerdict(this.debuggee)}.`));
    if (scenarioFailure) this.report(scenarioFailure);
  }

  private endScenario(): void {
    this.tellVerdict();
    this.exit(this.debuggee.session.scenarioFailure ? EXIT.firmwareFault : EXIT.fine);
  }

  private exit(exitCode: number): void {
    this.state = 'over';
    this.client.send('exited', { exitCode });
    this.client.send('terminated');
  }
}
