import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError, inputError } from '../../base/diagnostic.js';
import type { Task } from '../../base/task.js';
import type { Board } from '../../board/board.js';
import type { DebugTarget } from '../debug-scenario.js';
import { openDebugTarget } from '../debug-target.js';
import type { Arguments, Command } from './arguments.js';
import { Breakpoints, EXCEPTION_FILTERS } from './breakpoints.js';
import { type Client, pathOf } from './client.js';
import type { Debuggee } from './debuggee.js';
import { withoutFlags } from './errors.js';
import { Execution } from './execution.js';
import { disassemble, readMemory, writeMemory } from './memory.js';
import { Repl } from './repl.js';
import { Runner } from './runner.js';
import { Sources } from './sources.js';
import { boardOfFrame, threadOf, threadsOf } from './threads.js';
import { Variables } from './variables.js';

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsRestartRequest: true,
  supportsTerminateRequest: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsFunctionBreakpoints: true,
  supportsDataBreakpoints: true,
  supportsInstructionBreakpoints: true,
  exceptionBreakpointFilters: EXCEPTION_FILTERS,
  supportsExceptionInfoRequest: true,
  supportsStepBack: true,
  supportsSteppingGranularity: true,
  supportsEvaluateForHovers: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsCompletionsRequest: true,
  supportsReadMemoryRequest: true,
  supportsWriteMemoryRequest: true,
  supportsDisassembleRequest: true,
};

/** What each request does, and the launch that they work on. */
export class Requests {
  readonly runner = new Runner();
  private readonly breakpoints: Breakpoints;
  private readonly variables = new Variables(() => this.debuggee);
  private launched: { settings: Arguments<'launch'>; execution: Execution; repl: Repl } | undefined;
  private isConfigured = false;

  /** Each gives the body of its response, or a promise of it. */
  readonly handlers: { [Name in Command]: (args: Arguments<Name>) => unknown } = {
    initialize: (args) => ((this.client.settings = args), CAPABILITIES),
    launch: (args) => this.launch(args),
    restart: (args) => this.build(args.arguments ?? this.current.settings),
    configurationDone: () => this.configurationDone(),
    terminate: () => (this.end(), this.client.send('terminated')),
    disconnect: () => this.end(),

    setBreakpoints: (args) => this.breakpoints.setLines(args),
    setFunctionBreakpoints: (args) => this.breakpoints.setFunctions(args),
    setInstructionBreakpoints: (args) => this.breakpoints.setInstructions(args),
    setDataBreakpoints: (args) => this.breakpoints.setData(args),
    setExceptionBreakpoints: (args) => this.breakpoints.setExceptions(args),
    dataBreakpointInfo: (args) => this.onFrame(args, () => this.variables.dataBreakpointInfo(args)),

    continue: (args) => (this.execution.on(args).resume(), { allThreadsContinued: true }),
    reverseContinue: (args) => this.execution.on(args).resumeBack(),
    next: (args) => this.execution.on(args).step(args.granularity === 'instruction' ? 'over-call' : 'over'),
    stepIn: (args) => this.execution.on(args).stepIn(args.granularity === 'instruction'),
    stepOut: (args) => this.execution.on(args).step('out'),
    stepBack: (args) => this.execution.on(args).stepBack(args.granularity === 'instruction'),
    pause: ({ threadId }) => this.current.execution.pause(threadId),

    threads: () => ({
      threads: this.launched ? threadsOf(this.launched.execution.debuggee.session) : [{ id: 1, name: 'CPU' }],
    }),
    stackTrace: (args) => this.execution.stackTrace(args),
    exceptionInfo: () => this.execution.exceptionInfo(),
    source: ({ source, sourceReference }) => ({
      content: this.current.execution.debuggee.sources.textOf({ sourceReference, ...source }),
    }),
    scopes: (args) => this.onFrame(args, () => this.variables.scopes()),
    variables: (args) => this.variables.list(args),
    setVariable: (args) => this.changing(() => this.variables.set(args)),
    setExpression: (args) => this.changing(() => this.onFrame(args, () => this.variables.assign(args))),
    evaluate: (args) => this.evaluate(args),
    completions: (args) => this.inConsole(args).complete(args),
    readMemory: (args) => readMemory(this.debuggee, args),
    writeMemory: (args) => this.changing(() => writeMemory(this.debuggee, args)),
    disassemble: (args) => disassemble(this.current.execution.debuggee, args),
  };

