import { createRenderer, type Renderer } from '../../../analysis/disasm/render.js';
import { inputError } from '../../../base/diagnostic.js';
import { printable } from '../../../base/format.js';
import { Signal } from '../../../base/signal.js';
import { didYouMean } from '../../../base/suggest.js';
import type { Task } from '../../../base/task.js';
import { NEVER } from '../../../base/time.js';
import { splitPrefix } from '../../../board/expression.js';
import type { Firmware } from '../../../firmware/firmware.js';
import type { DebugSession, Stop } from '../session.js';
import { ACTING } from './acting.js';
import { BREAKING } from './breaking.js';
import { carryOverBreakpoints } from './carry-over.js';
import { CODE } from './code.js';
import {
  type ConsoleCommand,
  type ConsoleContext,
  nameOfCommand,
  oneOf,
  splitWord,
  tabulate,
} from './command.js';
import { DATA } from './data.js';
import { PRINTING } from './printing.js';
import { REVERSING, RUNNING } from './running.js';

/** The commands that need no terminal and no files, by topic. */
export const COMMAND_GROUPS: Record<string, ConsoleCommand[]> = {
  Running: RUNNING,
  Backwards: REVERSING,
  Breakpoints: BREAKING,
  Data: [...PRINTING, ...DATA],
  Code: CODE,
  Acting: ACTING,
};

/** What `info` takes, as gdb names it, and the command that shows it. */
const INFO_TOPICS = {
  breakpoints: 'breakpoints',
  watchpoints: 'breakpoints',
  registers: 'registers',
  variables: 'variables',
  locals: 'variables',
  display: 'display',
  stack: 'backtrace',
  boards: 'board',
  threads: 'board',
};

const LONGEST_LINE = 1 << 16;

/** A format may touch the name, as in `print/d`. */
function splitCommand(line: string): [name: string, argument: string] {
  return splitWord(line.trim().replace(/^(\w+)\//, '$1 /'));
}

/** The debugger's command language, for a terminal, a pipe or a page. */
export class DebugConsole implements ConsoleContext {
  patience = NEVER;
  readonly displays = new Map<number, string>();
  readonly stopped = new Signal<Stop | undefined>();
  readonly write: (line: string) => void;
  private readonly groups: Record<string, ConsoleCommand[]>;
  private readonly commands = new Map<string, ConsoleCommand>();
  private readonly renderers = new WeakMap<Firmware, Renderer>();

  constructor(
    public session: DebugSession,
    write: (line: string) => void,
    more: ConsoleCommand[] = [],
  ) {
    this.write = (line) => write(printable(line));
    const help: ConsoleCommand = {
      usage: 'help [COMMAND]',
      aliases: ['h', '?'],
      summary: 'List the commands, or explain one',
      words: () => this.names,
      run: (_, name) => void this.help(name),
    };
    const info: ConsoleCommand = {
      usage: 'info [TOPIC]',
      aliases: ['i'],
      summary: 'Show the breakpoints, or the registers, variables, display or stack',
      words: () => Object.keys(INFO_TOPICS),
      run: (_, argument) => this.info(argument),
    };
    this.groups = { ...COMMAND_GROUPS, Other: [...more, info, help] };
    for (const command of Object.values(this.groups).flat())
      for (const name of [nameOfCommand(command), ...(command.aliases ?? [])])
        this.commands.set(name, command);
  }

  /** It analyses the whole firmware, so it waits until a command needs it. */
  get renderer(): Renderer {
    const { firmware } = this.session.board;
    const renderer = this.renderers.get(firmware) ?? createRenderer(firmware);
    this.renderers.set(firmware, renderer);
    return renderer;
  }

  /** Goes on with another build, to which the breakpoints and the focus move. */
  replaceSession(session: DebugSession): void {
    const old = this.session;
    this.session = session;
    session.board = session.main.boards.find(({ name }) => name === old.board.name) ?? session.main;
    session.lastId = Math.max(session.lastId, old.lastId);
    carryOverBreakpoints(this, old);
  }

  /** Whether a line starts with the name of a command. */
  isCommand(line: string): boolean {
    return this.commandOf(line) !== undefined;
  }

  needsArgument(name: string): boolean {
    return /^\S+ (\[[/-]\S* )?[A-Z]/.test(this.find(name).usage);
  }

  /** Which way a command runs or steps, if it does. `goto` counts as back, since it stops for nothing. */
  directionOf(line: string): 'forward' | 'back' | undefined {
    const command = this.commandOf(line);
    if (command && RUNNING.includes(command)) return 'forward';
    return command && REVERSING.includes(command) ? 'back' : undefined;
  }

  /** Throws an InputError for a command that cannot be carried out. */
  *execute(line: string): Task {
    yield* this.begin(line) ?? [];
  }

  /** Carries out a quick command at once, and gives the task of one that moves through time. */
  begin(line: string): Task | undefined {
    if (line.length > LONGEST_LINE)
      throw inputError('limit', `a command may have ${LONGEST_LINE} characters at most`);
    const [name, argument] = splitCommand(line);
    if (name === '' || /^[#;]/.test(name)) return undefined;
    const command = this.find(name);
    if (argument === '' ? this.needsArgument(name) : !command.usage.includes(' '))
      throw inputError('bad-argument', `write ${command.usage}`);
    return command.run(this, argument);
  }

  repeats(line: string): boolean {
    return this.commandOf(line)?.repeats ?? false;
  }

  /** The words that could stand for the last word of a line, and that word. */
  complete(line: string): [candidates: string[], word: string] {
    const word = /[^\s[({&!~+*:=]*$/.exec(line.slice(-256))?.[0] ?? '';
    const isFirst = line.trimStart() === word;
    const { session } = this;
    // Within `pad.[` and after `break pad.send if`, the names are the pad's.
    const head = line.slice(-256);
    const [, inner] =
      /([\p{L}_][\p{L}\p{N}_.-]*\.)[[(][^\])]*$/u.exec(head) ??
      /^\s*\S+\s+(?:-\w+\s+)?([^\s,]+).*(?:\sif\s|,)/.exec(head) ??
      [];
    const [board] = splitPrefix(session.board, inner ?? '');
    const words = isFirst ? this.names : session.withFocus(board, () => this.commandOf(line)?.words?.(this));
    const candidates = [...(words ?? [])]
      .filter((each) => each.toLowerCase().startsWith(word.toLowerCase()))
      // A prefix stands for all that is behind it, until it is written out.
      .map((each) => {
        const length = each.length - board.ownerOf(each)[1].length;
        return word.length < length ? each.slice(0, length) : each;
      });
    return [[...new Set(candidates)].sort(), word];
  }

  private get names(): string[] {
    return Object.values(this.groups).flat().map(nameOfCommand);
  }

  private commandOf(line: string): ConsoleCommand | undefined {
    return this.commands.get(splitCommand(line)[0].toLowerCase());
  }

  private info(argument: string): Task | undefined {
    const [word, rest] = splitWord(argument);
    const topics = Object.entries(INFO_TOPICS);
    const command = topics.find(([topic]) => topic.startsWith(word.toLowerCase()))?.[1];
    if (command === 'display' && rest) throw inputError('bad-argument', 'write info display');
    return this.begin(`${command ?? oneOf(word, Object.keys(INFO_TOPICS), 'topic')} ${rest}`);
  }

  private find(name: string): ConsoleCommand {
    const command = this.commands.get(name.toLowerCase());
    if (command) return command;
    throw inputError(
      'unknown-command',
      `unknown command '${name}'`,
      undefined,
      didYouMean(name, this.names) ?? "try 'help'",
    );
  }

  private help(name: string): void {
    if (name) {
      const { usage, summary, aliases } = this.find(name);
      return [usage, `  ${summary}.`, ...(aliases ? [`  Also: ${aliases.join(', ')}`] : [])].forEach(
        this.write,
      );
    }
    for (const [topic, commands] of Object.entries(this.groups)) {
      this.write(topic);
      tabulate(commands.map(({ usage, summary }) => [`  ${usage}`.padEnd(25), summary])).forEach(this.write);
    }
  }
}