  constructor(
    private readonly client: Client,
    private readonly onError: (error: unknown) => void,
  ) {
    this.breakpoints = new Breakpoints(client);
  }

  end(): void {
    this.launched?.execution.abandon();
    this.runner.giveUp();
  }

  private get current(): NonNullable<typeof this.launched> {
    if (!this.launched) throw inputError('not-running', 'nothing is launched');
    return this.launched;
  }

  /** For requests that look at the board or change it, which they may also do between the turns of a forward run. */
  private get execution(): Execution {
    const { execution } = this.current;
    if (execution.state === 'searching') execution.checkStopped();
    return execution;
  }

  private get debuggee(): Debuggee {
    return this.execution.debuggee;
  }

  private async launch(settings: Arguments<'launch'>): Promise<void> {
    if (this.launched) throw inputError('launched', 'something is launched already');
    await this.build(settings);
    // Only now, so that breakpoints are answered from the build.
    this.client.send('initialized');
  }

  private configurationDone(): void {
    if (!this.isConfigured) this.launched?.execution.start(this.launched.settings.stopOnEntry ?? false);
    this.isConfigured = true;
  }

  /** If it fails, an earlier build stays, paused. */
  private async build(
    settings: Arguments<'launch'>,
    stopOnEntry = settings.stopOnEntry ?? false,
  ): Promise<void> {
    const { client, runner, breakpoints, launched } = this;
    launched?.execution.pause();
    const target = await this.open(settings);
    launched?.execution.abandon();
    breakpoints.detach();
    launched?.repl.replaceTarget(target);
    const repl = launched?.repl ?? new Repl(client, target);
    const sources = new Sources(client, target.session.main);
    const debuggee = { ...target, debug: repl.debug, sources, noDebug: settings.noDebug ?? false };
    const execution = new Execution(debuggee, client, runner, breakpoints, this.onError);
    this.launched = { settings, execution, repl };
    breakpoints.attach(debuggee);
    if (!this.isConfigured) return;
    if (launched)
      client.send('continued', { threadId: threadOf(target.session.board), allThreadsContinued: true });
    execution.start(stopOnEntry);
  }

  private async open({ program, scenario, board }: Arguments<'launch'>): Promise<DebugTarget> {
    const flags = { name: scenario || undefined, board: board ? pathOf(board) : undefined };
    const work = (task: Task): Promise<boolean> => this.runner.perform(task);
    const target = await openDebugTarget(pathOf(program), flags, work).catch((error: unknown) => {
      throw error instanceof InputError ? withoutFlags(error) : error;
    });
    if (!target) throw inputError('cancelled', 'the launch was given up');
    return target;
  }

  private onFrame<Result>({ frameId }: Arguments<'scopes'>, work: () => Result): Result {
    const { session } = this.current.execution.debuggee;
    return session.withFocus(boardOfFrame(session, frameId), work);
  }

  private inConsole({ frameId }: Arguments<'scopes'>): Repl {
    const { execution, repl } = this.current;
    if (frameId) execution.follow(boardOfFrame(execution.debuggee.session, frameId));
    return repl;
  }

  /** That of the frame, unless the name under the pointer is in a source of other boards only. */
  private boardOfWatch({ frameId, source }: Arguments<'evaluate'>): Board {
    const { session, sources } = this.debuggee;
    const board = boardOfFrame(session, frameId);
    return (source && session.hasPeers && [board, ...board.boards].find(sources.finderOf(source))) || board;
  }

  private evaluate(args: Arguments<'evaluate'>): object {
    const line = args.expression.trim();
    if (args.context !== 'repl')
      return this.debuggee.session.withFocus(this.boardOfWatch(args), () => this.variables.evaluate(line));
    const repl = this.inConsole(args);
    if (!repl.isCommand(line)) return this.variables.evaluate(line);
    const written = this.changing(() => repl.execute(line, this.execution));
    this.current.execution.tellFocus();
    this.breakpoints.tellChanges();
    const answer = (result: string): object => ({ result, variablesReference: 0 });
    if (repl.isReloadDue) {
      repl.isReloadDue = false;
      return this.build(this.current.settings, true).then(() => answer(''));
    }
    return typeof written === 'string' ? answer(written) : written.then(answer);
  }

  private changing<Result>(action: () => Result): Result {
    const { execution } = this;
    let hasChanged = false;
    const stopListening = execution.debuggee.session.player.changed.listen(() => (hasChanged = true));
    try {
      return action();
    } finally {
      stopListening();
      if (hasChanged) execution.noteChange();
    }
  }
}
